import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import type { PacketFormat } from "../demux/packet-format.ts";
import type { Packet } from "../demux/packet.ts";
import { CodecContext } from "../ffmpeg/av.ts";
import { framePool, packetPool } from "../ffmpeg/calls.ts";
import { safeDecoder } from "../ffmpeg/withheld-decoders.ts";

/** A slice passes if its picture depends on so many last bytes, and fails if not even on the longer tail. */
const END_BYTES = 3;
const TAIL_BYTES = 16;
/** In a smaller slice the tail reaches into what is not encrypted. */
const LEAST_SLICE_BYTES = 40;
/** In a flat picture one change may by chance decode to the same pixels. */
const CHANGES = [0xff, 0x55, 0xaa, 0x0f, 0xf0, 0x33];
/** Noise this long does not pass by chance. */
const CONVINCING_BYTES = 2048;
/** One packet that fails may be damaged, so a verdict takes a lead of two. */
const LEAD = 2;
const MOST_PACKETS_IN_A_RUN = 12;
const MOST_LOOKS = 10;

/** A digest of the pictures that some packets decode to, and how many they are. */
async function decoded(format: PacketFormat, samples: readonly Buffer[]): Promise<{ digest: string; frames: number }> {
  const [context, packet, frame] = [new CodecContext(), packetPool.take(), framePool.take()];
  const [hash, codec] = [createHash("md5"), safeDecoder(format.parameters.codecId)];
  let frames = 0;
  try {
    context.allocContext3(codec);
    context.parametersToContext(format.parameters);
    context.threadCount = 1;
    for (const sample of context.open2Sync(codec, null) < 0 ? [] : [...samples, null]) {
      if (sample) packet.data = sample;
      await context.sendPacket(sample && packet);
      for (; await context.receiveFrame(frame) >= 0; frames++) hash.update(frame.toBuffer());
    }
    return { digest: hash.digest("hex"), frames };
  } finally {
    context.freeContext();
    packetPool.give(packet);
    framePool.give(frame);
  }
}

/** Where the last slice of an HEVC sample's base layer lies, without the padding after it. */
export function lastSlice(sample: Buffer, lengthBytes: number): { start: number; end: number } | undefined {
  let slice: { start: number; end: number } | undefined;
  for (let start = lengthBytes, end; start + 2 <= sample.length; start = end + lengthBytes) {
    end = start + sample.readUIntBE(start - lengthBytes, lengthBytes);
    if (end > sample.length) break;
    const isBaseSlice = sample[start] >> 1 < 32 && (sample.readUInt16BE(start) & 0x1f8) === 0;
    if (isBaseSlice) slice = { start, end };
  }
  while (slice && slice.end - slice.start > 3 && [0, 3].includes(sample[slice.end - 1])) slice.end--;
  return slice;
}

/**
 * FFmpeg's HEVC decoder makes a picture of any bytes. But it reads a true slice exactly to its end, so changing the
 * last bytes changes the picture, and adding more does not. In noise it stops early, or runs over.
 * Gives a score: above zero for a true slice, and below for noise.
 */
async function judgeHevc(format: PacketFormat, run: readonly Buffer[], digest: string): Promise<number> {
  const lengthBytes = ((format.parameters.extradata?.[21] ?? 3) & 3) + 1;
  const sample = run.at(-1)!;
  const { start = 0, end = 0 } = lastSlice(sample, lengthBytes) ?? {};
  if (end - start < LEAST_SLICE_BYTES) return 0;
  const stated = sample.readUIntBE(start - lengthBytes, lengthBytes);
  if (stated + TAIL_BYTES >= 256 ** lengthBytes) return 0;
  const differs = async (changed: Buffer): Promise<boolean> =>
    (await decoded(format, run.with(-1, changed))).digest !== digest;

  const more = Buffer.alloc(TAIL_BYTES, 0xa5);
  const longer = Buffer.concat([sample.subarray(0, start + stated), more, sample.subarray(start + stated)]);
  longer.writeUIntBE(stated + TAIL_BYTES, start - lengthBytes, lengthBytes);
  if (await differs(longer)) return -1;
  const dependsOnLast = async (count: number, masks: readonly number[]): Promise<boolean> => {
    for (const mask of masks) {
      const changed = Buffer.from(sample);
      // A zero could make a start code.
      for (let at = end - count; at < end; at++) changed[at] = changed[at] ^ mask || 1;
      if (await differs(changed)) return true;
    }
    return false;
  };
  if (await dependsOnLast(END_BYTES, CHANGES.slice(0, 2))) return end - start >= CONVINCING_BYTES ? LEAD : 1;
  return await dependsOnLast(TAIL_BYTES, CHANGES) ? 0 : -1;
}

/** Tries a key on the first pictures that it decrypts, for the codecs whose decoders report no errors in noise. */
export class KeyTrial {
  /** The packets from a key frame on. */
  #run: Buffer[] = [];
  #looks = 0;
  #score = 0;
  #over = false;

  /** Takes the next packet, decrypted. True means that the key is wrong. */
  async refutes({ format, key }: Pick<Packet, "format" | "key">, sample: Buffer): Promise<boolean> {
    if (this.#score <= -LEAD) return true;
    if (this.#over || (!key && this.#run.length === 0)) return false;
    if (key) this.#run = [];
    this.#run.push(sample);
    // Each look decodes the whole run, so a packet that is too small to tell anything gets none.
    if (key || sample.length >= LEAST_SLICE_BYTES) {
      this.#looks++;
      const { digest, frames } = await decoded(format, this.#run);
      if (frames === 0) this.#score--;
      else this.#score += format.info.codec === "hevc" ? await judgeHevc(format, this.#run, digest) : LEAD;
    }
    if (this.#run.length === MOST_PACKETS_IN_A_RUN || this.#looks === MOST_LOOKS) {
      // In a still picture, only the key frame is large enough to judge.
      if (this.#score < 0) this.#score = -LEAD;
      this.#run = [];
    }
    this.#over = this.#score >= LEAD || this.#looks === MOST_LOOKS;
    if (this.#over) this.#run = [];
    return this.#score <= -LEAD;
  }
}
