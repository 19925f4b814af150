import type { Display } from "../../../renderers/display.ts";
import type { PlayerApi } from "../../core/api.ts";
import { loadOwnFonts } from "../draw/fonts.ts";
import { Pictures } from "../draw/picture.ts";
import { Rasterizer } from "../draw/rasterizer.ts";
import { setScreenLanguage } from "../draw/shape.ts";
import { type Stage, stageOf } from "../draw/stage.ts";
import { Surface } from "../draw/surface.ts";
import type { Brand } from "../../core/dialogs/brand.ts";

/** What lies over the picture, from the bottom up. */
const LEVELS = [
  "cover",
  "hotspots",
  "captions",
  "bar",
  "splash",
  "info",
  "quality",
  "interrupted",
  "dialog",
  "message",
] as const;

/** One of the things that lie over the picture. */
export type Level = typeof LEVELS[number];

/** What all parts of the view draw with. */
export class Canvas implements Disposable {
  readonly pictures: Pictures;
  readonly #rasterizer: Rasterizer;
  readonly #surfaces = new Map<Level, Surface>();
  readonly #timers = new Map<string, ReturnType<typeof setTimeout>>();
  #disposed = false;

  /** `onPicture` is called when a picture has been read, or has turned out to be broken. */
  constructor(
    readonly player: PlayerApi,
    readonly display: Display,
    private readonly branded: { readonly brand: Brand },
    onPicture: () => void,
  ) {
    const warn = (message: string): void => player.warn(message);
    this.pictures = new Pictures(onPicture, warn);
    this.#rasterizer = new Rasterizer(warn);
    if (display.characterCell) return;
    // Fonts and logo are read now, while the medium that holds them is surely there.
    this.#rasterizer.load();
    loadOwnFonts();
    this.pictures.get(this.brand.logo);
  }

  /** That of the title that is open. */
  get brand(): Brand {
    return this.branded.brand;
  }

  get stage(): Stage {
    setScreenLanguage(this.brand.words);
    return stageOf(this.display, this.brand);
  }

  surface(level: Level): Surface {
    if (!this.#surfaces.has(level)) {
      this.#surfaces.set(level, new Surface(this.display, this.#rasterizer, LEVELS.indexOf(level) + 1));
      if (this.#disposed) this.#surfaces.get(level)![Symbol.dispose]();
    }
    return this.#surfaces.get(level)!;
  }

  /** Does something after a while of real time, in place of what was waiting under the same name. */
  later(name: string, milliseconds: number, step?: () => void): void {
    clearTimeout(this.#timers.get(name));
    if (step && !this.#disposed) this.#timers.set(name, setTimeout(step, Math.min(milliseconds, 2 ** 31 - 1)));
  }

  /** Resolves when all that was set is showing. */
  async settled(): Promise<void> {
    await this.pictures.settled();
    await Promise.all([...this.#surfaces.values()].map((surface) => surface.settled));
  }

  [Symbol.dispose](): void {
    this.#disposed = true;
    this.#timers.forEach((timer) => clearTimeout(timer));
    for (const surface of this.#surfaces.values()) surface[Symbol.dispose]();
    this.#rasterizer[Symbol.dispose]();
  }
}
