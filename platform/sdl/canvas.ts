import { cString, hint, must, sdl, textAt } from "./library.ts";
import { createSdl3Texture, isSdl2Compat } from "./sdl3.ts";
import type { SdlWindow } from "./window.ts";

/** SDL's pixel formats, by FFmpeg's names for them on a little-endian machine. */
const PIXEL_FORMATS = { yuv420p: 0x56555949, bgr0: 0x16161804, rgba: 0x16762004 } as const;
const YUV_MODES = { jpeg: 0, bt601: 1, bt709: 2 } as const;
const SDL3_COLOUR_SPACES = { jpeg: 0x220004c6, bt601: 0x211018c6, bt709: 0x21100421 } as const;
const RENDERER = { software: 0x1, accelerated: 0x2, vsync: 0x4 };
const RENDERER_INFO = { bytes: 88, maxWidthAt: 80, maxHeightAt: 84 };
const SURFACE = { formatAt: 8, widthAt: 16, heightAt: 20, pitchAt: 24, pixelsAt: 32 };
const TEXTUREACCESS_STREAMING = 1;
const BLENDMODE = { none: 0, blend: 1 };
const FLIP_HORIZONTAL = 1;
const GL_RENDERER = 0x1f01;

/** The shape of a texture. `jpeg` is full-range BT.601; the other YUV modes are limited-range. */
export interface TextureShape {
  readonly width: number;
  readonly height: number;
  readonly pixelFormat: keyof typeof PIXEL_FORMATS;
  /** It has no use for its alpha, so the CPU can copy it, which takes half as long. */
  readonly opaque?: boolean;
  readonly yuvMode?: keyof typeof YUV_MODES;
}

interface Rect {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** An `SDL_Texture`. One in `rgba` is blended with what lies under it. */
export class SdlTexture implements Disposable {
  readonly pointer: Deno.PointerObject;

  constructor(renderer: Deno.PointerObject, readonly shape: TextureShape) {
    const { width, height, pixelFormat, yuvMode } = shape;
    const [format, access] = [PIXEL_FORMATS[pixelFormat], TEXTUREACCESS_STREAMING];
    this.selectYuvMode();
    const pointer = yuvMode && isSdl2Compat()
      ? createSdl3Texture(renderer, { format, access, width, height, colorspace: SDL3_COLOUR_SPACES[yuvMode] })
      : sdl().SDL_CreateTexture(renderer, format, access, width, height);
    this.pointer = must(pointer, `make a ${width}×${height} texture`);
  }

  /** The mode is global, and SDL's back ends read it at different moments: on creation, upload or drawing. */
  selectYuvMode(): void {
    if (this.shape.yuvMode) sdl().SDL_SetYUVConversionMode(YUV_MODES[this.shape.yuvMode]);
  }

  upload(planes: readonly { readonly data: Uint8Array; readonly strideBytes: number }[]): void {
    const [y, u, v] = planes as readonly { data: Uint8Array<ArrayBuffer>; strideBytes: number }[];
    this.selectYuvMode();
    const status = this.shape.pixelFormat === "yuv420p"
      ? sdl().SDL_UpdateYUVTexture(
        this.pointer,
        null,
        y.data,
        y.strideBytes,
        u.data,
        u.strideBytes,
        v.data,
        v.strideBytes,
      )
      : sdl().SDL_UpdateTexture(this.pointer, null, y.data, y.strideBytes);
    must(status, "fill a texture");
  }

  [Symbol.dispose](): void {
    sdl().SDL_DestroyTexture(this.pointer);
  }
}

/** An `SDL_Renderer`: draws textures into a window. Disposing it frees its textures too. */
export class SdlCanvas implements Disposable {
  /** SDL's back end, with the GPU's name where it tells. */
  readonly backEnd: string;
  /** The longest side that a texture may have. */
  readonly largestSide: number;
  readonly #pointer: Deno.PointerObject;

  constructor(private readonly window: SdlWindow, accelerated: boolean) {
    hint("SDL_RENDER_SCALE_QUALITY", "linear");
    // Otherwise the software back end shows its work through OpenGL, which is what we are avoiding.
    if (!accelerated && Deno.build.os === "linux") hint("SDL_FRAMEBUFFER_ACCELERATION", "0");
    const flags = accelerated ? RENDERER.accelerated | RENDERER.vsync : RENDERER.software;
    this.#pointer = must(sdl().SDL_CreateRenderer(this.window.pointer, -1, flags), "draw in its window");
    const info = new DataView(new ArrayBuffer(RENDERER_INFO.bytes));
    sdl().SDL_GetRendererInfo(this.#pointer, new Uint8Array(info.buffer));
    const name = textAt(Deno.UnsafePointer.create(info.getBigUint64(0, true)));
    this.backEnd = name.startsWith("opengl") ? `${name} on ${glRendererName()}` : name;
    const sides = [RENDERER_INFO.maxWidthAt, RENDERER_INFO.maxHeightAt].map((at) => info.getInt32(at, true));
    this.largestSide = Math.min(...sides) || Infinity;
  }

  createTexture(shape: TextureShape): SdlTexture {
    return new SdlTexture(this.#pointer, shape);
  }

  clear(): void {
    sdl().SDL_SetRenderDrawColor(this.#pointer, 0, 0, 0, 255);
    must(sdl().SDL_RenderClear(this.#pointer), "clear its window");
  }

  /** Fills `rect` with the texture, mirrored first and then turned clockwise by quarters. */
  draw(texture: SdlTexture, rect: Rect, { opacity = 1, rotation = 0, mirrored = false } = {}): void {
    const { x, y, width, height } = rect;
    texture.selectYuvMode();
    const { pixelFormat, opaque } = texture.shape;
    const blends = pixelFormat === "rgba" && !(opaque && opacity === 1);
    sdl().SDL_SetTextureBlendMode(texture.pointer, blends ? BLENDMODE.blend : BLENDMODE.none);
    sdl().SDL_SetTextureAlphaMod(texture.pointer, Math.round(opacity * 255));
    if (rotation === 0 && !mirrored) {
      must(sdl().SDL_RenderCopy(this.#pointer, texture.pointer, null, Int32Array.of(x, y, width, height)), "draw");
      return;
    }
    // SDL takes the rectangle before the turn. Turning about its corner keeps every edge on a whole pixel.
    const corner = [x + (rotation === 90 || rotation === 180 ? width : 0), y + (rotation >= 180 ? height : 0)];
    const unturned = Int32Array.of(...corner, ...rotation % 180 === 0 ? [width, height] : [height, width]);
    const flip = mirrored ? FLIP_HORIZONTAL : 0;
    const pivot = new Int32Array(2);
    must(sdl().SDL_RenderCopyEx(this.#pointer, texture.pointer, null, unturned, rotation, pivot, flip), "draw");
  }

  /**
   * For the software back end: puts `bgr0` pixels straight into the window, which spares the copy into a texture.
   * Tells whether it could.
   */
  copy({ data, strideBytes }: { data: Uint8Array; strideBytes: number }, { x, y, width, height }: Rect): boolean {
    const pointer = sdl().SDL_RenderFlush?.(this.#pointer) === 0 && sdl().SDL_GetWindowSurface(this.window.pointer);
    if (!pointer) return false;
    const surface = new Deno.UnsafePointerView(pointer);
    const format = new Deno.UnsafePointerView(surface.getPointer(SURFACE.formatAt)!).getUint32();
    const fits = x + width <= surface.getInt32(SURFACE.widthAt) && y + height <= surface.getInt32(SURFACE.heightAt);
    if (format !== PIXEL_FORMATS.bgr0 || !fits) return false;
    const pitch = surface.getInt32(SURFACE.pitchAt);
    const corner = Deno.UnsafePointer.offset(surface.getPointer(SURFACE.pixelsAt)!, y * pitch + x * 4);
    const bytes = data as Uint8Array<ArrayBuffer>;
    return sdl().SDL_ConvertPixels(width, height, format, bytes, strideBytes, format, corner, pitch) === 0;
  }

  /** What has been drawn and not yet presented, as RGBA. */
  readPixels(width: number, height: number): Uint8Array {
    const pixels = new Uint8Array(width * height * 4);
    const rect = Int32Array.of(0, 0, width, height);
    must(sdl().SDL_RenderReadPixels(this.#pointer, rect, PIXEL_FORMATS.rgba, pixels, width * 4), "read its window");
    return pixels;
  }

  present(): void {
    sdl().SDL_RenderPresent(this.#pointer);
  }

  [Symbol.dispose](): void {
    sdl().SDL_DestroyRenderer(this.#pointer);
  }
}

function glRendererName(): string {
  const definition = { parameters: ["u32"], result: "pointer" } as const;
  const address = sdl().SDL_GL_GetProcAddress(cString("glGetString")) as Deno.PointerValue<typeof definition>;
  return address ? textAt(new Deno.UnsafeFnPointer(address, definition).call(GL_RENDERER)) : "an unknown GPU";
}
