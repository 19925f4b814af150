import type { SampleEncryption } from "../../decrypt/cenc.ts";
import type { Container } from "../../demux/container.ts";
import { encryptionReader } from "../../demux/encryption.ts";
import { type StreamInfo, USUAL_FRAME_RATE } from "../../demux/info.ts";
import type { PacketFormat } from "../../demux/packet-format.ts";
import { keyFinder } from "../../demux/sample-keys.ts";
import { describeStream, webmKeyId } from "../../demux/stream-info.ts";
import { BioscopeError } from "../../errors.ts";
import { av, Dictionary, FormatContext, InputFormat, type Packet as AvPacket } from "../../ffmpeg/av.ts";
import { MOST_ERRORS_IN_A_ROW, packetPool, ratio, silenceFfmpeg, toSeconds } from "../../ffmpeg/calls.ts";
import { checkPictureSize } from "../../ffmpeg/video-format.ts";
import { withholdDecoders } from "../../ffmpeg/withheld-decoders.ts";
import type { TimedMetadata } from "../manifest/presentation.ts";
import { codingOf, Formats } from "./formats.ts";
import { id3Frames, timestampOf } from "./id3.ts";
import { emsgMetadata, id3Metadata } from "./metadata.ts";
import { SegmentIo } from "./segment-io.ts";
import { containerOf, type SegmentContainer, splitTags } from "./sniff.ts";

/** MPEG's timestamps have 33 bits. */
export const WRAP_SECONDS: number = 2 ** 33 / 90_000;
const MOST_KNOWN_LAYOUTS = 64;

/** A segment's bytes, in the clear but for their samples. */
export interface SegmentBytes {
  /** What messages call it. */
  readonly name: string;
  readonly header: Uint8Array | undefined;
  readonly bytes: Uint8Array;
  /** Equal for segments that are coded alike. */
  readonly family: string;
}

/** One of a segment's streams. Its `index` is the segment's own. */
export interface SegmentStream {
  readonly info: StreamInfo;
  /** For picture and sound. */
  readonly format: PacketFormat | undefined;
}

/** A packet on the media's own timeline. */
export interface Sample {
  readonly native: AvPacket;
  readonly stream: number;
  readonly seconds: number;
  readonly decodeSeconds: number;
  readonly durationSeconds: number;
  readonly encryption: SampleEncryption | undefined;
}

/** What a segment holds. The caller gives the samples' packets back to the pool. */
export interface SegmentContent {
  readonly streams: readonly SegmentStream[];
  readonly samples: readonly Sample[];
  readonly metadata: readonly TimedMetadata[];
  /** Its timestamps start anew after `WRAP_SECONDS`. Within the segment they do not. */
  readonly wraps: boolean;
  readonly damaged: boolean;
}

interface KnownStream extends SegmentStream {
  /** For packets that state no duration. */
  usualSeconds: number;
}

/** The value that lies a whole number of wraps from a time, and nearest to another. */
export function unwrapped(seconds: number, nearSeconds: number): number {
  return seconds + Math.round((nearSeconds - seconds) / WRAP_SECONDS) * WRAP_SECONDS;
}

/**
 * Takes segments apart, each with a demuxer of its own. Learning how one is coded means decoding some of it, so that is
 * done once for each family. Make one call at a time.
 */
export class SegmentDemuxer {
  readonly formats: Formats = new Formats();
  readonly #io = new SegmentIo();
  readonly #layouts = new Map<string, KnownStream[]>();

  /** `videoIndex` is the number that the picture's stream has in the title. */
  async demux(segment: SegmentBytes, videoIndex = 0): Promise<SegmentContent> {
    const { name, header } = segment;
    const container = containerOf(header ?? segment.bytes);
    const packed = container !== "mov" && container !== "matroska" && container !== "mpegts";
    const { tags, rest } = packed ? splitTags(segment.bytes) : { tags: [], rest: segment.bytes };
    silenceFfmpeg();
    this.#io.load(header ? [header, rest] : [rest]);
    const context = new FormatContext();
    context.allocContext();
    context.pb = this.#io.context;
    try {
      // A segment's index tells of the whole file, and would send FFmpeg to other segments.
      using options = Dictionary.fromObject({
        protocol_whitelist: "none",
        use_mfra_for: "0",
        correct_ts_overflow: "0",
      });
      if (!container || context.openInputSync("segment", InputFormat.findInputFormat(container), options) < 0) {
        throw new BioscopeError("input", "damaged-segment", `${name} is damaged, or its initialization segment is.`);
      }
      const content = await this.#read(context, container, segment, videoIndex);
      if (!packed) return content;
      const seconds = tags.flatMap(id3Frames).map(timestampOf).find((stamp) => stamp !== undefined) ?? 0;
      const told = tags.filter((tag) => id3Frames(tag).some((frame) => timestampOf(frame) === undefined));
      const samples = content.samples.map((sample) => {
        const at = sample.seconds - content.samples[0].seconds + seconds;
        return { ...sample, seconds: at, decodeSeconds: at };
      });
      return { ...content, samples, metadata: told.map((tag) => id3Metadata(tag, seconds)), wraps: true };
    } finally {
      context.closeInputSync();
      this.#io.load([]);
    }
  }

  free(): void {
    this.#io.free();
    this.formats.free();
  }

  async #read(
    context: FormatContext,
    container: SegmentContainer,
    { name, bytes, family }: SegmentBytes,
    videoIndex: number,
  ): Promise<SegmentContent> {
    const keyAt = await keyFinder(this.#io.tap);
    if (keyAt || context.streams.some(webmKeyId)) context.setFlags(av.AVFMT_FLAG_NOPARSE);
    const layout = [family, container, ...context.streams.map(codingOf)].join(" ");
    let known = this.#layouts.get(layout);
    if (!known) {
      for (const { codecpar } of context.streams) checkPictureSize(name, codecpar.width, codecpar.height);
      withholdDecoders(context);
      context.findStreamInfoSync(null);
    }
    const { streams } = context;
    const infos = known?.map(({ info }) => info) ?? streams.map((stream) => describeStream(stream));
    const tracks = infos.slice(0, streams.length).map((info, index) => ({
      tickSeconds: ratio(streams[index].timeBase) ?? 0,
      encryptionOf: encryptionReader({ name, info: { container }, streams, keyAt } as Container, index),
      usualSeconds: known?.[index].usualSeconds ??
        (info.type === "video" ? 1 / (info.frameRate ?? USUAL_FRAME_RATE) : 0),
      nextSeconds: undefined as number | undefined,
    }));
    const [samples, metadata, wraps] = [[] as Sample[], [] as TimedMetadata[], container === "mpegts"];
    let damaged = false;
    let native = packetPool.take();
    try {
      for (let errors = 0; errors < MOST_ERRORS_IN_A_ROW; native.unref()) {
        const result = context.readFrameSync(native);
        if (result === av.AVERROR_EOF) break;
        errors = result < 0 ? errors + 1 : 0;
        damaged ||= result < 0 || (native.flags & av.AV_PKT_FLAG_CORRUPT) !== 0;
        const stream = native.streamIndex;
        const track = result < 0 ? undefined : tracks[stream];
        if (!track) continue;
        const timeOf = (ticks: bigint): number | undefined => {
          const seconds = toSeconds(ticks, track.tickSeconds);
          return wraps && seconds !== undefined ? unwrapped(seconds, samples[0]?.seconds ?? seconds) : seconds;
        };
        const [pts, dts] = [timeOf(native.pts), timeOf(native.dts)];
        const seconds = pts ?? dts ?? track.nextSeconds ?? 0;
        const durationSeconds = Math.max(0, Number(native.duration) * track.tickSeconds) || track.usualSeconds;
        track.usualSeconds ||= durationSeconds;
        track.nextSeconds = seconds + durationSeconds;
        if (infos[stream].codec === "timed_id3") {
          if (native.data) metadata.push(id3Metadata(native.data, seconds));
          continue;
        }
        const encryption = track.encryptionOf?.(native);
        samples.push({ native, stream, seconds, decodeSeconds: dts ?? seconds, durationSeconds, encryption });
        native = packetPool.take();
      }
      known ??= infos.map((info, index) => {
        if (info.type === "video") checkPictureSize(name, info.width!, info.height!);
        const played = info.type === "video" || info.type === "audio";
        const format = played
          ? this.formats.of(streams[index], { ...info, index: info.type === "video" ? videoIndex : index })
          : undefined;
        return { info, format, usualSeconds: tracks[index].usualSeconds };
      });
    } catch (error) {
      for (const sample of samples) packetPool.give(sample.native);
      throw error;
    } finally {
      packetPool.give(native);
    }
    if (this.#layouts.size >= MOST_KNOWN_LAYOUTS) this.#layouts.clear();
    // A stream that this segment happens not to carry has taught nothing.
    if (known.every(({ info, format }) => !format || samples.some(({ stream }) => stream === info.index))) {
      this.#layouts.set(layout, known);
    }
    const firstSeconds = samples.reduce((least, { seconds }) => Math.min(least, seconds), Infinity);
    if (container === "mov") metadata.push(...emsgMetadata(bytes, firstSeconds));
    return { streams: known, samples, metadata, wraps, damaged };
  }
}
