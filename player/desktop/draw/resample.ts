import type { RgbaImage, Size } from "../../../renderers/display.ts";

/** Scales the rows of premultiplied pixels with a tent filter, and turns them into columns. */
function scaleAndTurn(pixels: Float32Array, from: number, rows: number, to: number): Float32Array {
  const result = new Float32Array(to * rows * 4);
  const radius = Math.max(1, from / to);
  for (let x = 0; x < to; x++) {
    const centre = (x + 0.5) * from / to - 0.5;
    const [first, last] = [Math.max(0, Math.ceil(centre - radius)), Math.min(from - 1, Math.floor(centre + radius))];
    const weights = Array.from({ length: last - first + 1 }, (_, at) => radius - Math.abs(first + at - centre));
    const sum = weights.reduce((a, b) => a + b);
    weights.forEach((weight, at) => {
      weight /= sum;
      for (
        let y = 0, source = 4 * (first + at), target = 4 * x * rows;
        y < rows;
        y++, source += 4 * from, target += 4
      ) {
        if (pixels[source + 3] === 0) continue;
        for (let channel = 0; channel < 4; channel++) result[target + channel] += weight * pixels[source + channel];
      }
    });
  }
  return result;
}

/** An image of straight alpha at another size. */
export function resample(image: RgbaImage, { width, height }: Size): RgbaImage {
  if (width === image.width && height === image.height) return image;
  const source = new Float32Array(image.data);
  for (let at = 0; at < source.length; at++) if ((at & 3) < 3) source[at] *= source[at | 3];
  const pixels = scaleAndTurn(scaleAndTurn(source, image.width, image.height, width), image.height, width, height);
  const data = new Uint8ClampedArray(pixels.length);
  for (let at = 0; at < data.length; at++) data[at] = (at & 3) < 3 ? pixels[at] / pixels[at | 3] : pixels[at];
  return { width, height, data: new Uint8Array(data.buffer) };
}
