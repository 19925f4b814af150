import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import type { PacketFormat } from "../demux/packet-format.ts";
import type { Packet } from "../demux/packet.ts";
import { av, CodecContext } from "../ffmpeg/av.ts";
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
/** Noise often passes for a predicted picture, though hardly ever for a key frame. */
const PREDICTED_PICTURE_SCORE = 0.4;
const MOST_PACKETS_IN_A_RUN = 12;
const MOST_LOOKS = 10;

/** What some packets decode to. */
interface Decoded {
  digest: string;
  frames: number;
  errors: number;
}

async function decoded(format: PacketFormat, samples: readonly Buffer[]): Promise<Decoded> {
  const [context, packet, frame] = [new CodecContext(), packetPool.take(), framePool.take()];
  const [hash, codec] = [createHash("md5"), safeDecoder(format.parameters.codecId)];
  let [frames, errors] = [0, 0];
  try {
    context.allocContext3(codec);
    context.parametersToContext(format.parameters);
    context.threadCount = 1;
    for (const sample of context.open2Sync(codec, null) < 0 ? [] : [...samples, null]) {
      if (sample) packet.data = sample;
      if (await context.sendPacket(sample && packet) < 0) errors++;
      let result: number;
      for (; (result = await context.receiveFrame(frame)) >= 0; frames++) {
        if (frame.decodeErrorFlags !== 0) errors++;
        hash.update(frame.toBuffer());
      }
      if (result !== av.AVERROR_EAGAIN && result !== av.AVERROR_EOF) errors++;
    }
    return { digest: hash.update(String(errors)).digest("hex"), frames, errors };
  } finally {
    context.freeContext();
    packetPool.give(packet);
    framePool.give(frame);
  }
}

/** Where the last slice of an H.264 or HEVC sample's base layer lies, without the padding after it. */
export function lastSlice(
  sample: Buffer,
  lengthBytes: number,
  hevc: boolean,
): { start: number; end: number } | undefined {
  let slice: { start: number; end: number } | undefined;
  for (let start = lengthBytes, end; start + 2 <= sample.length; start = end + lengthBytes) {
    end = start + sample.readUIntBE(start - lengthBytes, lengthBytes);
    if (end > sample.length) break;
    const isBaseSlice = hevc
      ? sample[start] >> 1 < 32 && (sample.readUInt16BE(start) & 0x1f8) === 0
      : [1, 5].includes(sample[start] & 31);
    if (isBaseSlice) slice = { start, end };
  }
  while (slice && slice.end - slice.start > 3 && [0, 3].includes(sample[slice.end - 1])) slice.end--;
  return slice;
}

/**
 * FFmpeg makes an HEVC picture of any bytes, and a small H.264 picture of most. But it reads a true slice exactly to its
 * end, so changing the last bytes changes the picture, and adding more does not. In noise it stops early, or runs over.
 * Gives a score: above zero for a true slice, and below for noise.
 */
async function judgeSlice(format: PacketFormat, run: readonly Buffer[], digest: string): Promise<number> {
  const hevc = format.info.codec === "hevc";
  const lengthBytes = ((format.parameters.extradata?.[hevc ? 21 : 4] ?? 3) & 3) + 1;
  const sample = run.at(-1)!;
  const { start = 0, end = 0 } = lastSlice(sample, lengthBytes, hevc) ?? {};
  if (end - start < LEAST_SLICE_BYTES) return 0;
  const stated = sample.readUIntBE(start - lengthBytes, lengthBytes);
  if (stated + TAIL_BYTES >= 256 ** lengthBytes) return 0;
  const differs = async (changed: Buffer): Promise<boolean> =>
    (await decoded(format, run.with(-1, changed))).digest !== digest;

  const more = Buffer.alloc(TAIL_BYTES, 0xa5);
  const longer = Buffer.concat([sample.subarray(0, start + stated), more, sample.subarray(start + stated)]);
  longer.writeUIntBE(stated + TAIL_BYTES, start - lengthBytes, lengthBytes);
  // The H.264 decoder reports running over by itself, and may take added bytes for more of the slice.
  if (hevc && await differs(longer)) return -1;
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

/** Tries a key on the first pictures that it decrypts, before they are shown. Common Encryption has no check of its own. */
export class KeyTrial {
  /** The packets from a key frame on. */
  #run: Buffer[] = [];
  #looks = 0;
  #errors = 0;
  #score = 0;
  #over = false;

  /** Takes the next packet, decrypted. True means that the key is wrong. */
  async refutes({ format, key, encryption }: Packet, sample: Buffer): Promise<boolean> {
    if (this.#score <= -LEAD) return true;
    if (this.#over || (!key && this.#run.length === 0)) return false;
    if (key) [this.#run, this.#errors] = [[], 0];
    this.#run.push(sample);
    const parts = encryption?.subsamples ?? [];
    const secretBytes = parts.length > 0 ? parts.reduce((sum, part) => sum + part.protectedBytes, 0) : sample.length;
    // Each look decodes the whole run, so a packet that is too small to tell anything gets none.
    if (key || secretBytes >= TAIL_BYTES) {
      this.#looks++;
      this.#score += await this.#judge(format, key, secretBytes);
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

  async #judge(format: PacketFormat, key: boolean, secretBytes: number): Promise<number> {
    const { digest, frames, errors } = await decoded(format, this.#run);
    const failed = errors > this.#errors;
    this.#errors = errors;
    // An H.264 stream may start at a recovery point, whose first pictures are not given out.
    if (failed || (frames === 0 && format.info.codec !== "h264")) return -1;
    if (["h264", "hevc"].includes(format.info.codec)) return await judgeSlice(format, this.#run, digest);
    return key && secretBytes >= LEAST_SLICE_BYTES ? LEAD : PREDICTED_PICTURE_SCORE;
  }
}
