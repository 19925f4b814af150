import { BioscopeError } from "../../engine/errors.ts";
import type { VideoFormat } from "../../engine/decode/frame.ts";
import type { Conversion } from "../../engine/output/renderer.ts";
import { BaseDisplay, type Scene } from "../base-display.ts";
import type { DisplayOptions, RgbaImage, Size } from "../display.ts";
import { Painter } from "./painter.ts";

/** Where a {@linkcode WebGpuTextureRenderer} draws. All of it stays the app's. */
export interface WebGpuTarget {
  /** The app's device. */
  readonly device: GPUDevice;
  /** A texture with `RENDER_ATTACHMENT` usage, or a canvas context that is configured for the device. */
  readonly target: GPUTexture | GPUCanvasContext;
}

/** How a {@linkcode WebGpuTextureRenderer} starts. */
export interface WebGpuTextureRendererOptions extends WebGpuTarget, Pick<DisplayOptions, "scaler"> {
  /** Called when a drawing has been submitted. Call a window surface's `present` here. */
  onDraw?(): void;
}

function checkTarget({ target }: WebGpuTarget): void {
  if ("canvas" in target || target.usage & GPUTextureUsage.RENDER_ATTACHMENT) return;
  throw new BioscopeError("usage", "bad-gpu-target", "The texture needs GPUTextureUsage.RENDER_ATTACHMENT.");
}

/**
 * Draws video, letterboxed, into a texture or canvas context on the app's own device. While that device is lost,
 * playback goes on unseen, until `setTarget` gives it a new one.
 *
 * @example
 * ```ts
 * import { Playback, VirtualClock } from "bioscope";
 * import { WebGpuTextureRenderer } from "bioscope/webgpu";
 *
 * const device = await (await navigator.gpu.requestAdapter())!.requestDevice();
 * const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING;
 * const target = device.createTexture({ size: [320, 180], format: "rgba8unorm", usage });
 * const renderer = new WebGpuTextureRenderer({ device, target });
 * await using playback = await Playback.open("movie.mp4", { renderer, clock: new VirtualClock() });
 * await playback.seek(0.5); // The texture now holds that frame, for the app's own shaders.
 * console.log(renderer.pictureRect?.width); // 320
 * ```
 */
export class WebGpuTextureRenderer extends BaseDisplay {
  /** The name in reports. */
  readonly name: string = "webgpu";
  /** What it draws with. */
  readonly description: string = "the app's own device";
  readonly #onDraw: (() => void) | undefined;
  #painter: Painter;
  #target: WebGpuTarget["target"];

  /** Makes a renderer. It draws nothing until it has a frame or a layer. */
  constructor(options: WebGpuTextureRendererOptions) {
    super(options);
    checkTarget(options);
    this.#painter = new Painter(options.device);
    this.#target = options.target;
    this.#onDraw = options.onDraw;
  }

  /** The size of the texture or canvas. */
  get size(): Size {
    const { width, height } = "canvas" in this.#target ? this.#target.canvas : this.#target;
    return { width, height };
  }

  /** Goes on in another texture, context or device, as after a resize or a loss. The last frame is drawn again. */
  setTarget(next: WebGpuTarget): void {
    checkTarget(next);
    if (next.device !== this.#painter.device) {
      this.#painter[Symbol.dispose]();
      this.#painter = new Painter(next.device);
    }
    this.#target = next.target;
    this.redraw();
  }

  /** See {@linkcode Renderer.convert}. */
  convert(format: VideoFormat): Conversion | undefined {
    return this.#painter.convert(format);
  }

  protected async draw(scene: Scene): Promise<void> {
    const [painter, target] = [this.#painter, this.#target];
    if (painter.lost || scene.size.width === 0 || scene.size.height === 0) return;
    try {
      await painter.paint(scene, "canvas" in target ? target.getCurrentTexture() : target, this.cheap);
    } catch (error) {
      if (!painter.lost) throw error;
    }
    if (!painter.lost) this.#onDraw?.();
  }

  protected capture(scene: Scene): Promise<RgbaImage> {
    if (!this.#painter.lost) return this.#painter.capture(scene, this.cheap);
    throw new BioscopeError("unavailable", "gpu-lost", "The GPU device is lost. Give a new one to `setTarget`.");
  }

  protected close(): void {
    this.#painter[Symbol.dispose]();
  }
}
