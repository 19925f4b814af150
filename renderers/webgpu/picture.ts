import type { Frame, VideoFormat } from "../../engine/decode/frame.ts";
import type { Size } from "../display.ts";
import { sameSize, turned } from "../geometry.ts";
import { layoutOf, type PlaneLayout, planeSize } from "./planes.ts";
import { type Bindings, drawQuads, type Quad, type QuadMaker } from "./quads.ts";
import { isFiltered, type PassOutput, pictureShader, scalerReach, scalerShader } from "./shaders.ts";

/** Between passes, colours keep more than eight bits, so that only the last one rounds. */
const BETWEEN: PassOutput = { format: "rgb10a2unorm", dither: false };

/** The passes that bring the planes to one size. All but the last draw into textures of their own. */
interface Plan extends Disposable {
  readonly key: string;
  readonly early: readonly { quad: Quad; view: GPUTextureView }[];
  readonly last: Quad;
}

/** Frames of one format on the GPU. */
export class GpuPicture implements Disposable {
  readonly #layout: PlaneLayout;
  readonly #planes: GPUTexture[];
  #uploaded: Frame | undefined;
  #plan: Plan | undefined;

  constructor(private readonly quads: QuadMaker, readonly format: VideoFormat) {
    const layout = this.#layout = layoutOf(format);
    this.#planes = layout.textures.map((type, index) =>
      quads.texture(planeSize(format, layout, index), type, "upload")
    );
  }

  /** Records all passes but the last, and gives that, for a rectangle of `size` in a texture of the `output` format. */
  prepare(encoder: GPUCommandEncoder, frame: Frame, size: Size, output: GPUTextureFormat, cheap: boolean): Quad {
    let stale = frame !== this.#uploaded;
    if (stale) this.#upload(frame);
    const key = `${size.width} ${size.height} ${output} ${cheap}`;
    if (this.#plan?.key !== key) {
      this.#plan?.[Symbol.dispose]();
      this.#plan = this.#makePlan(key, size, { format: output, dither: !cheap }, cheap);
      stale = true;
    }
    if (stale) { for (const { quad, view } of this.#plan.early) drawQuads(encoder, view, [[quad]]); }
    return this.#plan.last;
  }

  [Symbol.dispose](): void {
    this.#plan?.[Symbol.dispose]();
    for (const plane of this.#planes) plane.destroy();
  }

  #upload(frame: Frame): void {
    this.#planes.forEach((texture, index) => {
      const { data, strideBytes } = frame.planes[index];
      const size = { width: texture.width, height: texture.height };
      const bytes = data as Uint8Array<ArrayBuffer>;
      this.quads.device.queue.writeTexture({ texture }, bytes, { bytesPerRow: strideBytes }, size);
    });
    this.#uploaded = frame;
  }

  #makePlan(key: string, size: Size, output: PassOutput, cheap: boolean): Plan {
    const { quads, format } = this;
    const held: { destroy(): void }[] = [];
    let reached = turned(format, format);
    const axes = ([["x", "width"], ["y", "height"]] as const).filter(([, side]) =>
      !cheap && size[side] !== reached[side]
    );

    const planes: Bindings = { ...this.#planes.map((plane) => plane.createView()) };
    if (isFiltered(this.#layout)) planes[3] = quads.device.createSampler({ magFilter: "linear", minFilter: "linear" });
    const first = axes.length > 0 ? BETWEEN : output;
    let quad = quads.make(
      pictureShader(format, this.#layout, cheap && !sameSize(size, reached), first),
      first.format,
      planes,
    );

    const early = axes.map(([axis, side], index) => {
      const [texture, buffer] = [quads.texture(reached, BETWEEN.format, "drawing"), quads.uniform()];
      held.push(texture, buffer);
      const pass = { quad, view: texture.createView() };
      const ratio = reached[side] / size[side];
      const reach = scalerReach(ratio);
      quads.device.queue.writeBuffer(buffer, 0, Float32Array.of(Math.max(2 / reach, Math.min(1, 1 / ratio))));
      const target = index === axes.length - 1 ? output : BETWEEN;
      quad = quads.make(scalerShader(axis, reach, target), target.format, { 0: pass.view, 1: { buffer } });
      reached = { ...reached, [side]: size[side] };
      return pass;
    });
    return { key, early, last: quad, [Symbol.dispose]: () => held.forEach((one) => one.destroy()) };
  }
}
