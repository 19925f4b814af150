import { setImmediate } from "node:timers/promises";
import type { AudioFormat } from "../output/audio-output.ts";
import type { Frame, VideoFormat } from "../decode/frame.ts";
import type { Chapter } from "../demux/containers/chapters.ts";
import type { StreamInfo } from "../demux/info.ts";
import type { PacketSource } from "../demux/packet-source.ts";
import { CopyFeed, type Feed } from "./copy-feed.ts";
import { chapterList, replaceTags } from "./mp4-chapter-list.ts";
import { av, avChannelLayoutDefault, Dictionary } from "../ffmpeg/av.ts";
import { Encoder } from "./encoder.ts";
import { check, framePool } from "../ffmpeg/calls.ts";
import type { NativeFrame } from "../decode/native-frame.ts";
import { OutputFile } from "./output-file.ts";
import { visibleFormat } from "../ffmpeg/crop.ts";
import { PictureProcessor } from "../filter/picture-processor.ts";

const TICKS_PER_SECOND = 90_000;
const KEY_FRAME_SECONDS = 4;
const STEPS_BETWEEN_PAUSES = 500;
const TURNS = { 0: [], 90: ["transpose=clock"], 180: ["hflip", "vflip"], 270: ["transpose=cclock"] };

/** Pictures to encode. */
export interface PictureJob {
  frames: AsyncIterator<Frame>;
  frameRate: number;
  /** Larger pictures are scaled down to this many. */
  mostPixels: number;
  /**
   * A constant quality, as x264's CRF, or a bit rate in one of two passes. The first pass leaves its notes in files whose
   * names start with `notesPath`.
   */
  rate: { quality: number } | { bitRate: number; pass: 1 | 2; notesPath: string };
}

/** Sound to encode. */
export interface SoundJob {
  samples: AsyncIterator<{ positionSeconds: number; data: Float32Array }>;
  format: AudioFormat;
  bitRate: number;
}

/** A stream of the new file: one to encode, or one to copy. */
export type Track = (PictureJob | SoundJob | { packets: PacketSource; stream: StreamInfo }) & {
  labels?: Pick<StreamInfo, "language" | "title" | "default">;
};

/** What else to write, and whom to tell. */
export interface TranscodeOptions {
  chapters: readonly Chapter[];
  signal: AbortSignal;
  /** Told how far it has come. */
  onSeconds(seconds: number): void;
}

/** `push` gives the encoder its next frame, and is false at the end. */
function encoderFeed(encoder: Encoder, push: () => Promise<boolean>): Feed {
  return {
    stream: encoder.stream,
    get seconds(): number {
      return encoder.seconds;
    },
    async step(): Promise<void> {
      const more = await push();
      if (!more) encoder.chain.push(null);
      while (await encoder.advance());
      if (!more) await encoder.finish();
    },
  };
}

/** The even size, in square pixels and before any turning, that keeps a picture's shape. */
function sizeWithin(
  { width, height, pixelAspect }: VideoFormat,
  mostPixels: number,
): { width: number; height: number } {
  const scale = Math.min(1, Math.sqrt(mostPixels / (width * pixelAspect * height)));
  const even = (side: number): number => Math.max(2, 2 * Math.round(side * scale / 2));
  return { width: even(width * pixelAspect), height: even(height) };
}

async function pictureFeed(job: PictureJob, output: OutputFile, stack: DisposableStack): Promise<Feed> {
  let next = await job.frames.next();
  const { format } = next.value as Frame;
  const { rate } = job;
  const size = sizeWithin(visibleFormat(format), job.mostPixels);
  const conversion = { ...size, pixelFormat: "yuv420p", matrix: "bt709", range: "limited", sdr: true } as const;
  const processor = stack.use(new PictureProcessor({}));
  const encoder = stack.use(
    new Encoder(output, {
      kind: "video",
      input: `video_size=${size.width}x${size.height}:pix_fmt=yuv420p:time_base=1/${TICKS_PER_SECOND}` +
        `:frame_rate=${job.frameRate}:colorspace=bt709:range=tv`,
      filters: [...format.mirrored ? ["hflip"] : [], ...TURNS[format.rotation], "setsar=1"].join(","),
      options: {
        threads: "0",
        g: String(Math.ceil(KEY_FRAME_SECONDS * job.frameRate)),
        ..."quality" in rate
          ? { crf: String(rate.quality), preset: "fast" }
          : { b: String(Math.round(rate.bitRate)), flags: `+pass${rate.pass}`, stats: rate.notesPath },
      },
    }),
  );
  let lastTicks = -1;
  const push = async (): Promise<boolean> => {
    if (next.done) return false;
    const frame = next.value as NativeFrame;
    using scaled = await processor.process(frame, { conversion, next: undefined, behind: false }) ?? frame.clone();
    lastTicks = Math.max(lastTicks + 1, Math.round(frame.positionSeconds * TICKS_PER_SECOND));
    Object.assign(scaled.native, { pts: BigInt(lastTicks), duration: 0n });
    encoder.chain.push(scaled.native);
    next = await job.frames.next();
    return true;
  };
  return encoderFeed(encoder, push);
}

function soundFeed({ samples, format, bitRate }: SoundJob, output: OutputFile, stack: DisposableStack): Feed {
  const { sampleRate, channels } = format;
  const encoder = stack.use(
    new Encoder(output, {
      kind: "audio",
      input: `sample_rate=${sampleRate}:sample_fmt=flt:channel_layout=${channels}c:time_base=1/${sampleRate}`,
      // Gaps become silence, so that the sound stays with its picture.
      filters: "aresample=async=1:first_pts=0",
      options: { b: String(Math.round(bitRate)) },
    }),
  );
  const push = async (): Promise<boolean> => {
    const { done, value } = await samples.next();
    if (done) return false;
    const frame = Object.assign(framePool.take(), {
      format: av.AV_SAMPLE_FMT_FLT,
      sampleRate,
      channelLayout: avChannelLayoutDefault(channels),
      nbSamples: value.data.length / channels,
      pts: BigInt(Math.round(value.positionSeconds * sampleRate)),
    });
    check(frame.getBuffer(0), "make room for sound");
    frame.data![0].set(new Uint8Array(value.data.buffer, value.data.byteOffset, value.data.byteLength));
    encoder.chain.push(frame);
    framePool.give(frame);
    return true;
  };
  return encoderFeed(encoder, push);
}

async function feedOf(track: Track, output: OutputFile, stack: DisposableStack): Promise<Feed> {
  const feed = "packets" in track
    ? new CopyFeed(track.packets, track.stream, output)
    : "frames" in track
    ? await pictureFeed(track, output, stack)
    : soundFeed(track, output, stack);
  const { language, title, default: isDefault = true } = track.labels ?? {};
  using tags = Dictionary.fromObject({ ...language && { language }, ...title && { title } });
  if (language || title) feed.stream.metadata = tags;
  if (isDefault) feed.stream.disposition = av.AV_DISPOSITION_DEFAULT;
  return feed;
}

/** Writes an MP4 file. What it encodes becomes upright, standard-range H.264, or AAC. */
export async function transcode(
  path: string,
  tracks: readonly Track[],
  { chapters, signal, onSeconds }: TranscodeOptions,
): Promise<void> {
  const list = chapters.length > 0 ? chapterList(chapters) : undefined;
  try {
    using stack = new DisposableStack();
    const output = stack.use(new OutputFile(path, "mp4"));
    const feeds: Feed[] = [];
    for (const track of tracks) feeds.push(await feedOf(track, output, stack));
    if (list) output.context.metadata = stack.use(Dictionary.fromObject({ comment: "-".repeat(list.length) }));
    output.start({ movflags: "+faststart" });
    for (let count = 1;; count++) {
      const feed = feeds.reduce((a, b) => b.seconds < a.seconds ? b : a);
      if (feed.seconds === Infinity) break;
      onSeconds(feed.seconds);
      await feed.step();
      if (count % STEPS_BETWEEN_PAUSES === 0) await setImmediate(undefined, { signal });
    }
    output.finish();
  } finally {
    await Promise.all(
      tracks.map((track) =>
        "frames" in track ? track.frames.return?.() : "samples" in track && track.samples.return?.()
      ),
    );
  }
  if (list) replaceTags(path, list);
}
