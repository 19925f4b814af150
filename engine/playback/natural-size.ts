import type { Crop } from "../decode/frame.ts";
import { croppedSize } from "../ffmpeg/crop.ts";

interface Shape {
  width?: number;
  height?: number;
  pixelAspect?: number;
  rotation?: number;
  crop?: Crop;
}

/** The width and height at which the web shows a picture: cropped, upright, and stretched to square pixels. */
export function naturalSize({ width = 0, height = 0, pixelAspect = 1, rotation = 0, crop }: Shape = {}): number[] {
  const visible = croppedSize({ width, height }, crop);
  const size = [visible.width * Math.max(1, pixelAspect), visible.height / Math.min(1, pixelAspect)].map(Math.round);
  return rotation % 180 === 0 ? size : size.reverse();
}
