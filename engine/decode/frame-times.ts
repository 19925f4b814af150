/** Frames that claim the same moment are kept this far apart. */
const LEAST_STEP_SECONDS = 0.001;

/** Gives decoded frames rising positions, whatever their timestamps say. */
export class FrameTimes {
  #lastSeconds = -Infinity;
  #nextSeconds = 0;
  #lastPts = -Infinity;
  #lastDts = -Infinity;
  #ptsFaults = 0;
  #dtsFaults = 0;

  /** The position of the next frame, from its presentation and decoding times. */
  place(pts: number | undefined, dts: number | undefined, durationSeconds: number): number {
    if (pts !== undefined && pts <= this.#lastPts) this.#ptsFaults++;
    if (dts !== undefined && dts <= this.#lastDts) this.#dtsFaults++;
    this.#lastPts = pts ?? dts ?? this.#lastPts;
    this.#lastDts = dts ?? pts ?? this.#lastDts;
    // Some muxers store decoding order as presentation time: trust whichever has gone back less often.
    const stamp = this.#ptsFaults <= this.#dtsFaults ? pts ?? dts : dts ?? pts;
    let seconds = stamp ?? this.#nextSeconds;
    if (seconds <= this.#lastSeconds) seconds = this.#lastSeconds + LEAST_STEP_SECONDS;
    this.#lastSeconds = seconds;
    this.#nextSeconds = seconds + durationSeconds;
    return seconds;
  }
}
