import { BioscopeError } from "../../engine/errors.ts";
import type { Frame, VideoFormat } from "../../engine/decode/frame.ts";
import type { Conversion } from "../../engine/output/renderer.ts";
import { SdlCanvas, type SdlTexture } from "../../platform/sdl/canvas.ts";
import { videoDriver } from "../../platform/sdl/video.ts";
import type { Scene } from "../base-display.ts";
import type { DisplayOptions, Rect, RgbaImage } from "../display.ts";
import { fittedRgb, sameSize } from "../geometry.ts";
import { isSoftwareGpu, mayHaveGpu } from "../gpu-presence.ts";
import { LayerCache } from "../layers.ts";
import { WindowDisplay } from "../window-display.ts";
import { withSdl } from "../with-sdl.ts";
import { conversionForGpu, textureShape } from "./conversion.ts";

/** How an {@linkcode Sdl2Renderer} starts. */
export interface Sdl2RendererOptions extends DisplayOptions {
  /** True draws through the GPU's driver, even a software one; false on the CPU. By default a real GPU is used. */
  readonly accelerated?: boolean;
}

/**
 * Shows video in an SDL2 window: letterboxed, resizable, with layers and input.
 *
 * @example
 * ```ts
 * import { BioscopeError } from "bioscope";
 * import { Sdl2Renderer } from "bioscope/sdl2";
 *
 * try {
 *   await using renderer = new Sdl2Renderer({ title: "Lesson 1" });
 *   renderer.onInput((input) => console.log(input.type));
 * } catch (error) {
 *   if (!(error instanceof BioscopeError)) throw error;
 *   console.log(error.message); // Says how to get a window.
 * }
 * ```
 */
export class Sdl2Renderer extends WindowDisplay {
  /** The name in reports. */
  readonly name: string = "sdl2";
  /** SDL's back end and video driver. */
  readonly description: string;
  /** Whether it draws through the GPU's driver. */
  readonly accelerated: boolean;
  readonly #canvas: SdlCanvas;
  readonly #layerTextures = new LayerCache((image) => this.#uploadLayer(image), (texture) => texture[Symbol.dispose]());
  #picture: { texture: SdlTexture; format: VideoFormat; frame?: Frame } | undefined;

  /** Throws a `BioscopeError` of kind `unavailable` without SDL2 or a display. */
  constructor(options: Sdl2RendererOptions = {}) {
    super(options);
    try {
      this.#canvas = withSdl(() => this.#openCanvas(options.accelerated));
    } catch (error) {
      super.close();
      throw error;
    }
    this.accelerated = this.#canvas.backEnd !== "software";
    this.description = `${this.#canvas.backEnd}, ${videoDriver()}`;
  }

  /** See {@linkcode Renderer.convert}. */
  convert(format: VideoFormat): Conversion | undefined {
    this.adoptSizeOf(format);
    // FFmpeg converts and scales faster and better than SDL's software does, so SDL is left only a copy to make.
    const conversion = this.accelerated
      ? conversionForGpu(format, this.size, this.#canvas.largestSide)
      : fittedRgb(format, this.size);
    return conversion && { ...conversion, cheap: this.cheap };
  }

  protected paint(scene: Scene): void {
    this.#compose(scene);
    this.#canvas.present();
  }

  protected capture(scene: Scene): RgbaImage {
    withSdl(() => this.#compose(scene));
    return { ...scene.size, data: withSdl(() => this.#canvas.readPixels(scene.size.width, scene.size.height)) };
  }

  protected override texturesLost(): void {
    this.#layerTextures.update([]);
    this.#dropPicture();
  }

  protected override close(): void {
    if (!this.window.lost) this.#canvas[Symbol.dispose]();
    super.close();
  }

  #openCanvas(accelerated: boolean | undefined): SdlCanvas {
    if (accelerated !== undefined) return new SdlCanvas(this.window, accelerated);
    if (mayHaveGpu()) {
      try {
        const canvas = new SdlCanvas(this.window, true);
        if (!isSoftwareGpu(canvas.backEnd)) return canvas;
        canvas[Symbol.dispose]();
      } catch { /* The software back end is next, and tells if it fails too. */ }
    }
    return new SdlCanvas(this.window, false);
  }

  #compose({ size, picture, layers }: Scene): void {
    if (this.accelerated || !sameSize(picture?.rect, size)) this.#canvas.clear();
    if (picture) this.#drawPicture(picture.frame, picture.rect);
    this.#layerTextures.update(layers).forEach((texture, index) => {
      const { x, y, image: { width, height }, opacity } = layers[index];
      this.#canvas.draw(texture, { x, y, width, height }, { opacity });
    });
  }

  #drawPicture(frame: Frame, rect: Rect): void {
    const { format } = frame;
    const asItIs = format.pixelFormat === "bgr0" && format.rotation === 0 && !format.mirrored && sameSize(format, rect);
    if (asItIs && !this.accelerated && this.#canvas.copy(frame.planes[0], rect)) return;
    this.#canvas.draw(this.#uploadPicture(frame), rect, format);
  }

  #uploadPicture(frame: Frame): SdlTexture {
    const { format } = frame;
    if (this.#picture?.format !== format) {
      this.#dropPicture();
      const shape = textureShape(format);
      if (!shape) {
        const what = `${format.range}-range ${format.matrix} ${format.pixelFormat}`;
        throw new BioscopeError(
          "usage",
          "unconverted-frame",
          `SDL2 cannot show ${what}. Convert it as \`convert\` asks.`,
        );
      }
      this.#picture = { texture: this.#canvas.createTexture(shape), format };
    }
    if (this.#picture.frame !== frame) this.#picture.texture.upload(frame.planes);
    this.#picture.frame = frame;
    return this.#picture.texture;
  }

  #dropPicture(): void {
    this.#picture?.texture[Symbol.dispose]();
    this.#picture = undefined;
  }

  #uploadLayer({ width, height, data }: RgbaImage): SdlTexture {
    let at = 3;
    while (data[at] === 255) at += 4;
    const texture = this.#canvas.createTexture({ width, height, pixelFormat: "rgba", opaque: at >= data.length });
    texture.upload([{ data, strideBytes: width * 4 }]);
    return texture;
  }
}
