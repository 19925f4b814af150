import type { Patch } from "./messages.ts";

/** One of libass's masks: a byte of coverage for each pixel, to paint in one colour. */
export interface Mask {
  readonly w: number;
  readonly h: number;
  readonly dst_x: number;
  readonly dst_y: number;
  readonly stride: number;
  /** Red, green, blue and transparency. */
  readonly color: number;
  /** Where its bytes are in libass's memory. */
  readonly bitmap: number;
}

/** Masks that are nearer than this share a patch. */
const NEAR_ROWS = 8;

function paint(data: Uint8Array, start: number, width: number, mask: Mask, memory: Uint8Array): void {
  const { w, h, stride, color, bitmap } = mask;
  const [red, green, blue, opacity] = [color >>> 24, color >> 16 & 255, color >> 8 & 255, 255 - (color & 255)];
  for (let y = 0; y < h; y++) {
    for (let from = bitmap + y * stride, end = from + w, to = 4 * (start + y * width); from < end; from++, to += 4) {
      const alpha = memory[from] * opacity;
      if (alpha === 0) continue;
      const below = data[to + 3] * (65025 - alpha) / 255;
      const share = alpha / (alpha + below);
      data[to] += (red - data[to]) * share + 0.5;
      data[to + 1] += (green - data[to + 1]) * share + 0.5;
      data[to + 2] += (blue - data[to + 2]) * share + 0.5;
      data[to + 3] = (alpha + below) / 255 + 0.5;
    }
  }
}

/** Paints masks in their order, into a patch for each band of rows that they cover. Most of a frame stays untouched. */
export function blend(all: readonly Mask[], memory: Uint8Array): Patch[] {
  const masks = all.filter(({ w, h }) => w > 0 && h > 0);
  const bands: { top: number; bottom: number; left: number; right: number }[] = [];
  for (const { dst_x: x, dst_y: y, w, h } of masks.toSorted((a, b) => a.dst_y - b.dst_y)) {
    const band = bands.at(-1);
    if (!band || y > band.bottom + NEAR_ROWS) bands.push({ top: y, bottom: y + h, left: x, right: x + w });
    else {[band.bottom, band.left, band.right] = [
        Math.max(band.bottom, y + h),
        Math.min(band.left, x),
        Math.max(band.right, x + w),
      ];}
  }
  return bands.map(({ top, bottom, left, right }) => {
    const [width, height] = [right - left, bottom - top];
    const data = new Uint8Array(width * height * 4);
    for (const mask of masks) {
      if (mask.dst_y < top || mask.dst_y >= bottom) continue;
      paint(data, (mask.dst_y - top) * width + mask.dst_x - left, width, mask, memory);
    }
    return { x: left, y: top, image: { width, height, data } };
  });
}
