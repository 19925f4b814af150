import { BioscopeError } from "../errors.ts";
import { within } from "../util/numbers.ts";

/** What a test clip looks and sounds like. */
export interface TestClipOptions {
  /** Its length. The default is 2. */
  seconds?: number;
  /** In pixels, rounded down to even. The default is 320. */
  width?: number;
  /** In pixels, rounded down to even. The default is 180. */
  height?: number;
  /** Frames a second, with a key frame each second. The default is 30; 0 gives no picture. */
  frameRate?: number;
  /** The pitch of its tone. The default is 440; 0 gives no sound. */
  toneHz?: number;
}

/**
 * Makes an MP4 file in memory: a moving test picture in which every frame differs, and a tone.
 *
 * @example
 * ```ts
 * import { makeTestClip, probe } from "bioscope";
 *
 * const clip = await makeTestClip({ seconds: 1, toneHz: 0 });
 * console.log((await probe(clip)).streams[0].codec); // "h264"
 * ```
 */
export async function makeTestClip(options: TestClipOptions = {}): Promise<Uint8Array> {
  const seconds = within("seconds", options.seconds ?? 2, 0.01, 86_400);
  const even = (name: string, pixels: number): number => within(name, pixels, 16, 8192) & ~1;
  const size = `${even("width", options.width ?? 320)}x${even("height", options.height ?? 180)}`;
  const frameRate = within("frameRate", options.frameRate ?? 30, 0, 240);
  const toneHz = within("toneHz", options.toneHz ?? 440, 0, 20_000);
  if (!frameRate && !toneHz) throw new BioscopeError("usage", "out-of-range", "A clip needs a picture or a tone.");
  const { synthesize } = await import("./synthesize.ts");
  return synthesize({
    video: frameRate ? `testsrc2=size=${size}:rate=${frameRate}:duration=${seconds}` : undefined,
    audio: toneHz ? `sine=${toneHz}:sample_rate=48000:duration=${seconds},aformat=channel_layouts=stereo` : undefined,
    keyInterval: Math.ceil(frameRate),
  });
}
