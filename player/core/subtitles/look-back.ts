// A seek lands after the start of the subtitle that should be showing, so playback never reads it.
import type { SubtitleAccess } from "../embedded-cues.ts";

const STEP_SECONDS = 15;
/** A subtitle that began more than this before a seek's target, or behind more media, is not found. */
export const MAX_LOOK_BACK_SECONDS = 120;
export const MAX_LOOK_BACK_BYTES = 64 * 1024 * 1024;

/** Reads what lies before positions in one title, the nearest part first. */
export class LookBack {
  /** The steps whose text has been read. Text is kept, unlike pictures and closed captions. */
  readonly #done = new Set<number>();
  #turn = 0;

  constructor(private readonly access: Pick<SubtitleAccess, "read">) {}

  /**
   * Calls `onStep` after each part, until a later call overtakes it. Where one cue replaces another, `isEnough` tells
   * whether all has been found from a position on. Text can overlap, so there it goes on to its limits.
   */
  async from(seconds: number, onStep: () => void, isEnough?: (fromSeconds: number) => boolean): Promise<void> {
    const turn = ++this.#turn;
    const last = Math.max(0, Math.floor((seconds - MAX_LOOK_BACK_SECONDS) / STEP_SECONDS));
    let bytes = 0;
    for (let step = Math.floor(seconds / STEP_SECONDS); step >= last && bytes < MAX_LOOK_BACK_BYTES; step--) {
      if (!isEnough && this.#done.has(step)) continue;
      const [fromSeconds, toSeconds] = [step * STEP_SECONDS, (step + 1) * STEP_SECONDS];
      // A part that is locked or away is for playback to complain of, if it ever gets there.
      bytes += await this.access.read(fromSeconds, Math.min(seconds, toSeconds)).catch(() => Infinity);
      if (bytes < Infinity && toSeconds <= seconds) this.#done.add(step);
      if (turn !== this.#turn) return;
      const enough = isEnough?.(fromSeconds);
      onStep();
      if (enough) return;
    }
  }
}
