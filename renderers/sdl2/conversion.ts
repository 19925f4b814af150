import type { VideoFormat } from "../../engine/decode/frame.ts";
import { type Conversion, needsSdr } from "../../engine/output/renderer.ts";
import type { TextureShape } from "../../platform/sdl/canvas.ts";
import { hasYuvModes } from "../../platform/sdl/sdl3.ts";
import type { Size } from "../display.ts";
import { fittedRgb } from "../geometry.ts";

/** The texture that shows this format as it is, or undefined when SDL has none with the right colours. */
export function textureShape({ width, height, pixelFormat, matrix, range }: VideoFormat): TextureShape | undefined {
  if (pixelFormat === "bgr0") return { width, height, pixelFormat };
  if (pixelFormat !== "yuv420p" && pixelFormat !== "yuvj420p" || !hasYuvModes()) return undefined;
  const shape = { width, height, pixelFormat: "yuv420p" } as const;
  if (matrix === "bt601") return { ...shape, yuvMode: range === "full" ? "jpeg" : "bt601" };
  return matrix === "bt709" && range === "limited" ? { ...shape, yuvMode: "bt709" } : undefined;
}

/** What a GPU needs changed: nothing for common video, which goes up as YUV. All else goes up as RGB. */
export function conversionForGpu(format: VideoFormat, output: Size, largestSide: number): Conversion | undefined {
  const sdr = needsSdr(format);
  const fits = Math.max(format.width, format.height) <= largestSide;
  if (!sdr && fits && textureShape(format)) return undefined;
  // The CPU converts as few pixels as it can, and leaves enlarging to the GPU.
  const fitted = fittedRgb(format, output);
  return fits && fitted.width * fitted.height >= format.width * format.height ? { pixelFormat: "bgr0", sdr } : fitted;
}
