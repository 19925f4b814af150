import type { Clock } from "../sync/clock.ts";
import { round } from "../util/numbers.ts";
import type { Report } from "./report.ts";
import { StreamingStatistics } from "./streaming-statistics.ts";

/** What became of a frame. */
export interface FrameFate {
  /** False when it was dropped for being late. */
  readonly presented: boolean;
  /** How long after its time it was shown or dropped; 0 for one shown while the clock stood still. */
  readonly lateSeconds: number;
  /** How far the sound was ahead of it; 0 when no sound was being heard. */
  readonly syncOffsetSeconds: number;
}

/** Keeps a playback's figures, in memory that does not grow with its length. Several playbacks may share one. */
export class Statistics {
  audioSeconds = 0;
  underruns = 0;
  readonly streaming: StreamingStatistics;
  #presented = 0;
  #dropped = 0;
  #skipped = 0;
  #firstFrameMs: number | undefined;
  #maxOffsetMs = 0;
  /** How many frames had each present error, in tenths of a millisecond, and more coarsely for large ones. */
  readonly #errors = new Map<number, number>();
  readonly #openedSeconds: number;

  constructor(private readonly clock: Clock) {
    this.#openedSeconds = clock.now();
    this.streaming = new StreamingStatistics(clock);
  }

  addFrame({ presented, lateSeconds, syncOffsetSeconds }: FrameFate, skippedBefore: number): void {
    this.#skipped += skippedBefore;
    if (!presented) return void this.#dropped++;
    this.#presented++;
    this.streaming.started();
    this.#firstFrameMs ??= (this.clock.now() - this.#openedSeconds) * 1000;
    this.#maxOffsetMs = Math.max(this.#maxOffsetMs, Math.abs(syncOffsetSeconds) * 1000);
    const tenths = Math.round(Math.abs(lateSeconds) * 10_000);
    const bin = tenths < 1000 ? tenths : Number(tenths.toPrecision(3));
    this.#errors.set(bin, (this.#errors.get(bin) ?? 0) + 1);
  }

  report(
    outcome: Report["outcome"],
    renderer: string,
    positionSeconds: number,
    error: { code: string; message: string } | undefined,
  ): Report {
    const bins = [...this.#errors].sort(([a], [b]) => a - b);
    const percentile = (share: number): number => {
      let left = Math.ceil(this.#presented * share);
      return (bins.find(([, count]) => (left -= count) <= 0)?.[0] ?? 0) / 10;
    };
    const streaming = this.streaming.report();
    return {
      version: 1,
      outcome,
      renderer,
      positionSeconds: round(positionSeconds, 6),
      firstFrameMs: round(this.#firstFrameMs ?? 0, 1),
      video: {
        decoded: this.#presented + this.#dropped,
        presented: this.#presented,
        dropped: this.#dropped + this.#skipped,
        skipped: this.#skipped,
        presentErrorMs: { p50: percentile(0.5), p99: percentile(0.99), max: percentile(1) },
      },
      audio: { seconds: round(this.audioSeconds, 3), underruns: this.underruns },
      sync: { maxOffsetMs: round(this.#maxOffsetMs, 1) },
      ...streaming && { streaming },
      error: error ? { code: error.code, message: error.message } : null,
    };
  }
}
