import { Buffer } from "node:buffer";
import type { PacketFormat } from "../../demux/packet-format.ts";
import { type Packet, SAME_MOMENT_SECONDS } from "../../demux/packet.ts";
import { av, type Packet as AvPacket } from "../../ffmpeg/av.ts";
import type { Sample } from "./demux.ts";
import { TICKS_PER_SECOND } from "./formats.ts";

/** A sound decoder needs the packets before a cut to settle. */
const RUN_UP_PACKETS = 2;
const SKIP_SAMPLES_BYTES = 10;

/** The positions that a segment is cut to. */
export interface Cut {
  readonly startSeconds: number;
  readonly endSeconds: number;
  /** The decoder has had what comes before, from another rendition: sound needs no run-up, and is cut by packets. */
  readonly seamless: boolean;
}

function ticks(seconds: number): bigint {
  return BigInt(Math.round(seconds * TICKS_PER_SECOND));
}

function packetOf(sample: Sample, format: PacketFormat, offsetSeconds: number, shown: boolean, cut: Cut): Packet {
  const { native, durationSeconds, encryption } = sample;
  const [seconds, decodeSeconds] = [sample.seconds + offsetSeconds, sample.decodeSeconds + offsetSeconds];
  native.pts = ticks(seconds);
  native.dts = ticks(decodeSeconds);
  native.duration = ticks(durationSeconds);
  const { flags, size: bytes } = native;
  if (!shown) native.flags = (flags | av.AV_PKT_FLAG_DISCARD) as av.AVPacketFlag;
  return {
    native,
    kind: format.info.type === "video" ? "video" : "audio",
    format,
    seconds,
    orderSeconds: shown
      ? decodeSeconds
      : Math.min(Math.max(decodeSeconds, cut.startSeconds - durationSeconds), cut.endSeconds),
    timed: true,
    durationSeconds,
    bytes,
    key: (flags & av.AV_PKT_FLAG_KEY) !== 0,
    encryption,
    skippable: !shown,
  };
}

/** The packets that are needed to show a segment's frames within a cut. The others of them are decoded and not shown. */
export function videoPackets(
  samples: readonly Sample[],
  format: PacketFormat,
  offsetSeconds: number,
  cut: Cut,
): Map<Sample, Packet> {
  const shown = ({ seconds }: Sample): boolean =>
    seconds + offsetSeconds >= cut.startSeconds - SAME_MOMENT_SECONDS &&
    seconds + offsetSeconds < cut.endSeconds - SAME_MOMENT_SECONDS;
  const firstShown = samples.findIndex(shown);
  const key = firstShown > 0
    ? samples.slice(0, firstShown + 1).findLastIndex(({ native }) => native.flags & av.AV_PKT_FLAG_KEY)
    : 0;
  const needed = samples.slice(Math.max(0, key), samples.findLastIndex(shown) + 1);
  return new Map(needed.map((sample) => [sample, packetOf(sample, format, offsetSeconds, shown(sample), cut)]));
}

function skipSamples(native: AvPacket, change: (skip: Buffer) => void): void {
  const skip = native.getSideData(av.AV_PKT_DATA_SKIP_SAMPLES) ?? Buffer.alloc(SKIP_SAMPLES_BYTES);
  change(skip);
  native.addSideData(av.AV_PKT_DATA_SKIP_SAMPLES, skip);
}

/** The packets of a segment's sound, cut to the sample. */
export function audioPackets(
  samples: readonly Sample[],
  format: PacketFormat,
  offsetSeconds: number,
  cut: Cut,
): Map<Sample, Packet> {
  const [fromSeconds, toSeconds] = [cut.startSeconds - offsetSeconds, cut.endSeconds - offsetSeconds];
  const sampleCount = (seconds: number): number => Math.max(0, Math.round(seconds * (format.info.sampleRate ?? 0)));
  const heard = ({ seconds, durationSeconds }: Sample): boolean =>
    seconds + durationSeconds * (cut.seamless ? 0.5 : 1) > fromSeconds + 1e-6 && seconds < toSeconds - 1e-6;
  const [first, last] = [samples.findIndex(heard), samples.findLastIndex(heard)];
  if (first < 0) return new Map();
  // FFmpeg takes each segment for the start of the file, and would cut the encoder's run-up from every one.
  const { native, seconds, durationSeconds } = samples[0];
  if (seconds > durationSeconds / 2 && native.getSideData(av.AV_PKT_DATA_SKIP_SAMPLES)) {
    skipSamples(native, (skip) => skip.writeUInt32LE(0, 0));
  }
  const early = cut.seamless ? 0 : sampleCount(fromSeconds - samples[first].seconds);
  const late = sampleCount(samples[last].seconds + samples[last].durationSeconds - toSeconds);
  if (early > 0) skipSamples(samples[first].native, (skip) => skip.writeUInt32LE(Math.min(early, 2 ** 31 - 1), 0));
  if (late > 0) skipSamples(samples[last].native, (skip) => skip.writeUInt32LE(Math.min(late, 2 ** 31 - 1), 4));
  const needed = samples.slice(Math.max(0, first - (cut.seamless ? 0 : RUN_UP_PACKETS)), last + 1);
  return new Map(needed.map((sample) => [sample, packetOf(sample, format, offsetSeconds, heard(sample), cut)]));
}
