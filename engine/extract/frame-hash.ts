import { createHash } from "node:crypto";
import type { Frame } from "../decode/frame.ts";
import { packedPixels } from "./packed-pixels.ts";

/**
 * The MD5, in hex, of a frame's tightly packed planes: the same as `ffmpeg -f framemd5` prints.
 *
 * @example
 * ```ts
 * import { frameMd5, makeTestClip, Playback, VirtualClock } from "bioscope";
 *
 * const options = { clock: new VirtualClock(), maxFrames: 1 };
 * await using playback = await Playback.open(await makeTestClip(), {
 *   ...options,
 *   onFrame: (frame) => console.log(frameMd5(frame)),
 * });
 * await playback.play();
 * ```
 */
export function frameMd5(frame: Frame): string {
  return createHash("md5").update(packedPixels(frame)).digest("hex");
}
