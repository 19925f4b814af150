import type { Frame, VideoFormat } from "../decode/frame.ts";
import type { NativeFrame } from "../decode/native-frame.ts";
import { visibleFormat } from "../ffmpeg/crop.ts";
import { PictureProcessor } from "../filter/picture-processor.ts";
import { within } from "../util/numbers.ts";

const LONGEST_SIDE_PIXELS = 16_384;

/** The box that an image is scaled to fit, keeping its shape. Without one, it has the size at which it is shown. */
export interface ImageOptions {
  /** In pixels. */
  width?: number;
  /** In pixels. */
  height?: number;
}

/** A picture as a viewer sees it: cropped, upright, in square pixels and standard range. It holds no native memory. */
export interface Image {
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** When its frame shows, counted from the title's start. */
  readonly positionSeconds: number;
  /** Red, green, blue and alpha, a byte each, row after row with no padding. */
  readonly data: Uint8Array;
  /** The bytes of an opaque PNG file. */
  toPng(): Promise<Uint8Array>;
}

function imageSize(format: VideoFormat, box: ImageOptions): [number, number] {
  const stored = [format.width * format.pixelAspect, format.height];
  const [width, height] = format.rotation % 180 === 0 ? stored : stored.reverse();
  const scales = [
    box.width === undefined ? Infinity : within("width", box.width, 1, LONGEST_SIDE_PIXELS) / width,
    box.height === undefined ? Infinity : within("height", box.height, 1, LONGEST_SIDE_PIXELS) / height,
  ];
  const asked = Math.min(...scales);
  const scale = Math.min(asked === Infinity ? 1 : asked, LONGEST_SIDE_PIXELS / Math.max(width, height));
  return [Math.max(1, Math.round(width * scale)), Math.max(1, Math.round(height * scale))];
}

/** Mirrors and turns tightly packed RGBA pixels. */
function upright(bytes: Uint8Array, { width, height, rotation, mirrored }: VideoFormat): Uint8Array {
  if (rotation === 0 && !mirrored) return bytes;
  const from = new Uint32Array(bytes.slice().buffer);
  const to = new Uint32Array(from.length);
  // Where the stored picture's first pixel lands, and how far a step along its row and its column leads.
  const [origin, across, down] = {
    0: [0, 1, width],
    90: [height - 1, height, -1],
    180: [from.length - 1, -1, -width],
    270: [from.length - height, -height, 1],
  }[rotation];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      to[origin + (mirrored ? width - 1 - x : x) * across + y * down] = from[y * width + x];
    }
  }
  return new Uint8Array(to.buffer);
}

/**
 * Converts a frame to RGBA. The frame may be released as soon as this has been called.
 *
 * @example
 * ```ts
 * import { frames, toImage } from "bioscope";
 *
 * for await (const frame of frames("movie.mp4", { endSeconds: 0.1 })) {
 *   const image = await toImage(frame, { height: 90 });
 *   await Deno.writeFile(`${frame.positionSeconds.toFixed(3)}.png`, await image.toPng());
 * }
 * ```
 */
export async function toImage(frame: Frame, options: ImageOptions = {}): Promise<Image> {
  using held = frame.clone() as NativeFrame;
  const [format, positionSeconds] = [visibleFormat(held.format), held.positionSeconds];
  const [width, height] = imageSize(format, options);
  const stored = format.rotation % 180 === 0 ? { width, height } : { width: height, height: width };
  const conversion = { ...stored, pixelFormat: "rgba", matrix: "rgb", range: "full", sdr: true } as const;
  using processor = new PictureProcessor({});
  using converted = await processor.process(held, { conversion, next: undefined, behind: false });
  const data = upright((converted ?? held).toBytes(), { ...format, ...stored });
  const toPng = async (): Promise<Uint8Array> => (await import("../encode/png.ts")).encodePng({ width, height, data });
  return { width, height, positionSeconds, data, toPng };
}
