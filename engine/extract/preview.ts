import type { Input } from "../source/source.ts";
import { type FrameAtOptions, takeFrame } from "./frames.ts";
import { type Image, toImage } from "./image.ts";
import { Reader } from "./reader.ts";

/** Decoding shares its thread with a playback, which must not lose frames to it. */
const DECODING_BUDGET_MS = 80;

/** A picture at a position, or as near before it as a moment's decoding gets from the key frame. */
export async function previewAt(input: Input, seconds: number, options: FrameAtOptions): Promise<Image | undefined> {
  await using reader = new Reader("video", { ...options, startSeconds: seconds, endSeconds: undefined });
  await reader.select(input);
  const startSeconds = await reader.keyFrameBefore(seconds);
  reader.checkLimit(startSeconds);
  await reader.start(startSeconds);
  let endMs: number | undefined;
  while (true) {
    using frame = await reader.next(takeFrame);
    if (!frame) return undefined;
    reader.checkLimit(frame.positionSeconds);
    endMs ??= performance.now() + DECODING_BUDGET_MS;
    const isThere = frame.positionSeconds + frame.durationSeconds > seconds;
    if (isThere || performance.now() > endMs) return await toImage(frame, options);
  }
}
