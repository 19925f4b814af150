import type { PacketFormat } from "../demux/packet-format.ts";
import { BioscopeError } from "../errors.ts";
import { av, CodecContext, type Frame as AvFrame } from "../ffmpeg/av.ts";
import { check } from "../ffmpeg/calls.ts";
import { safeDecoder } from "../ffmpeg/withheld-decoders.ts";
import type { Packet } from "../demux/packet.ts";

/** On several threads, these give wrong frames after a seek. */
const UNSAFE_WITH_THREADS = new Set(["theora", "vp3"]);

/** Told about each packet or frame that a decoder has dealt with. */
export type DecodeObserver = (sound: boolean, packet: Pick<Packet, "keyId"> | undefined) => void;

/** Whether the decoder had to make up some of a frame. */
export function isDamaged(native: AvFrame, flags: number = native.flags): boolean {
  return (flags & av.AV_FRAME_FLAG_CORRUPT) !== 0 || native.decodeErrorFlags !== 0;
}

/** Opens FFmpeg's decoder for a format in the media called `name`. Threads that work `withinFrames` hold none back. */
export function openDecoder(
  name: string,
  { info, parameters, timeBase }: PacketFormat,
  { bitexact, threads = 0, withinFrames }: { bitexact: boolean; threads?: number; withinFrames?: boolean },
): CodecContext {
  const what = info.type === "video" ? "picture" : "sound";
  const codec = safeDecoder(parameters.codecId);
  if (!codec) {
    const advice = info.type === "audio" ? " Convert it, or play it without sound." : "";
    const message = `${name} has its ${what} in a codec that cannot be decoded: ${info.codec}.${advice}`;
    throw new BioscopeError("input", "unknown-codec", message);
  }
  const context = new CodecContext();
  context.allocContext3(codec);
  check(context.parametersToContext(parameters), "set up a decoder");
  context.pktTimebase = timeBase;
  context.threadCount = info.type === "video" && !UNSAFE_WITH_THREADS.has(info.codec) ? threads : 1;
  if (withinFrames) context.threadType = av.FF_THREAD_SLICE;
  if (bitexact) context.setFlags(av.AV_CODEC_FLAG_BITEXACT);
  if (context.open2Sync(codec, null) < 0) {
    context.freeContext();
    const message =
      `${name} cannot be played: the description of its ${what} (${info.codec}) is damaged or unsupported.`;
    throw new BioscopeError("input", "undecodable", message);
  }
  return context;
}
