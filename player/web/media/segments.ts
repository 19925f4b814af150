/// <reference lib="dom" />
// Wraps packets for `MediaSource`. Mediabunny writes the headers. Its segments end only at key frames, and playback must
// be able to start before a long group of pictures has been read, and to stop within one, so the segments are ours.
import {
  EncodedAudioPacketSource,
  type EncodedPacket,
  EncodedVideoPacketSource,
  Mp4OutputFormat,
  NullTarget,
  Output,
  type OutputFormat,
  WebMOutputFormat,
} from "mediabunny";
import { concatBytes, utf8 } from "../../../engine/util/bytes.ts";
import { type Track, unplayable } from "./demux.ts";

/** A packet on the media element's timeline. */
export interface Sample {
  readonly data: Uint8Array;
  readonly seconds: number;
  readonly durationSeconds: number;
  readonly isKey: boolean;
}

/** Writes one run of a track's samples. */
export interface Segmenter {
  readonly header: Uint8Array[];
  /** The format has no times, so the buffer has to be told where a run starts. */
  readonly untimed?: boolean;
  /** Each call goes on where the one before it ended. */
  segment(samples: readonly Sample[]): Uint8Array[];
}

/** A way to give a track to this browser. */
export interface Packaging {
  readonly type: string;
  start(first: EncodedPacket): Promise<Segmenter>;
}

const [SYNC_SAMPLE, OTHER_SAMPLE] = [0x02000000, 0x01010000];
const BASE_IS_MOOF = 0x020000;
const VERSION_1 = 0x01000000;
/** A data offset, and for each sample its duration, size, flags and composition offset. */
const RUN_FIELDS = 0x000f01;
const ADTS_BYTES = [9, 7];

function words(...values: number[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(4 * values.length));
  values.forEach((value, index) => view.setUint32(4 * index, value));
  return new Uint8Array(view.buffer);
}

const lengthOf = (parts: readonly Uint8Array[]): number => parts.reduce((sum, { length }) => sum + length, 0);
const box = (type: string, ...parts: Uint8Array[]): Uint8Array[] => [words(8 + lengthOf(parts)), utf8(type), ...parts];
/** An EBML element, with a size of four bytes. */
const element = (id: number[], ...parts: Uint8Array[]): Uint8Array[] => [
  Uint8Array.from(id),
  words(0x10000000 | lengthOf(parts)),
  ...parts,
];

/** Writes a file of one packet, for the sake of the header that the format tells of. */
async function writeOne({ input }: Track, first: EncodedPacket, format: OutputFormat): Promise<void> {
  const output = new Output({ format, target: new NullTarget() });
  // Chromium refuses buffers whose headers have different dates.
  output.setMetadataTags({ creationTime: null });
  const packet = first.clone({ timestamp: 0 });
  if (input.isVideoTrack()) {
    const source = new EncodedVideoPacketSource((await input.getCodec())!);
    output.addVideoTrack(source, format.supportsVideoRotationMetadata ? { rotation: await input.getRotation() } : {});
    await output.start();
    await source.add(packet, { decoderConfig: (await input.getDecoderConfig())! });
  } else {
    const source = new EncodedAudioPacketSource((await input.getCodec())!);
    output.addAudioTrack(source);
    await output.start();
    await source.add(packet, { decoderConfig: (await input.getDecoderConfig())! });
  }
  await output.finalize();
}

function timescaleIn(moov: Uint8Array): number {
  const at = moov.findIndex((_, index) => String.fromCharCode(...moov.subarray(index, index + 4)) === "mdhd") + 4;
  return new DataView(moov.buffer, moov.byteOffset).getUint32(at + (moov[at] === 1 ? 20 : 12));
}

async function mp4(track: Track, first: EncodedPacket): Promise<Segmenter> {
  const header: Uint8Array[] = [];
  const keep = (bytes: Uint8Array): number => header.push(bytes.slice());
  await writeOne(track, first, new Mp4OutputFormat({ fastStart: "fragmented", onFtyp: keep, onMoov: keep }));
  const timescale = timescaleIn(header[1]);
  const isAdts = track.info.codec === "aac" && !(await track.input.getDecoderConfig())!.description;
  let [sequence, decodeTime, duration] = [0, NaN, Math.round(timescale / 25)];
  const segment = (samples: readonly Sample[]): Uint8Array[] => {
    // Matroska states no decoding times. Any will do that rise by each sample's duration.
    if (sequence === 0) decodeTime = Math.round(samples[0].seconds * timescale);
    const base = words(VERSION_1, Math.floor(decodeTime / 2 ** 32), decodeTime % 2 ** 32);
    const datas = samples.map(({ data }) => isAdts ? data.subarray(ADTS_BYTES[data[1] & 1]) : data);
    const rows = samples.map(({ seconds, durationSeconds, isKey }, index) => {
      duration = Math.round(durationSeconds * timescale) || duration;
      const offset = Math.round(seconds * timescale) - decodeTime;
      decodeTime += duration;
      return words(duration, datas[index].length, isKey ? SYNC_SAMPLE : OTHER_SAMPLE, offset);
    });
    sequence++;
    const moof = (dataOffset: number): Uint8Array[] => {
      const run = box("trun", words(VERSION_1 | RUN_FIELDS, rows.length, dataOffset), ...rows);
      const traf = box("traf", ...box("tfhd", words(BASE_IS_MOOF, 1)), ...box("tfdt", base), ...run);
      return box("moof", ...box("mfhd", words(0, sequence)), ...traf);
    };
    return [...moof(lengthOf(moof(0)) + 8), ...box("mdat", ...datas)];
  };
  return { header, segment };
}

async function webm(track: Track, first: EncodedPacket): Promise<Segmenter> {
  const header: Uint8Array[] = [];
  const keep = (bytes: Uint8Array): number => header.push(bytes.slice());
  await writeOne(track, first, new WebMOutputFormat({ appendOnly: true, onEbmlHeader: keep, onSegmentHeader: keep }));
  const segment = (samples: readonly Sample[]): Uint8Array[] => {
    const startMs = Math.round(samples[0].seconds * 1000);
    const blocks = samples.flatMap(({ data, seconds, isKey }) => {
      const ms = Math.round(seconds * 1000) - startMs;
      return element([0xa3], Uint8Array.of(0x81, ms >> 8, ms, isKey ? 0x80 : 0), data);
    });
    return element([0x1f, 0x43, 0xb6, 0x75], ...element([0xe7], words(startMs)), ...blocks);
  };
  return { header, segment };
}

const BARE: Segmenter = {
  header: [],
  untimed: true,
  segment: (samples) => [concatBytes(samples.map(({ data }) => data))],
};

/** The first way to wrap a track that a browser takes. It throws if there is none. */
export async function packagingOf(track: Track, isSupported: (type: string) => boolean): Promise<Packaging> {
  const { type: kind, codec } = track.info;
  const parameters = await track.input.getCodecParameterString();
  const ways: (Packaging | false)[] = [
    codec === "mp3" && { type: "audio/mpeg", start: () => Promise.resolve(BARE) },
    !/^(vp8|vorbis)$/.test(codec) &&
    { type: `${kind}/mp4; codecs="${parameters}"`, start: (first) => mp4(track, first) },
    { type: `${kind}/webm; codecs="${parameters}"`, start: (first) => webm(track, first) },
  ];
  const way = parameters && ways.find((one) => one && isSupported(one.type));
  if (way) return way;
  throw unplayable(`this title's ${kind === "video" ? "picture" : "sound"} (${codec})`);
}
