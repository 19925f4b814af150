import type { TraceStep } from "../../engine/adaptive/load/trace.ts";
import { PLAYBACK_EVENT_TYPES } from "../../engine/playback/events.ts";
import type { Playback } from "../../engine/playback/playback.ts";
import type { FrameFate } from "../../engine/playback/statistics.ts";
import type { Clock } from "../../engine/sync/clock.ts";
import { round } from "../../engine/util/numbers.ts";
import type { CaseEvent, Observed } from "../result.ts";
import { bandwidthOf, StreamRecorder } from "./stream-recorder.ts";

type Point = [number, number];

const MOST_POINTS = 400;
/** Events after which playback no longer waits for the source. */
const ENDS_A_WAIT = new Set(["playing", "pause", "ended", "error", "locked"]);

/** Joins the points that fall into the same slice of the time. */
function thinned(points: Point[], seconds: number, join: (a: Point, b: Point) => Point): Point[] {
  const slices = Map.groupBy(points, ([at]) => Math.floor(at / (seconds || 1) * MOST_POINTS));
  return [...slices.values()].map((slice) => slice.reduce(join)).map(([at, value]) => [round(at, 3), round(value, 3)]);
}

/** Notes what a playback does, and when. It sets no timer, so watching changes nothing. */
export class Recorder {
  readonly #events: CaseEvent[] = [];
  readonly #sync: Point[] = [];
  readonly #buffer: Point[] = [];
  readonly #drops: Point[] = [];
  readonly #waits: Point[] = [];
  readonly #stream = new StreamRecorder();
  #trace: readonly TraceStep[] | undefined;
  #playback: Playback | undefined;
  #waitingSinceSeconds: number | undefined;
  #dropped = 0;

  constructor(private readonly clock: Clock) {}

  /** `trace` is that of its simulated link, if it has one. */
  follow(playback: Playback, trace: readonly TraceStep[] | undefined): void {
    this.#trace = trace;
    const lowestBandwidth = playback.info.renditions?.[0]?.bandwidth ?? 0;
    this.#playback = playback;
    for (const type of PLAYBACK_EVENT_TYPES) {
      playback.addEventListener(type, (event) => {
        const [now, { position }] = [this.clock.now(), event];
        this.#stream.add(event, now, lowestBandwidth);
        this.#buffer.push([now, playback.bufferedTime - position]);
        if (type === "timeupdate") return this.#countSkipped();
        this.#events.push({ type, clockSeconds: round(now, 3), position: round(position, 3) });
        if (type === "waiting") this.#waitingSinceSeconds ??= now;
        else if (ENDS_A_WAIT.has(type)) this.#endWait();
      });
    }
  }

  addFrame({ presented, lateSeconds, syncOffsetSeconds }: FrameFate): void {
    if (presented) this.#sync.push([this.clock.now(), (syncOffsetSeconds || lateSeconds) * 1000]);
    else this.#addDrops(1);
  }

  /** Ends the record. */
  finish(): Pick<Observed, "clockSeconds" | "rebuffers" | "rebufferSeconds" | "score" | "events" | "timeline"> {
    this.#endWait();
    this.#countSkipped();
    const seconds = this.clock.now();
    const streaming = this.#playback?.report.streaming;
    const waitedSeconds = round(this.#waits.reduce((total, [from, to]) => total + to - from, 0), 3);
    return {
      clockSeconds: round(seconds, 3),
      rebuffers: streaming?.rebuffers ?? this.#waits.length,
      rebufferSeconds: streaming?.rebufferSeconds ?? waitedSeconds,
      ...streaming && { score: this.#stream.score(streaming.rebufferSeconds, seconds) },
      events: this.#events,
      timeline: {
        sync: thinned(this.#sync, seconds, (a, b) => Math.abs(b[1]) > Math.abs(a[1]) ? b : a),
        buffer: thinned(this.#buffer, seconds, (a, b) => b[1] < a[1] ? b : a),
        drops: thinned(this.#drops, seconds, (a, b) => [a[0], a[1] + b[1]]),
        waits: this.#waits.map(([from, to]) => [round(from, 3), round(to, 3)]),
        ...streaming && this.#trace && { bandwidth: bandwidthOf(this.#trace, seconds, MOST_POINTS) },
        ...streaming && { rendition: thinned(this.#stream.renditions, seconds, (_, b) => b) },
      },
    };
  }

  #endWait(): void {
    const [from, to] = [this.#waitingSinceSeconds, this.clock.now()];
    // A failed read that is tried again at once keeps nobody waiting.
    if (from !== undefined && to > from) this.#waits.push([from, to]);
    this.#waitingSinceSeconds = undefined;
  }

  /** Frames that were never decoded show only in the report. */
  #countSkipped(): void {
    this.#addDrops((this.#playback?.report.video.dropped ?? 0) - this.#dropped);
  }

  #addDrops(count: number): void {
    if (count > 0) this.#drops.push([this.clock.now(), count]);
    this.#dropped += count;
  }
}
