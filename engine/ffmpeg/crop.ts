import type { Crop, VideoFormat } from "../decode/frame.ts";

/** Codecs pad a picture to whole blocks, of at most this size. */
const BLOCK_PIXELS = 64;
/** Containers state the displayed size in whole pixels. */
const ASPECT_TOLERANCE = 0.003;

interface Size {
  readonly width: number;
  readonly height: number;
}

const VISIBLE = new WeakMap<VideoFormat, VideoFormat>();

/** Reads FFmpeg's form of Matroska's `PixelCrop` and MP4's clean aperture: four 32-bit integers. */
export function cropOf(sideData: Uint8Array | null): Crop | undefined {
  if (!sideData || sideData.length < 16) return undefined;
  const [top, bottom, left, right] = new Uint32Array(Uint8Array.from(sideData).buffer, 0, 4);
  return { top, bottom, left, right };
}

/**
 * What is left to cut from a picture of the `actual` size, of a crop that is stated for another. A container may count
 * the padding that the codec has already cut, as in 1088 rows less 8. A crop that leaves nothing is ignored.
 */
export function fitCrop(crop: Crop | undefined, stated: Partial<Size>, actual: Size): Crop | undefined {
  if (!crop) return undefined;
  const [wider, taller] = [(stated.width ?? 0) - actual.width, (stated.height ?? 0) - actual.height];
  if (wider === crop.left + crop.right && taller === crop.top + crop.bottom) return undefined;
  if ([wider, taller].some((padding) => padding < 0 || padding >= BLOCK_PIXELS)) return undefined;
  const left = { ...crop, right: Math.max(0, crop.right - wider), bottom: Math.max(0, crop.bottom - taller) };
  const [across, down] = [left.left + left.right, left.top + left.bottom];
  return across + down > 0 && across < actual.width && down < actual.height ? Object.freeze(left) : undefined;
}

/** What a crop leaves of a size. */
export function croppedSize({ width, height }: Size, crop?: Crop): Size {
  return crop ? { width: width - crop.left - crop.right, height: height - crop.top - crop.bottom } : { width, height };
}

/**
 * The pixel aspect of a cropped picture. FFmpeg works it out from the displayed size, which writers give for the picture
 * before or after cropping as they please. Where the other reading agrees with the codec, that one is meant.
 */
export function croppedAspect(stated: number, codecAspect: number, size: Size, crop?: Crop): number {
  if (!crop) return stated;
  const { width, height } = croppedSize(size, crop);
  const change = width / height / (size.width / size.height);
  const agrees = (aspect: number): boolean => Math.abs(aspect / codecAspect - 1) < ASPECT_TOLERANCE;
  return agrees(stated * change) || agrees(stated / change) ? codecAspect : stated;
}

/** The format of a frame once it is cropped: the same object each time, and `format` itself without a crop. */
export function visibleFormat(format: VideoFormat): VideoFormat {
  if (!format.crop) return format;
  if (!VISIBLE.has(format)) {
    const { crop, ...rest } = format;
    VISIBLE.set(format, Object.freeze({ ...rest, ...croppedSize(rest, crop) }));
  }
  return VISIBLE.get(format)!;
}
