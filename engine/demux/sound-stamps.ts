import type { Packet as AvPacket } from "../ffmpeg/av.ts";
import { SPARSELY_STAMPED } from "./container-traits.ts";
import { adtsHeader, flacHeader, flacRunHeader } from "./frame-headers.ts";
import type { PacketFormat } from "./packet-format.ts";

/** The nearest two sample rates differ by 8%. */
const SAME_RATE_SHARE = 0.05;

/** A packet of a file in which all have the same size and duration. */
export interface Block {
  byte: number;
  bytes: number;
  ticks: number;
}

/** Whether FFmpeg times a seek by a rounded count of bytes a second, and so misses by more the further it goes. */
export function isInBlocks(container: string, codec: string): boolean {
  return (container === "wav" || container === "w64") && /^(adpcm_(ms|ima_)|gsm)/.test(codec);
}

/** Mends the times of sound that FFmpeg has to work out for itself, for one run of packets. */
export class SoundStamps {
  /** The sample rate has changed in a stream that has no timestamps of its own, so FFmpeg's are wrong from here on. */
  retimed = false;

  private constructor(
    private readonly container: string,
    private readonly format: PacketFormat,
    public firstBlock: Block | undefined,
  ) {}

  /** Undefined where nothing needs mending. */
  static for(container: string, format: PacketFormat, firstBlock: Block | undefined): SoundStamps | undefined {
    const { codec } = format.info;
    const adts = codec === "aac" && (container === "aac" || SPARSELY_STAMPED.has(container));
    const needed = adts || container === "flac" || isInBlocks(container, codec);
    return needed ? new SoundStamps(container, format, firstBlock) : undefined;
  }

  /** Stamps a packet anew where that is needed, and gives the duration in its own header, if it has one. */
  mend(native: AvPacket, expectedSeconds: number | undefined): number | undefined {
    const { container, format: { info, tickSeconds, originSeconds } } = this;
    if (isInBlocks(container, info.codec)) {
      const byte = Number(native.pos);
      const first = this.firstBlock ??= { byte, bytes: native.size, ticks: Number(native.duration) };
      native.pts = native.dts = BigInt(Math.round((byte - first.byte) / first.bytes * first.ticks));
      return undefined;
    }
    const read = container !== "flac" ? adtsHeader : native.duration > 0n ? flacHeader : flacRunHeader;
    const header = read(native.data ?? new Uint8Array());
    if (!header) return undefined;
    const seconds = header.samples / header.sampleRate;
    if (SPARSELY_STAMPED.has(container)) return seconds;
    const share = container === "flac"
      ? header.sampleRate * tickSeconds
      : Number(native.duration) * tickSeconds / seconds;
    this.retimed ||= share > 0 && Math.abs(share - 1) > SAME_RATE_SHARE;
    if (this.retimed) {
      native.pts = native.dts = BigInt(Math.round(((expectedSeconds ?? 0) + originSeconds) / tickSeconds));
    }
    return seconds;
  }
}
