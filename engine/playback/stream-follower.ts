import type { RenditionInfo } from "../adaptive/abr/rule.ts";
import type { Playhead, Streaming } from "../adaptive/streaming.ts";
import type { Clock } from "../sync/clock.ts";
import type { Scheduler } from "../sync/scheduler.ts";
import type { Emit } from "./events.ts";
import type { StreamingStatistics } from "./streaming-statistics.ts";

/** Playback that has fallen this far behind its distance from a live edge runs this much faster until it is back. */
const BEHIND_SECONDS = 1;
const CATCH_UP_RATE = 1.08;
/** It does so only with this much fetched, or it would run dry again. */
const CATCH_UP_BUFFER_SECONDS = 1;
/** From further behind, it jumps. */
const JUMP_SECONDS = 20;

/** What a follower needs of a playback's transport. */
export interface Followed {
  readonly scheduler: Scheduler;
  readonly positionSeconds: number;
  readonly seeking: boolean;
  seek(seconds: number): Promise<void>;
}

/** Ties a stream to its playback: paces the fetching, tells what shows, and keeps the distance from a live edge. */
export class StreamFollower implements Playhead {
  /** The rendition that is showing. */
  showing: RenditionInfo | undefined;
  /** The position up to which what was shown has been counted. */
  #countedSeconds: number | undefined;
  #stalledClockSeconds: number | undefined;
  /** How far before the live position the viewer has chosen to be, by pausing or seeking. */
  #shiftSeconds: number | undefined;
  #catchingUp = false;

  constructor(
    private readonly stream: Streaming,
    private readonly transport: Followed,
    private readonly clock: Clock,
    private readonly statistics: StreamingStatistics,
    private readonly emit: Emit,
  ) {
    statistics.add(stream);
    stream.follow(this);
  }

  get positionSeconds(): number {
    return this.transport.positionSeconds;
  }

  /** The rate that the viewer has asked for. */
  get rate(): number {
    return this.#catchingUp ? 1 : this.transport.scheduler.timeline.rate;
  }

  get starved(): boolean {
    const { timeline, paused, pictures } = this.transport.scheduler;
    return !timeline.running && (!paused || pictures.wanted !== undefined);
  }

  /** Takes each of the playback's events. */
  hear(type: string): void {
    const now = this.clock.now();
    if (type === "waiting") {
      if (this.#stalledClockSeconds === undefined) this.statistics.rebuffers++;
      this.#stalledClockSeconds ??= now;
    } else if (["playing", "pause", "seeking", "ended", "error", "locked"].includes(type)) {
      this.statistics.rebufferSeconds += now - (this.#stalledClockSeconds ?? now);
      this.#stalledClockSeconds = undefined;
    }
    if (type === "playing") this.statistics.started();
    if (type === "seeking") this.#countedSeconds = undefined;
    if (type === "seeking" || type === "pause" || type === "ratechange") this.#shiftSeconds = undefined;
    if (type === "ratechange") this.#catchingUp = false;
  }

  /** Call it each time that the scheduler has looked. */
  update(): void {
    const { stream, transport: { scheduler, seeking }, statistics } = this;
    stream.follow(this);
    const { positionSeconds, pictures, timeline } = scheduler;
    const shownSeconds = pictures.lastSeconds ?? (pictures.ended && timeline.running ? positionSeconds : undefined);
    if (seeking || shownSeconds === undefined) return;
    const rendition = stream.renditionAt(shownSeconds) ?? this.showing;
    statistics.shown(this.showing?.bandwidth ?? 0, positionSeconds - (this.#countedSeconds ?? positionSeconds));
    this.#countedSeconds = positionSeconds;
    const before = this.showing;
    if (rendition !== before && JSON.stringify(rendition) !== JSON.stringify(before)) {
      if (before) statistics.switches++;
      this.showing = rendition;
      this.emit("renditionchange", rendition);
    }
    this.showing = rendition;
    for (const metadata of stream.takeMetadata(positionSeconds)) this.emit("metadata", { metadata });
    if (timeline.running) this.#keepDistance(positionSeconds);
  }

  #keepDistance(positionSeconds: number): void {
    const { stream: { window, bufferedSeconds }, transport } = this;
    // A segment or so before the window has been fetched in time. What follows anything older has not.
    if (window && positionSeconds < window.startSeconds - (window.endSeconds - window.liveSeconds) / 2) {
      return void transport.seek(window.liveSeconds);
    }
    let behindSeconds = 0;
    if (window && this.rate === 1) {
      this.#shiftSeconds ??= Math.max(0, window.liveSeconds - positionSeconds);
      behindSeconds = window.liveSeconds - this.#shiftSeconds - positionSeconds;
      if (behindSeconds > JUMP_SECONDS) return void transport.seek(positionSeconds + behindSeconds);
    }
    const spareSeconds = bufferedSeconds - positionSeconds;
    const catchingUp = this.#catchingUp
      ? behindSeconds > 0 && spareSeconds > CATCH_UP_BUFFER_SECONDS / 2
      : behindSeconds > BEHIND_SECONDS && spareSeconds > CATCH_UP_BUFFER_SECONDS * 2;
    if (catchingUp === this.#catchingUp) return;
    this.#catchingUp = catchingUp;
    transport.scheduler.setRate(catchingUp ? CATCH_UP_RATE : 1);
  }
}
