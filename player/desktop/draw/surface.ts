import type { Display, Layer, RgbaImage } from "../../../renderers/display.ts";
import type { Piece } from "./drawing.ts";
import type { Rasterizer } from "./rasterizer.ts";

const FADE_STEP_MS = 30;
const LAYERS_A_LEVEL = 10_000;

/** A set of pieces on a display that change together: none shows before all are drawn. */
export class Surface implements Disposable {
  #layers: Layer[] = [];
  #shownCount = 0;
  #opacity = 1;
  #disposed = false;
  #fading: ReturnType<typeof setInterval> | undefined;
  #latest: readonly Piece[] = [];
  #drawing: Promise<void> | undefined;

  /** Surfaces of a higher `level` cover those of a lower one. */
  constructor(
    private readonly display: Display,
    private readonly rasterizer: Rasterizer,
    private readonly level: number,
  ) {}

  /** Resolves when the pieces last set are showing. */
  get settled(): Promise<void> | undefined {
    return this.#drawing;
  }

  /** Replaces its pieces. Of several changes in a row, only the last is sure to show. */
  set(pieces: readonly Piece[]): void {
    this.#latest = this.#disposed ? [] : pieces;
    clearInterval(this.#fading);
    this.#opacity = 1;
    if (this.#latest.length === 0) this.#commit([], []);
    else if (!this.#drawing) this.#draw();
  }

  /** Fades its pieces away. */
  fadeOut(milliseconds: number): void {
    if (milliseconds === 0 || this.display.characterCell) return this.set([]);
    clearInterval(this.#fading);
    const endMs = performance.now() + milliseconds;
    this.#fading = setInterval(() => {
      this.#opacity = (endMs - performance.now()) / milliseconds;
      if (this.#opacity > 0) this.#show();
      else this.set([]);
    }, FADE_STEP_MS);
  }

  [Symbol.dispose](): void {
    this.#disposed = true;
    this.set([]);
  }

  #draw(): void {
    const pieces = this.#latest;
    const images = pieces.map((piece) => piece.image ?? this.rasterizer.render(piece));
    if (!images.some((image) => image instanceof Promise)) return this.#commit(pieces, images as RgbaImage[]);
    this.#drawing = Promise.all(images).then((drawn) => {
      this.#drawing = undefined;
      if (this.#latest.length > 0) this.#commit(pieces, drawn);
      if (this.#latest !== pieces) this.#draw();
      return this.#drawing;
    });
  }

  #commit(pieces: readonly Piece[], images: readonly (RgbaImage | undefined)[]): void {
    this.#layers = pieces.flatMap(({ x, y, opacity, text }, index) => {
      const image = images[index];
      return image ? [{ x, y, image, opacity, text, order: this.level * LAYERS_A_LEVEL + index }] : [];
    });
    this.#show();
  }

  #show(): void {
    for (let index = 0; index < Math.max(this.#shownCount, this.#layers.length); index++) {
      const layer: Layer | undefined = this.#layers[index];
      const faded = layer && { ...layer, opacity: (layer.opacity ?? 1) * this.#opacity };
      this.display.setLayer(`player ${this.level} ${index}`, faded);
    }
    this.#shownCount = this.#layers.length;
  }
}
