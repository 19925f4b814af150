import type { Clock } from "../sync/clock.ts";
import { endOf, type Manifest, type Segment } from "./manifest/presentation.ts";
import type { LiveWindow } from "./streaming.ts";

/** Where a manifest does not say, play so many segments before the edge; and never nearer than the second number. */
const DELAY_SEGMENTS = 3;
const LEAST_DELAY_SEGMENTS = 2;

/** Knows how far a stream reaches: its duration, or the window of a live one. */
export class LiveEdge {
  #startSeconds = 0;
  #endSeconds = 0;
  #segmentSeconds = 0;
  #notedClockSeconds = 0;
  /** The edge less the clock's time. The newest segment's end moves in steps; this follows the tops of them. */
  #leadSeconds: number | undefined;
  #delaySeconds: number | undefined;
  #slides = false;

  constructor(private readonly manifest: Manifest, private readonly clock: Clock) {}

  /** Takes the segments that the leading track lists now. */
  note(segments: readonly Segment[]): void {
    const [first, last] = [segments[0], segments.at(-1)];
    if (!last || endOf(last) === Infinity) return;
    const { live, periods } = this.manifest;
    const grown = endOf(last) > this.#endSeconds;
    const inFirstPeriod = first.startSeconds < periods[0].endSeconds;
    const startSeconds = Math.max(
      0,
      inFirstPeriod ? first.startSeconds : Math.max(periods[0].startSeconds, this.#startSeconds),
    );
    this.#slides ||= this.#leadSeconds !== undefined && startSeconds > this.#startSeconds;
    this.#startSeconds = startSeconds;
    this.#endSeconds = Math.max(this.#endSeconds, endOf(last));
    this.#notedClockSeconds = this.clock.now();
    if (!live || !grown) return;
    this.#segmentSeconds = Math.max(...segments.slice(-DELAY_SEGMENTS).map(({ durationSeconds }) => durationSeconds));
    const wantedSeconds = Math.min(
      live.delaySeconds ?? DELAY_SEGMENTS * this.#segmentSeconds,
      this.#endSeconds - startSeconds,
    );
    this.#delaySeconds ??= Math.max(wantedSeconds, LEAST_DELAY_SEGMENTS * this.#segmentSeconds + live.refreshSeconds);
    // Within a segment or so, that is only the moment at which the manifest happened to be read.
    const leadSeconds = this.#endSeconds - this.clock.now();
    if (Math.abs(leadSeconds - (this.#leadSeconds ?? Infinity)) > 2 * this.#segmentSeconds) {
      this.#leadSeconds = leadSeconds;
    }
  }

  /** Null while it is live. */
  get durationSeconds(): number | null {
    if (this.manifest.live) return null;
    const { endSeconds } = this.manifest.periods.at(-1)!;
    return endSeconds < Infinity ? endSeconds : this.#endSeconds || null;
  }

  /** It moves on with the clock, also while nothing is fetched. */
  get window(): LiveWindow | undefined {
    if (!this.manifest.live) return undefined;
    const nowSeconds = this.clock.now();
    const steadySeconds = nowSeconds + (this.#leadSeconds ?? -nowSeconds);
    const unseenSeconds = Math.max(0, nowSeconds - this.#notedClockSeconds - this.#segmentSeconds);
    const endSeconds = Math.max(
      this.#endSeconds,
      Math.min(steadySeconds, this.#endSeconds + this.#segmentSeconds + unseenSeconds),
    );
    const startSeconds = this.#startSeconds + (this.#slides ? unseenSeconds : 0);
    const liveSeconds = Math.max(0, Math.min(steadySeconds, endSeconds) - (this.#delaySeconds ?? 0));
    return { startSeconds, endSeconds, liveSeconds };
  }
}
