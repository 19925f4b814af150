/** Optional work on pictures, in the order in which it is shed. */
const SHEDDING_ORDER = ["dering", "deblock", "good-scaler", "deinterlace"] as const;

/** A piece of optional work. */
export type OptionalStep = typeof SHEDDING_ORDER[number];

/** Each late frame adds one to the strain, and each other takes this off, so that a lone hiccup sheds nothing. */
const RELIEF = 0.1;
const MOST_STRAIN = 4;
/** Frames on time before work is taken up again. It doubles at each try, so a slow machine soon stops trying. */
const FIRST_CALM_FRAMES = 300;

/** Decides which optional work the machine has time for. */
export class Effort {
  readonly #shed: OptionalStep[] = [];
  #strain = 0;
  #calmFrames = 0;
  #neededCalmFrames = FIRST_CALM_FRAMES;

  /** Takes note of one frame, and gives the part of the work `wanted` for it that should be done. */
  allow(wanted: readonly OptionalStep[], behind: boolean): OptionalStep[] {
    this.#strain = Math.max(0, this.#strain + (behind ? 1 : -RELIEF));
    this.#calmFrames = behind ? 0 : this.#calmFrames + 1;
    if (this.#strain >= MOST_STRAIN) {
      this.#strain = 0;
      const next = SHEDDING_ORDER.find((step) => wanted.includes(step) && !this.#shed.includes(step));
      if (next) this.#shed.push(next);
    } else if (this.#calmFrames >= this.#neededCalmFrames && this.#shed.pop()) {
      this.#calmFrames = 0;
      this.#neededCalmFrames *= 2;
    }
    return wanted.filter((step) => !this.#shed.includes(step));
  }
}
