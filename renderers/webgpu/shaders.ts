import type { VideoFormat } from "../../engine/decode/frame.ts";
import { storedAxes } from "../geometry.ts";
import { colourFunction } from "./colour-shader.ts";
import { type PlaneLayout, planeSize } from "./planes.ts";

/** Covers the viewport, with `at` running from 0 to 1 across and down it. */
const QUAD = `
struct Place { @builtin(position) pixel: vec4f, @location(0) @interpolate(linear) at: vec2f }
@vertex fn corner(@builtin(vertex_index) index: u32) -> Place {
  let at = vec2f(f32(index & 1), f32(index >> 1));
  return Place(vec4f(at.x * 2 - 1, 1 - at.y * 2, 0, 1), at);
}`;

/** What a pass draws into. The last one writes the output, and dithers if asked to. */
export interface PassOutput {
  readonly format: GPUTextureFormat;
  readonly dither: boolean;
}

/** WGSL for `finish(rgb, pixel)`, which gives the value to store. */
function finishFunction({ format, dither }: PassOutput): string {
  // Interleaved gradient noise, just under half a step each way so that exact values, such as black, stay.
  const noise = "c += (fract(52.9829189 * fract(dot(pixel, vec2f(0.06711056, 0.00583715)))) - 0.5) * (0.96 / 255);";
  // The GPU encodes what goes into an sRGB texture, and our colours are encoded already.
  const decode = "c = select(pow((saturate(c) + 0.055) / 1.055, vec3f(2.4)), c / 12.92, c <= vec3f(0.04045));";
  return `fn finish(rgb: vec3f, pixel: vec2f) -> vec3f {
    var c = rgb;
    ${dither ? noise : ""}
    ${format.endsWith("-srgb") ? decode : ""}
    return c;
  }`;
}

const READ_FILTERED = `
@group(0) @binding(3) var bilinear: sampler;
fn read(plane: texture_2d<f32>, at: vec2f, size: vec2f) -> vec4f {
  return textureSampleLevel(plane, bilinear, at / size, 0);
}`;
const READ_INTEGERS = `
fn read(plane: texture_2d<u32>, at: vec2f, size: vec2f) -> vec4f {
  let p = clamp(at - 0.5, vec2f(0), size - 1);
  let a = vec2i(p);
  let b = min(a + 1, vec2i(size) - 1);
  let f = fract(p);
  return mix(
    mix(vec4f(textureLoad(plane, a, 0)), vec4f(textureLoad(plane, vec2i(b.x, a.y), 0)), f.x),
    mix(vec4f(textureLoad(plane, vec2i(a.x, b.y), 0)), vec4f(textureLoad(plane, b, 0)), f.x), f.y);
}`;

/** Whether the picture's shader wants a sampler, at binding 3. */
export function isFiltered(layout: PlaneLayout): boolean {
  return layout.bits === 8;
}

/** How far, in chroma samples, a chroma sample lies before the middle of its luma samples. */
function chromaShift({ chromaLocation }: VideoFormat, { subsampling }: PlaneLayout): number[] {
  const across = chromaLocation.endsWith("left") ? 1 : 0;
  const down = chromaLocation.startsWith("top") ? 1 : chromaLocation.startsWith("bottom") ? -1 : 0;
  return [across, down].map((side, axis) => side * (0.5 - 0.5 / subsampling[axis]));
}

/**
 * Draws the planes upright and in RGB: at their own size, or `stretched` bilinearly to another. Everything about the
 * format is a constant in it.
 */
export function pictureShader(
  format: VideoFormat,
  layout: PlaneLayout,
  stretched: boolean,
  output: PassOutput,
): string {
  const { across, down } = storedAxes(format);
  const chroma = planeSize(format, layout, 1);
  const first = stretched ? "read(plane0, at, SIZE)" : "vec4f(textureLoad(plane0, vec2i(at), 0))";
  const texel = [
    `${first}.rgb`,
    `vec3f(${first}.r, read(plane1, chromaAt, CHROMA_SIZE).rg)`,
    `vec3f(${first}.r, read(plane1, chromaAt, CHROMA_SIZE).r, read(plane2, chromaAt, CHROMA_SIZE).r)`,
  ][layout.textures.length - 1];
  const type = isFiltered(layout) ? "f32" : "u32";
  return `${QUAD}
  ${layout.textures.map((_, index) => `@group(0) @binding(${index}) var plane${index}: texture_2d<${type}>;`).join("")}
  const SIZE = vec2f(${format.width}, ${format.height});
  const CHROMA_SIZE = vec2f(${chroma.width}, ${chroma.height});
  ${isFiltered(layout) ? READ_FILTERED : READ_INTEGERS}
  ${colourFunction(format, layout)}
  ${finishFunction(output)}
  @fragment fn shade(place: Place) -> @location(0) vec4f {
    ${isFiltered(layout) ? "_ = bilinear; // Keeps its binding where nothing samples." : ""}
    let shown = vec3f(place.at, 1);
    let at = vec2f(dot(shown, vec3f(${across})), dot(shown, vec3f(${down}))) * SIZE;
    let chromaAt = at / vec2f(${layout.subsampling}) + vec2f(${chromaShift(format, layout)});
    return vec4f(finish(colour(${texel}), place.pixel.xy), 1);
  }`;
}

/** Texels on each side of a pixel that the scaler weighs, when `ratio` texels go to a pixel. */
export function scalerReach(ratio: number): number {
  return Math.min(64, Math.ceil(2 * Math.max(1, ratio)));
}

/** Scales along one axis with the Catmull-Rom cubic, widened when shrinking so that fine detail does not alias. */
export function scalerShader(axis: "x" | "y", reach: number, output: PassOutput): string {
  return `${QUAD}
  @group(0) @binding(0) var source: texture_2d<f32>;
  @group(0) @binding(1) var<uniform> narrowing: vec4f;
  ${finishFunction(output)}
  fn tap(texel: vec2i, last: i32, centre: f32, offset: i32) -> vec4f {
    var at = texel;
    at.${axis} = clamp(texel.${axis} + offset, 0, last);
    let d = min(2, abs(f32(offset) - centre) * narrowing.x);
    let weight = select(((2.5 - 0.5 * d) * d - 4) * d + 2, (1.5 * d - 2.5) * d * d + 1, d < 1);
    return vec4f(textureLoad(source, at, 0).rgb, 1) * weight;
  }
  @fragment fn shade(place: Place) -> @location(0) vec4f {
    let size = vec2f(textureDimensions(source));
    var p = place.at * size;
    p.${axis} -= 0.5;
    let texel = vec2i(floor(p));
    let last = i32(size.${axis}) - 1;
    var sum = vec4f(0);
    ${
    Array.from({ length: 2 * reach }, (_, n) => `sum += tap(texel, last, fract(p.${axis}), ${n + 1 - reach});`).join("")
  }
    return vec4f(finish(saturate(sum.rgb / sum.a), place.pixel.xy), 1);
  }`;
}

/** Draws a layer pixel for pixel. `placing` holds its corner and its opacity. */
export function layerShader(format: GPUTextureFormat): string {
  return `${QUAD}
  @group(0) @binding(0) var image: texture_2d<f32>;
  @group(0) @binding(1) var<uniform> placing: vec4f;
  ${finishFunction({ format, dither: false })}
  @fragment fn shade(place: Place) -> @location(0) vec4f {
    let texel = textureLoad(image, vec2i(place.pixel.xy - placing.xy), 0);
    return vec4f(finish(texel.rgb, place.pixel.xy), texel.a * placing.z);
  }`;
}
