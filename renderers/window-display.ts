import { BioscopeError } from "../engine/errors.ts";
import type { VideoFormat } from "../engine/decode/frame.ts";
import { pumpEvents } from "../platform/sdl/event-pump.ts";
import type { SdlEvent } from "../platform/sdl/events.ts";
import { sdl } from "../platform/sdl/library.ts";
import { clipboardText } from "../platform/sdl/video.ts";
import { SdlWindow } from "../platform/sdl/window.ts";
import { BaseDisplay, type Scene } from "./base-display.ts";
import type { DisplayOptions, Point, Rect, Size } from "./display.ts";
import { fittingScale, sameSize, scaled, shownSize } from "./geometry.ts";
import { isPaste, keyInput } from "./window-keys.ts";
import { withSdl } from "./with-sdl.ts";

const DEFAULT_SIZE = { width: 960, height: 540 };
const LARGEST_SIDE = 16384;
const BUTTONS = [undefined, "left", "middle", "right"] as const;

function withinLimits(size: Size): Size {
  return scaled(size, Math.min(1, LARGEST_SIDE / Math.max(size.width, size.height)));
}

/** A display in an SDL2 window, whatever draws into it. */
export abstract class WindowDisplay extends BaseDisplay {
  protected readonly window: SdlWindow;
  #pixels: Size;
  #paintedPixels: Size | undefined;
  #shown = false;
  /** The latest key came with Ctrl or Command, and is no typing. */
  #commanding = false;
  #sized: boolean;
  #startFullscreen: boolean;

  constructor({ title = "Bioscope", fullscreen = false, size, scaler }: DisplayOptions) {
    super({ scaler });
    this.window = withSdl(() => new SdlWindow(title, withinLimits(size ?? DEFAULT_SIZE)));
    this.#pixels = this.window.sizeInPixels;
    this.#sized = size !== undefined;
    this.#startFullscreen = fullscreen;
    if (!size) this.#fit(DEFAULT_SIZE);
  }

  /** Draws into the window, which is now on the screen. */
  protected abstract paint(scene: Scene): void | Promise<void>;

  /** The system has thrown away the window's textures. */
  protected texturesLost(): void {}

  get size(): Size {
    return this.#pixels;
  }

  override get pixelRatio(): number {
    return this.disposed ? 1 : this.#pixels.width / this.window.size.width;
  }

  override get fullscreen(): boolean {
    return this.#shown && !this.disposed ? this.window.fullscreen : this.#startFullscreen;
  }

  /** Gives the window the first picture's size, unless it has been given one. */
  protected adoptSizeOf(format: VideoFormat): void {
    if (this.#sized || !this.#usable) return;
    this.#sized = true;
    if (!this.#shown || !this.fullscreen) this.#fit(shownSize(format));
    this.#show();
  }

  override setFullscreen(fullscreen: boolean): void {
    this.#startFullscreen = fullscreen;
    if (this.#shown) this.#change(() => this.window.setFullscreen(fullscreen));
  }

  override setSize(size: Size): void {
    this.#sized = true;
    this.#change(() => this.window.setSize(withinLimits(size)));
  }

  override setTitle(title: string): void {
    if (this.#usable) this.window.setTitle(title);
  }

  override setCursorVisible(visible: boolean): void {
    if (this.#usable) sdl().SDL_ShowCursor(Number(visible));
  }

  /** See {@linkcode Display.setTypingArea}. */
  setTypingArea({ x, y, width, height }: Rect): void {
    if (this.#usable) {
      sdl().SDL_SetTextInputRect(Int32Array.from([x, y, width, height], (one) => one / this.pixelRatio));
    }
  }

  override setPlaying(playing: boolean): void {
    super.setPlaying(playing);
    if (!this.#usable) return;
    if (playing) sdl().SDL_DisableScreenSaver();
    else sdl().SDL_EnableScreenSaver();
  }

  protected async draw(scene: Scene): Promise<void> {
    if (this.window.lost) throw new BioscopeError("unavailable", "display-lost", "The window's X server has gone.");
    this.#show();
    // A GPU has no surface for a minimised window, or makes us wait for one.
    if (!this.window.minimised) await this.paint(scene);
    // OpenGL drivers may take up a new size only once they have shown a drawing at the old one.
    if (!sameSize(scene.size, this.#paintedPixels ?? scene.size)) this.redraw();
    this.#paintedPixels = scene.size;
    // Drawing talks to the window system, which may have handed over events meanwhile.
    queueMicrotask(pumpEvents);
  }

  protected close(): void | Promise<void> {
    if (!this.window.lost) {
      sdl().SDL_EnableScreenSaver();
      sdl().SDL_ShowCursor(1);
    }
    this.window[Symbol.dispose]();
  }

  get #usable(): boolean {
    return !this.disposed && !this.window.lost;
  }

  #fit(size: Size): void {
    this.#change(() => {
      this.window.setSize(scaled(size, Math.min(1, fittingScale(size, this.window.usableScreen))));
      this.window.centre();
    });
  }

  #show(): void {
    if (this.#shown) return;
    this.#shown = true;
    this.window.listen((events) => events.forEach((event, index) => this.#handle(event, events[index + 1])));
    this.#change(() => {
      if (this.#startFullscreen) this.window.setFullscreen(true);
      this.window.show();
    });
  }

  /** Does something to the window that may change its size. */
  #change(step?: () => void): void {
    if (this.disposed) return;
    if (this.#usable) step?.();
    this.#pixels = this.window.sizeInPixels;
    if (this.#shown) this.redraw();
  }

  #inPixels({ x, y }: Point): Point {
    const ratio = this.pixelRatio;
    return { x: Math.round(x * ratio), y: Math.round(y * ratio) };
  }

  #handle(event: SdlEvent, next: SdlEvent | undefined): void {
    if (this.disposed) return;
    switch (event.type) {
      case "key": {
        this.#commanding = (event.ctrl || event.meta) && !event.alt && next?.type === "text";
        const input = keyInput(event, next?.type === "text" ? next.text : undefined);
        if (input) this.emit(isPaste(input) ? { type: "paste", text: clipboardText() } : input);
        return;
      }
      case "text":
        // X11 also types the letter of a Ctrl+V that is not Latin.
        if (!this.#commanding) this.emit(event);
        return void (this.#commanding = false);
      case "compose":
        return this.emit(event);
      case "motion":
        return this.emitPointer("pointermove", this.#inPixels(event));
      case "button": {
        const [point, button] = [this.#inPixels(event), BUTTONS[event.button]];
        if (!button) return;
        this.emitPointer(event.down ? "pointerdown" : "pointerup", point, button);
        if (event.down && button === "right") this.emit({ type: "paste", text: clipboardText() });
        if (!event.down && event.clicks % 2 === 0) this.emitPointer("dblclick", point, button);
        return;
      }
      case "wheel":
        return this.emit({ type: "wheel", deltaX: event.right, deltaY: 0 - event.up });
      case "left":
        return this.emit({ type: "pointerleave" });
      case "close":
        return this.emit({ type: "close" });
      case "reset":
        this.texturesLost();
        return this.redraw();
      case "exposed":
      case "resized":
        return this.#change();
    }
  }
}
