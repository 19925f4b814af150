import type { Buffer } from "node:buffer";
import type { SampleEncryption } from "../decrypt/cenc.ts";
import { av, type Packet as AvPacket } from "../ffmpeg/av.ts";
import { packetPool } from "../ffmpeg/calls.ts";
import type { PacketFormat } from "./packet-format.ts";

/** No picture is meant to stand longer than this with no sound beside it. */
export const LONGEST_STILL_SECONDS = 300;
/** Timestamps this close are the same moment: containers round them to milliseconds. */
export const SAME_MOMENT_SECONDS = 0.0006;
/** Beyond any real media, and well within FFmpeg's 64-bit timestamps. */
export const FURTHEST_SECONDS = 1e8;

/** The two kinds of stream that are decoded. */
export type Kind = "video" | "audio";
/** Both of them. */
export const KINDS: readonly Kind[] = ["video", "audio"];

/** One unit of coded picture or sound. Times count from the title's start. Its owner releases it. */
export interface Packet {
  readonly native: AvPacket;
  readonly kind: Kind;
  /** The same object for as long as the stream is coded in the same way. */
  readonly format: PacketFormat;
  /** When it is presented, if the container says. */
  readonly seconds: number | undefined;
  /** Its place in decoding order: the container's word for it, or an estimate. */
  readonly orderSeconds: number;
  /** False when the container gave no timestamp at all. */
  readonly timed: boolean;
  /** Sound whose time was only counted on from an earlier packet's. What is decoded tells it better. */
  readonly counted?: boolean;
  readonly durationSeconds: number;
  readonly bytes: number;
  readonly key: boolean;
  /** It lies before a seek's target, so it needs decoding only if others refer to it. */
  skippable: boolean;
  /** How it is encrypted, if it is. */
  readonly encryption?: SampleEncryption;
  /** The Common Encryption key that decrypted it. */
  keyId?: string;
}

/** Frees a packet's bytes. */
export function releasePacket(packet: Packet): void {
  packetPool.give(packet.native);
}

/** Gives a packet other bytes. node-av's setter alone would clear its timestamps, flags and side data. */
export function replaceData(native: AvPacket, data: Buffer): void {
  const { pts, dts, duration, flags, streamIndex } = native;
  const sideData = [av.AV_PKT_DATA_NEW_EXTRADATA, av.AV_PKT_DATA_SKIP_SAMPLES]
    .map((type) => ({ type, bytes: native.getSideData(type) }));
  native.unref();
  Object.assign(native, { data, pts, dts, duration, flags, streamIndex });
  for (const { type, bytes } of sideData) if (bytes) native.addSideData(type, bytes);
}

/** Moves a native packet's timestamps. */
export function shiftTimestamps(native: AvPacket, seconds: number, tickSeconds: number): void {
  const ticks = BigInt(Math.round(seconds / tickSeconds));
  if (ticks === 0n) return;
  if (native.pts !== av.AV_NOPTS_VALUE) native.pts += ticks;
  if (native.dts !== av.AV_NOPTS_VALUE) native.dts += ticks;
}

/** The same packet, so many seconds later in a title and in a format of that title's. It replaces the given one. */
export function movePacket(packet: Packet, seconds: number, format: PacketFormat): Packet {
  shiftTimestamps(packet.native, seconds + format.originSeconds - packet.format.originSeconds, format.tickSeconds);
  return {
    ...packet,
    format,
    seconds: packet.seconds === undefined ? undefined : packet.seconds + seconds,
    orderSeconds: packet.orderSeconds + seconds,
  };
}
