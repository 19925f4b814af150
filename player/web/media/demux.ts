/// <reference lib="dom" />
import {
  ADTS,
  type EncodedPacket,
  EncodedPacketSink,
  FLAC,
  Input,
  type InputAudioTrack,
  type InputFormat,
  type InputVideoTrack,
  MATROSKA,
  MP3,
  MP4,
  OGG,
  QTFF,
  Source,
  WEBM,
} from "mediabunny";
import type { MediaInfo, StreamInfo } from "../../../engine/demux/info.ts";
import { BioscopeError } from "../../../engine/errors.ts";
import type { TitleReader } from "./title-reader.ts";

/** With FFmpeg's names, which the player's screens show on every platform. */
const CONTAINERS = new Map<InputFormat, string>([
  [MP4, "mov"],
  [QTFF, "mov"],
  [MATROSKA, "matroska"],
  [WEBM, "matroska"],
  [OGG, "ogg"],
  [FLAC, "flac"],
  [MP3, "mp3"],
  [ADTS, "aac"],
]);

/** The error for media that this browser does not play. */
export function unplayable(what: string, cause?: unknown): BioscopeError {
  const message = `This browser cannot play ${what}. Try a current Chrome, Edge, Firefox or Safari, ` +
    "or ask the publisher for a version for browsers.";
  return new BioscopeError("unavailable", "browser-lacks", message, { cause });
}

/**
 * Mediabunny's `CustomSource` also reads what lies between two nearby reads, which here may be locked, or cost a key.
 * So this fills the members that all its sources have. They are not public, and hold for the version that is pinned.
 */
class ExactSource extends Source {
  constructor(private readonly reader: TitleReader) {
    super();
  }

  _getFileSize(): number {
    return this.reader.size;
  }

  async _read(offset: number, end: number): Promise<{ bytes: Uint8Array; view: DataView; offset: number }> {
    const bytes = await this.reader.read(offset, end);
    return { bytes, view: new DataView(bytes.buffer), offset };
  }

  _dispose(): void {}
}

/** One picture or sound of a title. */
export class Track {
  readonly #sink: EncodedPacketSink;

  constructor(
    readonly input: InputVideoTrack | InputAudioTrack,
    readonly info: StreamInfo,
    private readonly reader: TitleReader,
  ) {
    this.#sink = new EncodedPacketSink(input);
  }

  /** The packet from which to decode, to reach a time. */
  async keyPacket(seconds: number): Promise<EncodedPacket | null> {
    return this.#genuine(await this.#sink.getKeyPacket(seconds) ?? await this.#sink.getFirstKeyPacket());
  }

  async after(packet: EncodedPacket): Promise<EncodedPacket | null> {
    return this.#genuine(await this.#sink.getNextPacket(packet));
  }

  /** The times of the frame that shows at a time. */
  frameAt(seconds: number): Promise<EncodedPacket | null> {
    return this.#sink.getPacket(seconds, { metadataOnly: true });
  }

  #genuine(packet: EncodedPacket | null): EncodedPacket | null {
    const { padded } = this.reader;
    // Matroska's blocks start with a few bytes of their own, which may be all that was free.
    if (padded && (!packet || packet.data.every((byte) => byte === 0))) throw padded;
    return packet;
  }
}

async function streamOf(track: InputVideoTrack | InputAudioTrack, index: number): Promise<StreamInfo> {
  const [codec, language] = [await track.getCodec() ?? await track.getInternalCodecId(), await track.getLanguageCode()];
  return {
    index,
    type: track.isVideoTrack() ? "video" : "audio",
    codec: codec === "avc" ? "h264" : String(codec),
    default: (await track.getDisposition()).default,
    language: language === "und" ? undefined : language,
    title: await track.getName() ?? undefined,
    ...track.isVideoTrack()
      ? {
        width: await track.getCodedWidth(),
        height: await track.getCodedHeight(),
        rotation: await track.getRotation(),
      }
      : { sampleRate: await track.getSampleRate(), channels: await track.getNumberOfChannels() },
  };
}

/** A title's tracks. */
export interface Demuxed {
  readonly info: MediaInfo;
  readonly tracks: readonly Track[];
  /** The packets' time at which the title starts. */
  readonly originSeconds: number;
  /** How long before that start the picture's first packet is. */
  readonly prerollSeconds: number;
}

/** Reads a title's headers. */
export async function demux(reader: TitleReader, durationSeconds: number): Promise<Demuxed> {
  await reader.reopen();
  const input = new Input({ source: new ExactSource(reader), formats: [...CONTAINERS.keys()] });
  try {
    reader.source.probing = true;
    const found = await input.getTracks().finally(() => reader.source.probing = false);
    const inputs = found.filter((track) => track.isVideoTrack() || track.isAudioTrack());
    if (inputs.length === 0) throw new Error("it has neither picture nor sound");
    const streams = await Promise.all(inputs.map(streamOf));
    const starts = await Promise.all(inputs.map((track) => track.getFirstTimestamp()));
    const originSeconds = Math.max(0, Math.min(...starts));
    return {
      info: { container: CONTAINERS.get(await input.getFormat())!, durationSeconds, streams },
      tracks: inputs.map((track, index) => new Track(track, streams[index], reader)),
      originSeconds,
      prerollSeconds: Math.max(0, ...starts.map((start, index) => inputs[index].isVideoTrack() ? -start : 0)),
    };
  } catch (cause) {
    throw cause instanceof BioscopeError ? cause : reader.padded ?? unplayable("this kind of file", cause);
  }
}
