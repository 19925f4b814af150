import { BioscopeError, messageOf } from "../../engine/errors.ts";
import type { VideoFormat } from "../../engine/decode/frame.ts";
import type { Conversion } from "../../engine/output/renderer.ts";
import { startVideo, videoDriver } from "../../platform/sdl/video.ts";
import type { Scene } from "../base-display.ts";
import type { DisplayOptions, RgbaImage, Size } from "../display.ts";
import { sameSize } from "../geometry.ts";
import { WindowDisplay } from "../window-display.ts";
import { withSdl } from "../with-sdl.ts";
import { checked, checkWebGpuFlag, type Gpu, openGpu } from "./device.ts";
import { OwnGpu } from "./own-gpu.ts";

/** How a {@linkcode WebGpuRenderer} starts. */
export interface WebGpuRendererOptions extends DisplayOptions {
  /** False refuses a GPU that is imitated on the CPU. */
  readonly software?: boolean;
}

/**
 * Shows video in a window through WebGPU, which converts, tone-maps and scales it.
 *
 * @example
 * ```ts
 * import { Playback } from "bioscope";
 * import { WebGpuRenderer } from "bioscope/webgpu";
 *
 * const renderer = await WebGpuRenderer.open({ title: "Lesson 1" });
 * await using playback = await Playback.open("movie.mp4", { renderer, maxFrames: 3 });
 * await playback.play();
 * console.log((await playback.finished).renderer); // "webgpu"
 * ```
 */
export class WebGpuRenderer extends WindowDisplay {
  /** The name in reports. */
  readonly name: string = "webgpu";
  /** The GPU and the window system. */
  readonly description: string;
  readonly #gpu: OwnGpu;
  #surface: { window: Deno.UnsafeWindowSurface; context: GPUCanvasContext } | undefined;
  #configured: { device: GPUDevice; size: Size } | undefined;

  private constructor(gpu: Gpu, options: WebGpuRendererOptions) {
    super(options);
    this.#gpu = new OwnGpu(gpu, options.software ?? true, () => this.#surface && this.redraw());
    this.description = `${gpu.name}, ${videoDriver()}`;
  }

  /** Rejects with a `BioscopeError` of kind `unavailable` without WebGPU, an adapter, SDL2 or a display. */
  static async open(options: WebGpuRendererOptions = {}): Promise<WebGpuRenderer> {
    checkWebGpuFlag();
    withSdl(startVideo);
    const gpu = await openGpu(options.software ?? true);
    let renderer: WebGpuRenderer | undefined;
    try {
      const opened = renderer = new WebGpuRenderer(gpu, options);
      await checked(gpu.device, () => opened.#connect(opened.size));
      return opened;
    } catch (error) {
      await renderer?.dispose();
      gpu.device.destroy();
      const message = `${gpu.name} cannot draw to a window here (${messageOf(error)}). ` +
        "Install the GPU's own driver (on Linux, its Vulkan driver), or use SDL2.";
      throw new BioscopeError("unavailable", "no-gpu-surface", message, { cause: error });
    }
  }

  /** The device in use. It is another one after a loss. */
  get device(): GPUDevice {
    return this.#gpu.painter.device;
  }

  /** See {@linkcode Renderer.convert}. */
  convert(format: VideoFormat): Conversion | undefined {
    this.adoptSizeOf(format);
    return this.#gpu.painter.convert(format);
  }

  protected override ready(): Promise<void> | undefined {
    return this.#gpu.ready();
  }

  protected async paint(scene: Scene): Promise<void> {
    const { painter } = this.#gpu;
    try {
      let painted: Promise<void> | undefined;
      const shown = checked(painter.device, () => {
        const target = this.#nextTexture(scene.size);
        if (target) painted = painter.paint(scene, target, this.cheap).then(() => this.#surface?.window.present());
        else this.redraw();
      });
      await Promise.all([shown, painted]);
    } catch (error) {
      // The drawing that follows a loss shows the frame.
      if (!painter.lost) throw error;
    }
  }

  protected capture(scene: Scene): Promise<RgbaImage> {
    return this.#gpu.painter.capture(scene, this.cheap);
  }

  protected override close(): void {
    this.#surface?.context.unconfigure();
    this.#surface = undefined;
    this.#gpu[Symbol.dispose]();
    super.close();
  }

  /** Undefined when the window has changed under the surface, which is then set up afresh. */
  #nextTexture(size: Size): GPUTexture | undefined {
    const surface = this.#surface!;
    if (this.#configured?.device !== this.device || !sameSize(this.#configured.size, size)) this.#connect(size);
    try {
      return surface.context.getCurrentTexture();
    } catch {
      this.#connect(size);
      if (!sameSize(this.window.sizeInPixels, size)) return undefined;
      return surface.context.getCurrentTexture();
    }
  }

  #connect({ width, height }: Size): void {
    const { device } = this;
    if (!this.#surface) {
      const handles = this.window.nativeHandles();
      if (!handles) throw new Error(`WebGPU does not know ${videoDriver()}`);
      const window = new Deno.UnsafeWindowSurface({ ...handles, width, height });
      this.#surface = { window, context: window.getContext("webgpu") as GPUCanvasContext };
    }
    const { window, context } = this.#surface;
    // While it is configured, each side that is set makes a new swap chain.
    context.unconfigure();
    // Older releases of Deno have a method for this.
    if ("resize" in window) (window.resize as (width: number, height: number) => void)(width, height);
    else Object.assign(window, { width, height });
    context.configure({ device, format: navigator.gpu.getPreferredCanvasFormat(), alphaMode: "opaque" });
    this.#configured = { device, size: { width, height } };
  }
}
