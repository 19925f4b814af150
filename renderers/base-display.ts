import { asBioscopeError, BioscopeError } from "../engine/errors.ts";
import type { Frame, VideoFormat } from "../engine/decode/frame.ts";
import type {
  Display,
  DisplayInput,
  DisplayOptions,
  Layer,
  Point,
  PointerInput,
  Rect,
  RgbaImage,
  Size,
} from "./display.ts";
import { fractionOf, letterbox, sameSize } from "./geometry.ts";
import { LayerStack, type PlacedLayer } from "./layers.ts";

/** Everything that one drawing shows. */
export interface Scene {
  readonly size: Size;
  /** `frame` is another object whenever its pixels are others. */
  readonly picture: { readonly frame: Frame; readonly rect: Rect } | undefined;
  readonly layers: readonly PlacedLayer[];
}

/** While frames flow, a changed layer waits this long for the next one, and so costs no drawing of its own. */
const NEXT_FRAME_WAIT_MS = 50;
const REDRAW_INTERVAL_MS = 16;

/** What our displays share: the last frame, the layers, the listeners, and when to draw. */
export abstract class BaseDisplay implements Display {
  abstract readonly name: string;
  abstract readonly description: string;
  abstract readonly size: Size;
  readonly #layers = new LayerStack();
  readonly #listeners = new Set<(input: DisplayInput) => void>();
  #frame: Frame | undefined;
  #playing = false;
  #disposed = false;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #drawnAtMs = -Infinity;
  #drawing: Promise<void> | undefined;
  #announced: { size?: Size; picture?: Size } = {};
  /** Told of a failed drawing that nobody waited for. */
  onFault: ((error: BioscopeError) => void) | undefined;
  /** Whether to scale the cheap way. */
  protected cheap: boolean;

  constructor({ scaler }: Pick<DisplayOptions, "scaler"> = {}) {
    this.cheap = scaler === "cheap";
  }

  /** Shows the scene. It must have read the frame by the time it returns or first waits. Calls never overlap. */
  protected abstract draw(scene: Scene): void | Promise<void>;
  /** The pixels that `draw` would show. */
  protected abstract capture(scene: Scene): RgbaImage | Promise<RgbaImage>;
  /** Frees what the subclass holds. Called once. */
  protected abstract close(): void | Promise<void>;

  get pixelRatio(): number {
    return 1;
  }

  get characterCell(): Size | undefined {
    return undefined;
  }

  get fullscreen(): boolean {
    return false;
  }

  get pictureRect(): Rect | undefined {
    return this.#frame && letterbox(this.#frame.format, this.size);
  }

  /** The format of the frame that shows. */
  protected get format(): VideoFormat | undefined {
    return this.#frame?.format;
  }

  protected get disposed(): boolean {
    return this.#disposed;
  }

  async present(frame: Frame): Promise<void> {
    this.#mustBeOpen();
    const held = frame.clone();
    this.#frame?.release();
    this.#frame = held;
    await this.#drawNow();
  }

  onInput(listener: (input: DisplayInput) => void): Disposable {
    this.#listeners.add(listener);
    return { [Symbol.dispose]: () => void this.#listeners.delete(listener) };
  }

  setLayer(name: string, layer: Layer | undefined): void {
    if (this.#layers.set(name, layer)) this.redraw();
  }

  clearPicture(): void {
    this.#frame?.release();
    this.#frame = undefined;
    this.redraw();
  }

  redraw(): void {
    if (this.#disposed || this.#timer !== undefined) return;
    const intervalMs = this.#playing && this.#frame ? NEXT_FRAME_WAIT_MS : REDRAW_INTERVAL_MS;
    // Nobody waits for this drawing. A fault that lasts fails the next `present`, which reports it.
    const draw = (): Promise<void> => this.#drawNow().catch((error) => this.onFault?.(error));
    this.#timer = setTimeout(draw, Math.max(0, this.#drawnAtMs + intervalMs - performance.now()));
  }

  setPlaying(playing: boolean): void {
    this.#playing = playing;
  }

  /** Changes to a cheaper way of drawing, and tells which; undefined when there is none left. */
  lighten(): string | undefined {
    if (this.cheap) return undefined;
    this.cheap = true;
    return "a cheaper scaler";
  }

  setFullscreen(_fullscreen: boolean): void {}

  setSize(_size: Size): void {}

  setTitle(_title: string): void {}

  setCursorVisible(_visible: boolean): void {}

  async snapshot(): Promise<Uint8Array> {
    const image = await this.readPixels();
    return (await import("../engine/encode/png.ts")).encodePng(image);
  }

  async snapshotPicture(): Promise<Uint8Array | undefined> {
    using frame = this.#frame?.clone();
    return frame && await (await (await import("../engine/extract/image.ts")).toImage(frame)).toPng();
  }

  /** The output with its layers. */
  async readPixels(): Promise<RgbaImage> {
    await this.ready();
    this.#mustBeOpen();
    return await this.capture(this.#scene());
  }

  dispose(): void | Promise<void> {
    if (this.#disposed) return;
    this.#disposed = true;
    clearTimeout(this.#timer);
    this.#listeners.clear();
    this.clearPicture();
    // A drawing that is under way still uses what `close` frees.
    return this.#drawing ? this.#drawing.then(() => this.close()) : this.close();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.dispose();
  }

  /** Gets ready to draw, where that takes waiting; undefined when it is ready. */
  protected ready(): Promise<void> | undefined {
    return undefined;
  }

  protected emit(input: DisplayInput): void {
    for (const listener of this.#listeners) listener(input);
  }

  protected emitPointer(type: PointerInput["type"], { x, y }: Point, button?: PointerInput["button"]): void {
    const rect = this.pictureRect;
    this.emit({ type, x, y, button, picture: rect && fractionOf(rect, { x, y }) });
  }

  #mustBeOpen(): void {
    if (this.#disposed) throw new BioscopeError("usage", "disposed", `The ${this.name} renderer has been disposed.`);
  }

  #scene(): Scene {
    const [frame, size] = [this.#frame, this.size];
    return { size, picture: frame && { frame, rect: letterbox(frame.format, size) }, layers: this.#layers.visible() };
  }

  async #drawNow(): Promise<void> {
    while (this.#drawing) await this.#drawing;
    const drawing = this.#drawScene();
    this.#drawing = drawing.catch(() => {}).then(() => this.#drawing = undefined);
    try {
      await drawing;
    } catch (error) {
      throw asBioscopeError(error, "unavailable", "renderer-failed", `The ${this.name} renderer failed`);
    }
  }

  async #drawScene(): Promise<void> {
    const readying = this.#disposed ? undefined : this.ready();
    if (readying) await readying;
    // First, so that the layers that listeners lay out afresh are in this very drawing.
    this.#announceLayout();
    if (this.#disposed) return;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#drawnAtMs = performance.now();
    await this.draw(this.#scene());
  }

  #announceLayout(): void {
    const [size, picture] = [this.size, this.pictureRect];
    if (sameSize(size, this.#announced.size) && sameSize(picture, this.#announced.picture)) return;
    this.#announced = { size, picture };
    this.emit({ type: "resize", size });
  }
}
