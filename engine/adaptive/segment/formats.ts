import type { StreamInfo } from "../../demux/info.ts";
import { PacketFormat } from "../../demux/packet-format.ts";
import { av, FormatContext, Rational, type Stream } from "../../ffmpeg/av.ts";

/** All of a stream's packets are timed in these ticks, which every usual frame rate and sample rate divides. */
export const TICKS_PER_SECOND = 705_600_000;

/** What a decoder is opened with, as text. */
export function codingOf({ codecpar }: Stream): string {
  const { codecId, width, height, sampleRate, channels, extradata } = codecpar;
  return [codecId, width, height, sampleRate, channels, extradata?.toString("base64")].join();
}

/** Keeps one format for each way of coding, so that a decoder goes on from one segment to the next. */
export class Formats {
  readonly #formats = new Map<string, PacketFormat>();

  /** Call it once the stream's packets have been read: it changes the stream's time base. */
  of(stream: Stream, info: StreamInfo): PacketFormat {
    const key = [codingOf(stream), info.index, info.pixelAspect, info.rotation].join();
    stream.timeBase = new Rational(1, TICKS_PER_SECOND);
    const format = this.#formats.get(key) ?? new PacketFormat(stream, info, 0);
    this.#formats.set(key, format);
    return format;
  }

  /** A format to open a decoder with before any of a stream has been fetched. Its first packet brings the real one. */
  placeholder(info: StreamInfo): PacketFormat {
    const context = new FormatContext();
    context.allocContext();
    try {
      const stream = context.newStream(null);
      const video = info.type === "video";
      stream.codecpar.codecType = video ? av.AVMEDIA_TYPE_VIDEO : av.AVMEDIA_TYPE_AUDIO;
      stream.codecpar.codecId = video ? av.AV_CODEC_ID_H264 : av.AV_CODEC_ID_AAC;
      return this.of(stream, info);
    } finally {
      context.freeContext();
    }
  }

  free(): void {
    this.#formats.forEach((format) => format.free());
    this.#formats.clear();
  }
}
