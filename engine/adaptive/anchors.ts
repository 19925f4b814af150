import type { Segment } from "./manifest/presentation.ts";
import { unwrapped } from "./segment/demux.ts";

/** A segment that starts this near the end of the one before it runs on from there. */
const RUNS_ON_SECONDS = 0.5;
/** Stated durations are rounded, and another rendition's may add up differently. */
const LEADING_DRIFT_SECONDS = 2;
const FOLLOWING_DRIFT_SECONDS = 10;
const MOST_KEPT = 1024;

/** Where a track's previous segment ended, and the offset that it had. */
export interface Previous {
  readonly discontinuity: number;
  readonly endSeconds: number;
  readonly offsetSeconds: number;
}

/**
 * Finds what to add to the timestamps of HLS's segments to get positions. The first segment that is seen after each
 * discontinuity is put where its playlist says, and that holds for every track until the next.
 */
export class Anchors {
  readonly #offsets = new Map<number, number>();

  has(discontinuity: number): boolean {
    return this.#offsets.has(discontinuity);
  }

  /** The offset for a segment of subtitles, whose timestamps may have wrapped. */
  known({ discontinuity, startSeconds }: Segment, stampSeconds: number): number | undefined {
    const offsetSeconds = this.#offsets.get(discontinuity);
    return offsetSeconds === undefined ? undefined : unwrapped(offsetSeconds, startSeconds - stampSeconds);
  }

  /** The offset for a segment whose first timestamp is `stampSeconds`. */
  offsetOf(
    segment: Segment,
    stampSeconds: number,
    wraps: boolean,
    leading: boolean,
    previous: Previous | undefined,
  ): number {
    const { discontinuity, startSeconds, durationSeconds } = segment;
    const own = previous?.discontinuity === discontinuity ? previous.offsetSeconds : undefined;
    const candidates = [own, this.#offsets.get(discontinuity)].filter((offset) => offset !== undefined)
      .map((offset) => wraps ? unwrapped(offset, startSeconds - stampSeconds) : offset);
    const near = (seconds: number, toleranceSeconds: number) => (offset: number): boolean =>
      Math.abs(stampSeconds + offset - seconds) < toleranceSeconds;
    const driftSeconds = leading ? Math.max(LEADING_DRIFT_SECONDS, durationSeconds) : FOLLOWING_DRIFT_SECONDS;
    const fitting = own === undefined
      ? candidates.find(near(startSeconds, driftSeconds))
      : candidates.find(near(previous!.endSeconds, Math.min(RUNS_ON_SECONDS, durationSeconds * 0.9))) ??
        // A hole that the playlist accounts for stays one. Timestamps that have started anew unannounced do not fit.
        candidates.filter((offset) => stampSeconds + offset > previous!.endSeconds - durationSeconds * 0.9)
          .find(near(startSeconds, driftSeconds));
    if (fitting !== undefined) return fitting;
    const runsOn = previous && (own !== undefined || previous.endSeconds > startSeconds);
    const offsetSeconds = (runsOn ? previous.endSeconds : startSeconds) - stampSeconds;
    if (leading || !this.has(discontinuity)) this.#offsets.set(discontinuity, offsetSeconds);
    if (this.#offsets.size > MOST_KEPT) this.#offsets.delete(this.#offsets.keys().next().value!);
    return offsetSeconds;
  }
}
