import { BioscopeError } from "../../engine/errors.ts";
import type { VideoFormat } from "../../engine/decode/frame.ts";
import type { Conversion } from "../../engine/output/renderer.ts";
import type { Size } from "../display.ts";
import { fittingScale, scaled } from "../geometry.ts";

/** How a pixel format's planes become textures. */
export interface PlaneLayout {
  /** One for RGB; two for luma and interleaved chroma; three for Y, U and V. */
  readonly textures: readonly GPUTextureFormat[];
  readonly bits: number;
  /** What a texel is multiplied by to give the sample's code value. */
  readonly codeScale: number;
  /** Luma samples to a chroma sample, across and down. */
  readonly subsampling: readonly [number, number];
}

const SUBSAMPLING: Record<string, [number, number]> = { 420: [2, 2], 422: [2, 1], 440: [1, 2], 444: [1, 1] };
const rgb = (texture: GPUTextureFormat): PlaneLayout => (
  { textures: [texture], bits: 8, codeScale: 255, subsampling: [1, 1] }
);
const OTHERS: Record<string, PlaneLayout> = {
  nv12: { textures: ["r8unorm", "rg8unorm"], bits: 8, codeScale: 255, subsampling: [2, 2] },
  p010le: { textures: ["r16uint", "rg16uint"], bits: 10, codeScale: 1 / 64, subsampling: [2, 2] },
  rgba: rgb("rgba8unorm"),
  rgb0: rgb("rgba8unorm"),
  bgra: rgb("bgra8unorm"),
  bgr0: rgb("bgra8unorm"),
};

function findLayout(pixelFormat: string): PlaneLayout | undefined {
  const match = /^yuvj?(420|422|440|444)p(?:(\d+)le)?$/.exec(pixelFormat);
  if (!match) return OTHERS[pixelFormat];
  const bits = Number(match[2] ?? 8);
  // WebGPU has no filterable 16-bit integers, so deep samples go up as they are and the shader interpolates.
  const texture = bits > 8 ? "r16uint" : "r8unorm";
  const subsampling = SUBSAMPLING[match[1]];
  return { textures: [texture, texture, texture], bits, codeScale: bits > 8 ? 1 : 255, subsampling };
}

/** The layout of a format that `conversionFor` has let through. */
export function layoutOf({ pixelFormat }: VideoFormat): PlaneLayout {
  const layout = findLayout(pixelFormat);
  if (layout) return layout;
  const message = `WebGPU cannot show ${pixelFormat}. Convert it as \`convert\` asks.`;
  throw new BioscopeError("usage", "unconverted-frame", message);
}

/** The size of a plane, in texels. */
export function planeSize({ width, height }: Size, { subsampling }: PlaneLayout, index: number): Size {
  if (index === 0) return { width, height };
  return { width: Math.ceil(width / subsampling[0]), height: Math.ceil(height / subsampling[1]) };
}

/** What the engine must change before the planes can be textures of at most `largestSide`. */
export function conversionFor(format: VideoFormat, largestSide: number): Conversion | undefined {
  const scale = fittingScale(format, { width: largestSide, height: largestSide });
  const size = scale < 1 ? scaled(format, scale) : undefined;
  if (findLayout(format.pixelFormat)) return size;
  if (format.matrix === "rgb") return { ...size, pixelFormat: "rgba", sdr: true };
  return { ...size, pixelFormat: /[bl]e$/.test(format.pixelFormat) ? "yuv444p16le" : "yuv444p" };
}
