import type { VideoFormat } from "../engine/decode/frame.ts";
import type { Conversion } from "../engine/output/renderer.ts";
import type { Point, Rect, Size } from "./display.ts";

/** Swaps the sides for a picture that is turned a quarter: from stored to shown, or back. */
export function turned({ width, height }: Size, { rotation }: VideoFormat): Size {
  return rotation % 180 === 0 ? { width, height } : { width: height, height: width };
}

/** The picture's size in square pixels, upright. It may be fractional. */
export function shownSize(format: VideoFormat): Size {
  return turned({ width: format.width * format.pixelAspect, height: format.height }, format);
}

/** `size` times `scale`, in whole pixels. */
export function scaled({ width, height }: Size, scale: number): Size {
  return { width: Math.max(1, Math.round(width * scale)), height: Math.max(1, Math.round(height * scale)) };
}

/** The scale at which `size` just fits into `bounds`. */
export function fittingScale(size: Size, bounds: Size): number {
  return Math.min(bounds.width / size.width, bounds.height / size.height);
}

/** The largest place for the picture in the middle of the output. */
export function letterbox(format: VideoFormat, output: Size): Rect {
  const shown = shownSize(format);
  const { width, height } = scaled(shown, fittingScale(shown, output));
  return { x: (output.width - width) >> 1, y: (output.height - height) >> 1, width, height };
}

/** The conversion after which a picture needs only turning and copying to lie letterboxed in the output. */
export function fittedRgb(format: VideoFormat, output: Size): Conversion & Size {
  return { pixelFormat: "bgr0", ...turned(letterbox(format, output), format), sdr: true };
}

/**
 * Maps the picture as it shows to the picture as it is stored, both from 0 to 1 each way:
 * the stored x is `across · (x, y, 1)`, and the stored y is `down · (x, y, 1)`.
 */
export function storedAxes({ rotation, mirrored }: VideoFormat): { across: number[]; down: number[] } {
  const axes = [[1, 0, 0], [0, 1, 0], [-1, 0, 1], [0, -1, 1]];
  const quarters = rotation / 90;
  return { across: axes[(quarters + (mirrored ? 2 : 0)) % 4], down: axes[(quarters + 1) % 4] };
}

/** Where an output pixel's centre lies in `rect`, from 0 to 1 each way; undefined outside. */
export function fractionOf(rect: Rect, point: Point): Point | undefined {
  const x = (point.x + 0.5 - rect.x) / rect.width;
  const y = (point.y + 0.5 - rect.y) / rect.height;
  return x >= 0 && x <= 1 && y >= 0 && y <= 1 ? { x, y } : undefined;
}

/** Whether two sizes are equal. */
export function sameSize(a: Size | undefined, b: Size | undefined): boolean {
  return a?.width === b?.width && a?.height === b?.height;
}

/** Whether a point lies in a rectangle. */
export function contains({ x, y, width, height }: Rect, point: Point): boolean {
  return point.x >= x && point.x < x + width && point.y >= y && point.y < y + height;
}

/** A rectangle with a margin all round. */
export function grown({ x, y, width, height }: Rect, margin: number): Rect {
  return { x: x - margin, y: y - margin, width: width + 2 * margin, height: height + 2 * margin };
}
