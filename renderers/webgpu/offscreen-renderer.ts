import { BioscopeError } from "../../engine/errors.ts";
import type { VideoFormat } from "../../engine/decode/frame.ts";
import type { Conversion } from "../../engine/output/renderer.ts";
import { BaseDisplay, type Scene } from "../base-display.ts";
import type { DisplayOptions, RgbaImage, Size } from "../display.ts";
import { fittingScale, scaled, shownSize } from "../geometry.ts";
import { type Gpu, openGpu } from "./device.ts";
import { OwnGpu } from "./own-gpu.ts";

/** How a {@linkcode WebGpuOffscreenRenderer} starts. Without a `size`, the output has each picture's own. */
export type WebGpuOffscreenRendererOptions = Pick<DisplayOptions, "size" | "scaler">;

const SIZE_WITHOUT_PICTURE = { width: 960, height: 540 };

/**
 * Renders with WebGPU and no window. It draws when `readPixels` or `snapshot` asks, so other frames cost nothing.
 *
 * @example
 * ```ts
 * import { Playback, VirtualClock } from "bioscope";
 * import { WebGpuOffscreenRenderer } from "bioscope/webgpu";
 *
 * const renderer = await WebGpuOffscreenRenderer.open();
 * await using playback = await Playback.open("movie.mp4", { renderer, clock: new VirtualClock() });
 * await playback.seek(0.5);
 * const { width, height } = await renderer.readPixels();
 * console.log(width, height); // 320 180
 * ```
 */
export class WebGpuOffscreenRenderer extends BaseDisplay {
  /** The name in reports. */
  readonly name: string = "webgpu";
  /** The GPU. */
  readonly description: string;
  readonly #gpu: OwnGpu;
  #size: Size | undefined;

  private constructor(gpu: Gpu, options: WebGpuOffscreenRendererOptions) {
    super(options);
    this.#gpu = new OwnGpu(gpu, true, () => {});
    this.description = `${gpu.name}, offscreen`;
  }

  /** Rejects with a `BioscopeError` of kind `unavailable` without WebGPU or an adapter. */
  static async open(options: WebGpuOffscreenRendererOptions = {}): Promise<WebGpuOffscreenRenderer> {
    const renderer = new WebGpuOffscreenRenderer(await openGpu(true), options);
    try {
      if (options.size) renderer.setSize(options.size);
    } catch (error) {
      await renderer.dispose();
      throw error;
    }
    return renderer;
  }

  /** The device in use. It is another one after a loss. */
  get device(): GPUDevice {
    return this.#gpu.painter.device;
  }

  /** The size of the output. */
  get size(): Size {
    if (this.#size) return this.#size;
    const size = this.format ? shownSize(this.format) : SIZE_WITHOUT_PICTURE;
    const side = this.device.limits.maxTextureDimension2D;
    return scaled(size, Math.min(1, fittingScale(size, { width: side, height: side })));
  }

  /** Gives the output a fixed size, in which pictures are letterboxed. */
  override setSize({ width, height }: Size): void {
    const most = this.device.limits.maxTextureDimension2D;
    if (![width, height].every((side) => Number.isInteger(side) && side >= 1 && side <= most)) {
      const message = `The output cannot be ${width}×${height}: give whole numbers from 1 to ${most}.`;
      throw new BioscopeError("usage", "out-of-range", message);
    }
    this.#size = { width, height };
    this.redraw();
  }

  /** See {@linkcode Renderer.convert}. */
  convert(format: VideoFormat): Conversion | undefined {
    return this.#gpu.painter.convert(format);
  }

  protected override ready(): Promise<void> | undefined {
    return this.#gpu.ready();
  }

  protected draw(): void {}

  protected capture(scene: Scene): Promise<RgbaImage> {
    return this.#gpu.painter.capture(scene, this.cheap);
  }

  protected close(): void {
    this.#gpu[Symbol.dispose]();
  }
}
