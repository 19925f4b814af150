// A decoder gives its first frame only once it has taken a packet for each of its threads and for each frame that it may
// reorder. A title's first picture needs just one, so a second decoder takes that one alone, and is drained.
import type { Packet } from "../demux/packet.ts";
import { av, type Frame as AvFrame } from "../ffmpeg/av.ts";
import { framePool } from "../ffmpeg/calls.ts";
import { isDamaged, openDecoder } from "./decoder.ts";

const CODECS = new Set(["h264", "hevc", "vp9"]);
/** Below this, a few frames take no longer than opening a decoder. */
const LEAST_PIXELS = 640_000;

/** Whether a packet's picture would come sooner from a decoder of its own. */
export function isSoonerAlone({ key, seconds, format: { info } }: Packet): boolean {
  return key && seconds !== undefined && CODECS.has(info.codec) && info.width! * info.height! >= LEAST_PIXELS;
}

/** A key packet's frame, from the pool. Undefined if it may need other packets, as a field or a gradual refresh does. */
export async function decodeAlone(name: string, packet: Packet, bitexact: boolean): Promise<AvFrame | undefined> {
  const context = openDecoder(name, packet.format, { bitexact, withinFrames: true });
  const frame = framePool.take();
  try {
    const isDecoded = await context.sendPacket(packet.native) >= 0 && await context.sendPacket(null) >= 0 &&
      await context.receiveFrame(frame) >= 0;
    const isWhole = isDecoded && !isDamaged(frame) && frame.pts === packet.native.pts &&
      (frame.flags & (av.AV_FRAME_FLAG_KEY | av.AV_FRAME_FLAG_INTERLACED)) === av.AV_FRAME_FLAG_KEY;
    return isWhole ? frame : void framePool.give(frame);
  } finally {
    context.freeContext();
  }
}
