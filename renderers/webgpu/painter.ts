import type { VideoFormat } from "../../engine/decode/frame.ts";
import type { Conversion } from "../../engine/output/renderer.ts";
import type { Scene } from "../base-display.ts";
import type { Rect, RgbaImage, Size } from "../display.ts";
import { LayerCache, type PlacedLayer } from "../layers.ts";
import { checked } from "./device.ts";
import { GpuPicture } from "./picture.ts";
import { conversionFor } from "./planes.ts";
import { drawQuads, type Quad, QuadMaker } from "./quads.ts";
import { layerShader } from "./shaders.ts";

/** Rows copied out of a texture start at multiples of this. */
const ROW_ALIGNMENT = 256;

function visiblePart({ x, y, image }: PlacedLayer, output: Size): Rect | undefined {
  const [left, top] = [Math.max(0, x), Math.max(0, y)];
  const width = Math.min(output.width, x + image.width) - left;
  const height = Math.min(output.height, y + image.height) - top;
  return width > 0 && height > 0 ? { x: left, y: top, width, height } : undefined;
}

/** Draws scenes with one device. Disposing it frees its textures, and leaves the device. */
export class Painter implements Disposable {
  /** Whether the device has been lost. */
  lost = false;
  readonly #quads: QuadMaker;
  readonly #images = new LayerCache((image) => this.#upload(image), (texture) => texture.destroy());
  /** One for each place in the stack, since two layers may show the same image. */
  readonly #placings: GPUBuffer[] = [];
  #picture: GpuPicture | undefined;

  constructor(readonly device: GPUDevice) {
    this.#quads = new QuadMaker(device);
    device.lost.then(() => this.lost = true);
  }

  convert(format: VideoFormat): Conversion | undefined {
    return conversionFor(format, this.device.limits.maxTextureDimension2D);
  }

  /** Submits the drawing at once. The promise rejects if the device refused it. */
  paint(scene: Scene, target: GPUTexture, cheap: boolean): Promise<void> {
    return checked(this.device, () => {
      const encoder = this.device.createCommandEncoder();
      const quads: [Quad, Rect][] = [];
      const { picture } = scene;
      if (this.#picture?.format !== picture?.frame.format) {
        this.#picture?.[Symbol.dispose]();
        this.#picture = undefined;
      }
      if (picture) {
        this.#picture ??= new GpuPicture(this.#quads, picture.frame.format);
        quads.push([this.#picture.prepare(encoder, picture.frame, picture.rect, target.format, cheap), picture.rect]);
      }
      quads.push(...this.#layerQuads(scene, target.format));
      drawQuads(encoder, target.createView({ dimension: "2d", mipLevelCount: 1, arrayLayerCount: 1 }), quads);
      this.device.queue.submit([encoder.finish()]);
    });
  }

  /** Draws into a texture of its own, and reads that back. */
  async capture(scene: Scene, cheap: boolean): Promise<RgbaImage> {
    const { device } = this;
    const { width, height } = scene.size;
    const bytesPerRow = Math.ceil(width * 4 / ROW_ALIGNMENT) * ROW_ALIGNMENT;
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
    const texture = device.createTexture({ size: { width, height }, format: "rgba8unorm", usage });
    const buffer = device.createBuffer({
      size: bytesPerRow * height,
      usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ,
    });
    try {
      await this.paint(scene, texture, cheap);
      const encoder = device.createCommandEncoder();
      encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, { width, height });
      device.queue.submit([encoder.finish()]);
      await buffer.mapAsync(GPUMapMode.READ);
      const padded = new Uint8Array(buffer.getMappedRange());
      const data = new Uint8Array(width * height * 4);
      for (let y = 0; y < height; y++) data.set(padded.subarray(y * bytesPerRow).subarray(0, width * 4), y * width * 4);
      buffer.unmap();
      return { width, height, data };
    } finally {
      buffer.destroy();
      texture.destroy();
    }
  }

  [Symbol.dispose](): void {
    this.#picture?.[Symbol.dispose]();
    this.#images.update([]);
    for (const buffer of this.#placings) buffer.destroy();
  }

  #layerQuads({ layers, size }: Scene, format: GPUTextureFormat): [Quad, Rect][] {
    return this.#images.update(layers).flatMap((texture, index) => {
      const layer = layers[index];
      const rect = visiblePart(layer, size);
      if (!rect) return [];
      while (this.#placings.length <= index) this.#placings.push(this.#quads.uniform());
      const buffer = this.#placings[index];
      this.device.queue.writeBuffer(buffer, 0, Float32Array.of(layer.x, layer.y, layer.opacity));
      return [[this.#quads.make(layerShader(format), format, { 0: texture.createView(), 1: { buffer } }, true), rect]];
    });
  }

  #upload({ width, height, data }: RgbaImage): GPUTexture {
    const texture = this.#quads.texture({ width, height }, "rgba8unorm", "upload");
    const bytes = data as Uint8Array<ArrayBuffer>;
    this.device.queue.writeTexture({ texture }, bytes, { bytesPerRow: width * 4 }, { width, height });
    return texture;
  }
}
