import type { Crop } from "../decode/frame.ts";

interface Shape {
  width?: number;
  height?: number;
  pixelAspect?: number;
  rotation?: number;
  crop?: Crop;
}

/** The width and height at which the web shows a picture: cropped, upright, and stretched to square pixels. */
export function naturalSize({ width = 0, height = 0, pixelAspect = 1, rotation = 0, crop }: Shape = {}): number[] {
  const size = [
    Math.round((width - (crop ? crop.left + crop.right : 0)) * Math.max(1, pixelAspect)),
    Math.round((height - (crop ? crop.top + crop.bottom : 0)) / Math.min(1, pixelAspect)),
  ];
  return rotation % 180 === 0 ? size : size.reverse();
}
