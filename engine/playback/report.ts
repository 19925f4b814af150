import type { Clock } from "../sync/clock.ts";
import type { FrameFate } from "../sync/picture-feed.ts";

/** How a playback went. On a virtual clock every figure is in virtual time. */
export interface Report {
  /** The version of this shape. */
  version: 1;
  /** How it ended. Until it has, `quit`: what it would be if it were disposed now. */
  outcome: "ended" | "quit" | "locked" | "failed";
  /** The renderer's name. */
  renderer: string;
  /** Where it is. */
  positionSeconds: number;
  /** From the call of `open` until the first frame was shown. */
  firstFrameMs: number;
  /** Frames that only lead up to a seek's target are not counted. `dropped` includes those `skipped` undecoded. */
  video: {
    decoded: number;
    presented: number;
    dropped: number;
    skipped: number;
    presentErrorMs: { p50: number; p99: number; max: number };
  };
  /** `seconds` counts decoded sound, not inserted silence. */
  audio: { seconds: number; underruns: number };
  /** The furthest that a frame was from the sound heard with it. */
  sync: { maxOffsetMs: number };
  /** Why it is locked or has failed. */
  error: { code: string; message: string } | null;
}

/** Rounds away the noise of floating-point sums. */
export function round(value: number, decimals: number): number {
  return Number(value.toFixed(decimals)) + 0;
}

/** Keeps a playback's figures, in memory that does not grow with its length. Several playbacks may share one. */
export class Tally {
  audioSeconds = 0;
  underruns = 0;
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
  }

  addFrame({ presented, lateSeconds, syncOffsetSeconds }: FrameFate, skippedBefore: number): void {
    this.#skipped += skippedBefore;
    if (!presented) return void this.#dropped++;
    this.#presented++;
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
      error: error ? { code: error.code, message: error.message } : null,
    };
  }
}
