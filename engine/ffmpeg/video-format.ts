import { BioscopeError } from "../errors.ts";
import type { Crop, VideoFormat } from "../decode/frame.ts";
import { av, avGetPixFmtName, type Frame as AvFrame } from "./av.ts";
import { ratio } from "./calls.ts";
import { croppedAspect, fitCrop } from "./crop.ts";

/** The most pixels on either side of a picture. */
export const MAX_PICTURE_SIDE = 16384;

/** How a picture is turned for display. */
export type Orientation = Pick<VideoFormat, "rotation" | "mirrored">;

/** What the container says about a picture; it overrules the codec. */
export interface FormatHints {
  pixelAspect?: number;
  orientation?: Orientation;
  /** The crop, and the size of picture that it is for. */
  cropped?: { crop?: Crop; width?: number; height?: number };
}

const MATRICES: Record<number, VideoFormat["matrix"]> = {
  [av.AVCOL_SPC_BT709]: "bt709",
  [av.AVCOL_SPC_SMPTE240M]: "bt709",
  [av.AVCOL_SPC_FCC]: "bt601",
  [av.AVCOL_SPC_BT470BG]: "bt601",
  [av.AVCOL_SPC_SMPTE170M]: "bt601",
  [av.AVCOL_SPC_BT2020_NCL]: "bt2020",
  [av.AVCOL_SPC_BT2020_CL]: "bt2020",
};
const PRIMARIES: Record<number, VideoFormat["primaries"]> = {
  [av.AVCOL_PRI_BT709]: "bt709",
  [av.AVCOL_PRI_BT470BG]: "bt601-625",
  [av.AVCOL_PRI_SMPTE170M]: "bt601-525",
  [av.AVCOL_PRI_SMPTE240M]: "bt601-525",
  [av.AVCOL_PRI_BT2020]: "bt2020",
  [av.AVCOL_PRI_SMPTE431]: "p3",
  [av.AVCOL_PRI_SMPTE432]: "p3",
};
const TRANSFERS: Record<number, VideoFormat["transfer"]> = {
  [av.AVCOL_TRC_SMPTE2084]: "pq",
  [av.AVCOL_TRC_ARIB_STD_B67]: "hlg",
};
/** In the order of FFmpeg's `AVChromaLocation`, which starts with "unspecified". */
const CHROMA_LOCATIONS = ["left", "left", "center", "top-left", "top", "bottom-left", "bottom"] as const;

/** Refuses a picture beyond the limit. */
export function checkPictureSize(name: string, width: number, height: number): void {
  if (width <= MAX_PICTURE_SIDE && height <= MAX_PICTURE_SIDE) return;
  const message = `${name} has a picture of ${width}x${height}; the limit is ${MAX_PICTURE_SIDE} pixels on a side.`;
  throw new BioscopeError("input", "picture-too-large", message);
}

/** Reads a display matrix: nine 32-bit integers, of which the upper left 2×2 turn and flip. */
export function orientationOf(matrix: Uint8Array | null): Orientation | undefined {
  if (!matrix || matrix.length < 36) return undefined;
  const [a, b, , c, d] = new Int32Array(Uint8Array.from(matrix).buffer, 0, 9);
  const mirrored = a * d - b * c < 0;
  const sign = mirrored ? -1 : 1;
  const quarters = Math.round(Math.atan2(sign * b, sign * a) / (Math.PI / 2));
  return { rotation: (quarters + 4) % 4 * 90 as Orientation["rotation"], mirrored };
}

/** Describes a frame, with the customary guesses where it says nothing. Returns `previous` if nothing differs. */
export function formatOf(frame: AvFrame, hints: FormatHints, previous?: VideoFormat): VideoFormat {
  const { width, height, colorRange } = frame;
  const pixelFormat = avGetPixFmtName(frame.format as av.AVPixelFormat) ?? "unknown";
  const rgb = /rgb|bgr|gbr|pal8|bayer/.test(pixelFormat);
  const jpeg = pixelFormat.startsWith("yuvj");
  const guessedMatrix = !jpeg && (width >= 1280 || height > 576) ? "bt709" : "bt601";
  const matrix = rgb ? "rgb" : MATRICES[frame.colorSpace] ?? guessedMatrix;
  const full = rgb || jpeg || colorRange === av.AVCOL_RANGE_JPEG ||
    (colorRange !== av.AVCOL_RANGE_MPEG && /^(gray|ya|mono)/.test(pixelFormat));
  const orientation = hints.orientation ?? orientationOf(frame.getSideData(av.AV_FRAME_DATA_DISPLAYMATRIX));
  const crop = hints.cropped && fitCrop(hints.cropped.crop, hints.cropped, frame);
  const codecAspect = ratio(frame.sampleAspectRatio) ?? 1;
  const format: VideoFormat = {
    width,
    height,
    pixelFormat,
    matrix,
    range: full ? "full" : "limited",
    primaries: PRIMARIES[frame.colorPrimaries] ?? (matrix === "bt2020" ? "bt2020" : "bt709"),
    transfer: TRANSFERS[frame.colorTrc] ?? "sdr",
    chromaLocation: CHROMA_LOCATIONS[frame.chromaLocation] ?? "left",
    pixelAspect: croppedAspect(hints.pixelAspect ?? codecAspect, codecAspect, frame, crop),
    rotation: orientation?.rotation ?? 0,
    mirrored: orientation?.mirrored ?? false,
    ...crop && { crop },
  };
  return previous && JSON.stringify(format) === JSON.stringify(previous) ? previous : Object.freeze(format);
}
