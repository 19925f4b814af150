// The entry of the thread that turns drawings into pixels, so that no frame waits for one.
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import type { RasterJob, RasterResult } from "./rasterizer.ts";
import { press } from "./stamp.ts";

const EMPTY = /^<svg[^>]*><\/svg>$/;

const scope = globalThis as unknown as {
  onmessage(event: MessageEvent<RasterJob>): void;
  postMessage(result: RasterResult, transfer?: Transferable[]): void;
};
const ready = Deno.readFile(new URL(import.meta.resolve("@resvg/resvg-wasm/index_bg.wasm"))).then(initWasm);

/** Averages squares of premultiplied pixels into straight ones. resvg alone would shrink a picture raggedly. */
function reduce(pixels: Uint8Array, width: number, height: number, zoom: number): Uint8Array {
  const result = new Uint8ClampedArray(width * height * 4);
  for (let y = 0, to = 0; y < height; y++) {
    for (let x = 0; x < width; x++, to += 4) {
      let [red, green, blue, alpha] = [0, 0, 0, 0];
      for (let row = y * zoom; row < (y + 1) * zoom; row++) {
        for (let from = (row * width + x) * zoom * 4, end = from + zoom * 4; from < end; from += 4) {
          red += pixels[from];
          green += pixels[from + 1];
          blue += pixels[from + 2];
          alpha += pixels[from + 3];
        }
      }
      if (alpha === 0) continue;
      result[to] = red * 255 / alpha;
      result[to + 1] = green * 255 / alpha;
      result[to + 2] = blue * 255 / alpha;
      result[to + 3] = alpha / (zoom * zoom);
    }
  }
  return new Uint8Array(result.buffer);
}

/** Premultiplied pixels. */
function rasterize(svg: string, zoom = 1): Uint8Array {
  using stack = new DisposableStack();
  const drawing = stack.adopt(new Resvg(svg, { fitTo: { mode: "zoom", value: zoom } }), (one) => one.free());
  return stack.adopt(drawing.render(), (one) => one.free()).pixels;
}

/** Makes premultiplied pixels straight, in place. */
function straighten(pixels: Uint8Array): Uint8Array {
  for (let at = 0; at < pixels.length; at += 4) {
    const alpha = pixels[at + 3];
    if (alpha === 0 || alpha === 255) continue;
    for (let one = at; one < at + 3; one++) pixels[one] = Math.min(255, (pixels[one] * 255 + (alpha >> 1)) / alpha);
  }
  return pixels;
}

function render({ svg, width, height, zoom, stamps, picture }: RasterJob): Uint8Array {
  const whole = picture
    ? svg.replace(picture.mark, () => `href="data:text/plain;base64,${picture.bytes.toBase64()}"`)
    : svg;
  if (zoom > 1) return reduce(rasterize(whole, zoom), width, height, zoom);
  const pixels = stamps.length > 0 && EMPTY.test(svg) ? new Uint8Array(width * height * 4) : rasterize(whole);
  for (const stamp of stamps) press(pixels, { width, height }, stamp);
  return straighten(pixels);
}

scope.onmessage = async ({ data: job }) => {
  try {
    await ready;
    const data = render(job);
    scope.postMessage({ id: job.id, data }, [data.buffer as ArrayBuffer]);
  } catch (error) {
    scope.postMessage({ id: job.id, problem: error instanceof Error ? error.message : String(error) });
  }
};
