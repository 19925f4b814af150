import type { Frame } from "../engine/decode/frame.ts";
import type { Renderer } from "../engine/output/renderer.ts";
import type { Work } from "../engine/sync/clock.ts";

/** The display that a {@linkcode NullRenderer} simulates. By default it is a perfect one. */
export interface NullRendererOptions {
  /** A frame shows only at the next refresh, of so many a second. */
  refreshHz?: number;
  /** How long presenting takes: always the same, or by the count of frames presented before. */
  presentSeconds?: number | ((count: number) => number);
}

/** A frame this soon after a refresh still makes it; it allows for rounding. */
const REFRESH_TOLERANCE = 1e-4;

/**
 * Shows nothing, and takes as long about it as a display would.
 *
 * @example
 * ```ts
 * import { makeTestClip, NullRenderer, Playback, VirtualClock } from "bioscope";
 *
 * const renderer = new NullRenderer({ presentSeconds: 0.05 });
 * await using playback = await Playback.open(await makeTestClip(), { renderer, clock: new VirtualClock() });
 * await playback.play();
 * console.log((await playback.finished).video.dropped > 0); // true
 * ```
 */
export class NullRenderer implements Renderer {
  /** The name in reports. */
  readonly name: string = "null";
  readonly #options: NullRendererOptions;
  #count = 0;
  #lastRefresh = -1;

  /** Makes a renderer. */
  constructor(options: NullRendererOptions = {}) {
    this.#options = options;
  }

  /** Waits as long as the simulated display needs. */
  present(_frame: Frame, work: Work): void | Promise<void> {
    const { refreshHz, presentSeconds = 0 } = this.#options;
    const now = work.clock.now();
    let doneSeconds = now + (typeof presentSeconds === "number" ? presentSeconds : presentSeconds(this.#count++));
    if (refreshHz) {
      this.#lastRefresh = Math.max(this.#lastRefresh + 1, Math.ceil(doneSeconds * refreshHz - REFRESH_TOLERANCE));
      doneSeconds = this.#lastRefresh / refreshHz;
    }
    if (doneSeconds > now) return work.sleep(doneSeconds - now);
  }
}
