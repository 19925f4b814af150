import type { Frame } from "../decode/frame.ts";
import type { Pipeline } from "../decode/pipeline.ts";
import type { Stall } from "../decode/stall.ts";
import { SAME_MOMENT_SECONDS } from "../demux/packet.ts";
import type { Input } from "../source/source.ts";
import { type Image, type ImageOptions, toImage } from "./image.ts";
import { Reader, type ReadOptions } from "./reader.ts";

/** For `Reader.next`: the next picture. */
export function takeFrame({ pictures }: Pipeline): Frame | Stall {
  return pictures!.shift() ?? pictures!.stall ?? "pending";
}

/**
 * Decodes the pictures of an input, in display order and no faster than they are taken. Each frame is lent until the
 * next is asked for; `clone` it to keep it. Leaving the loop frees the input.
 *
 * @example
 * ```ts
 * import { frames } from "bioscope";
 *
 * let count = 0;
 * for await (const frame of frames("movie.mp4", { endSeconds: 0.5 })) {
 *   if (frame.planes[0].data[0] < 128) count++;
 * }
 * console.log(count); // 15
 * ```
 */
export async function* frames(input: Input, options: ReadOptions = {}): AsyncGenerator<Frame, void, undefined> {
  await using reader = new Reader("video", options);
  await reader.open(input);
  const endSeconds = (options.endSeconds ?? Infinity) - SAME_MOMENT_SECONDS;
  while (true) {
    using frame = await reader.next(takeFrame);
    if (!frame || frame.positionSeconds >= endSeconds) return;
    reader.checkLimit(frame.positionSeconds);
    yield frame;
  }
}

/** Which picture to take, and how large. */
export interface FrameAtOptions extends Omit<ReadOptions, "startSeconds" | "endSeconds">, ImageOptions {}

/**
 * The picture that shows at a position, as RGBA or PNG. Beyond the end, that is the last one.
 *
 * @example
 * ```ts
 * import { frameAt } from "bioscope";
 *
 * const image = await frameAt("movie.mp4", 0.5, { width: 160 });
 * console.log(image.width, image.height, image.data.length); // 160 90 57600
 * await Deno.writeFile("poster.png", await image.toPng());
 * ```
 */
export async function frameAt(input: Input, seconds: number, options: FrameAtOptions = {}): Promise<Image> {
  await using reader = new Reader("video", { ...options, startSeconds: seconds, endSeconds: undefined });
  await reader.open(input);
  // A picture stream that gives no frame at all makes the reader throw.
  using frame = (await reader.next(takeFrame))!;
  reader.checkLimit(frame.positionSeconds);
  return await toImage(frame, options);
}
