import { defaultStream } from "../demux/info.ts";
import { openPacketSource } from "../demux/open.ts";
import { releasePacket } from "../demux/packet.ts";
import type { Input } from "../source/source.ts";
import { realWork } from "../sync/real-clock.ts";
import { type FrameAtOptions, frames } from "./frames.ts";
import { type Image, toImage } from "./image.ts";

/** Decoding shares its thread with a playback, which must not lose frames to it. */
const DECODING_BUDGET_MS = 80;

async function keyFrameBefore(input: Input, seconds: number, options: FrameAtOptions): Promise<number> {
  const work = realWork(options.signal);
  const source = await openPacketSource(input, { ...options, direct: false, thorough: false }, work);
  try {
    const { streams } = source.info;
    source.select({ video: streams[options.stream ?? -1] ?? defaultStream(streams, "video") });
    let first: number | undefined;
    for await (const packet of source.seek(seconds, work.signal)) {
      first ??= packet.seconds;
      releasePacket(packet);
    }
    return Math.max(0, Math.min(first ?? seconds, seconds));
  } finally {
    await source.close();
  }
}

/**
 * A picture at a position, or as near before it as a moment's decoding gets from the key frame. `input` is called for
 * each opening.
 */
export async function previewAt(
  input: () => Input,
  seconds: number,
  options: FrameAtOptions,
): Promise<Image | undefined> {
  const startSeconds = await keyFrameBefore(input(), seconds, options);
  let endMs: number | undefined;
  for await (const frame of frames(input(), { ...options, startSeconds })) {
    endMs ??= performance.now() + DECODING_BUDGET_MS;
    const isThere = frame.positionSeconds + frame.durationSeconds > seconds;
    if (isThere || performance.now() > endMs) return await toImage(frame, options);
  }
}
