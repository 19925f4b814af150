import { type EventSink, listen } from "./event-pump.ts";
import { cString, must, sdl, version } from "./library.ts";
import { startVideo } from "./video.ts";
import { adoptX11, x11Lost } from "./x11.ts";

interface Size {
  readonly width: number;
  readonly height: number;
}

/** What a GPU surface is made from, named as `Deno.UnsafeWindowSurface` takes it. */
export interface NativeHandles {
  system: "cocoa" | "win32" | "x11" | "wayland";
  windowHandle: Deno.PointerValue;
  displayHandle: Deno.PointerValue;
}

const CENTERED = 0x2fff0000;
const FLAGS = { hidden: 0x8, resizable: 0x20, minimised: 0x40, fullscreenDesktop: 0x1001, highDensity: 0x2000 };
const SYSWM = { bytes: 72, subsystemAt: 4, fieldsAt: 8, windows: 1, x11: 2, cocoa: 4, wayland: 6 };

/** A resizable window. It stays hidden until `show`, so that it can take its size first. */
export class SdlWindow implements Disposable {
  /** The `SDL_Window*`. */
  readonly pointer: Deno.PointerObject;
  #listening: Disposable | undefined;

  constructor(title: string, { width, height }: Size) {
    startVideo();
    const flags = FLAGS.hidden | FLAGS.resizable | FLAGS.highDensity;
    const pointer = sdl().SDL_CreateWindow(cString(title), CENTERED, CENTERED, width, height, flags);
    this.pointer = must(pointer, "open a window");
    const handles = Deno.build.os === "linux" ? this.nativeHandles() : undefined;
    if (handles?.system === "x11" && handles.displayHandle) adoptX11(handles.displayHandle);
  }

  /** Whether the window system has gone. Only its size and `fullscreen` may be asked after that. */
  get lost(): boolean {
    return x11Lost();
  }

  /** Starts to deliver the window's events. From then on the window keeps the process alive. */
  listen(sink: EventSink): void {
    this.#listening = listen(sdl().SDL_GetWindowID(this.pointer), sink);
  }

  show(): void {
    sdl().SDL_ShowWindow(this.pointer);
  }

  /** The size in the desktop's units, in which the mouse moves too. */
  get size(): Size {
    return this.#measure(sdl().SDL_GetWindowSize);
  }

  get sizeInPixels(): Size {
    return this.#measure(sdl().SDL_GetWindowSizeInPixels ?? sdl().SDL_GL_GetDrawableSize);
  }

  /** The part of the main screen that windows may cover. */
  get usableScreen(): Size {
    const rect = new Int32Array(4);
    const known = sdl().SDL_GetDisplayUsableBounds(0, rect) === 0;
    return known ? { width: rect[2], height: rect[3] } : { width: Infinity, height: Infinity };
  }

  get fullscreen(): boolean {
    return (sdl().SDL_GetWindowFlags(this.pointer) & FLAGS.fullscreenDesktop) !== 0;
  }

  get minimised(): boolean {
    return (sdl().SDL_GetWindowFlags(this.pointer) & FLAGS.minimised) !== 0;
  }

  setFullscreen(fullscreen: boolean): void {
    sdl().SDL_SetWindowFullscreen(this.pointer, fullscreen ? FLAGS.fullscreenDesktop : 0);
  }

  setSize({ width, height }: Size): void {
    sdl().SDL_SetWindowSize(this.pointer, width, height);
  }

  centre(): void {
    sdl().SDL_SetWindowPosition(this.pointer, CENTERED, CENTERED);
  }

  setTitle(title: string): void {
    sdl().SDL_SetWindowTitle(this.pointer, cString(title));
  }

  /** Undefined on a window system that WebGPU cannot draw to. */
  nativeHandles(): NativeHandles | undefined {
    const info = new Uint8Array(SYSWM.bytes);
    info.set(version());
    if (!sdl().SDL_GetWindowWMInfo(this.pointer, info)) return undefined;
    const view = new DataView(info.buffer);
    const field = (index: number): Deno.PointerValue =>
      Deno.UnsafePointer.create(view.getBigUint64(SYSWM.fieldsAt + index * 8, true));
    switch (view.getInt32(SYSWM.subsystemAt, true)) {
      case SYSWM.x11:
        return { system: "x11", displayHandle: field(0), windowHandle: field(1) };
      case SYSWM.wayland:
        return { system: "wayland", displayHandle: field(0), windowHandle: field(1) };
      case SYSWM.windows:
        return { system: "win32", windowHandle: field(0), displayHandle: field(2) };
      case SYSWM.cocoa: {
        const metalView = sdl().SDL_Metal_CreateView?.(this.pointer);
        return metalView ? { system: "cocoa", windowHandle: field(0), displayHandle: metalView } : undefined;
      }
    }
  }

  [Symbol.dispose](): void {
    this.#listening?.[Symbol.dispose]();
    if (!this.lost) sdl().SDL_DestroyWindow(this.pointer);
  }

  #measure(get: ReturnType<typeof sdl>["SDL_GetWindowSize"]): Size {
    const [width, height] = [new Int32Array(1), new Int32Array(1)];
    get(this.pointer, width, height);
    return { width: Math.max(1, width[0]), height: Math.max(1, height[0]) };
  }
}
