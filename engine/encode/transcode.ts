import type { AudioFormat } from "../output/audio-output.ts";
import type { Frame, VideoFormat } from "../decode/frame.ts";
import { av, avChannelLayoutDefault } from "../ffmpeg/av.ts";
import { Encoder } from "./encoder.ts";
import { check, framePool } from "../ffmpeg/calls.ts";
import type { NativeFrame } from "../decode/native-frame.ts";
import { OutputFile } from "./output-file.ts";
import { PictureProcessor } from "../filter/picture-processor.ts";

const TICKS_PER_SECOND = 90_000;
const KEY_FRAME_SECONDS = 5;
const TURNS = { 0: [], 90: ["transpose=clock"], 180: ["hflip", "vflip"], 270: ["transpose=cclock"] };

/** Pictures to encode, in one of two passes. */
export interface PictureJob {
  frames: AsyncIterator<Frame>;
  frameRate: number;
  bitRate: number;
  /** Larger pictures are scaled down to this many. */
  mostPixels: number;
  pass: 1 | 2;
  /** Where the first pass leaves its notes. The encoder makes further files whose names start with it. */
  notesPath: string;
}

/** Sound to encode. */
export interface SoundJob {
  samples: AsyncIterator<{ positionSeconds: number; data: Float32Array }>;
  format: AudioFormat;
  bitRate: number;
}

/** An encoder, and a way to give it its next frame. That is false at the end. */
interface Feed {
  encoder: Encoder;
  push(): Promise<boolean>;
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
  const size = sizeWithin(format, job.mostPixels);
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
        b: String(Math.round(job.bitRate)),
        g: String(Math.ceil(KEY_FRAME_SECONDS * job.frameRate)),
        flags: `+pass${job.pass}`,
        stats: job.notesPath,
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
  return { encoder, push };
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
  return { encoder, push };
}

/** Writes an MP4 file of upright, standard-range H.264 and AAC. `onSeconds` is told how far it has come. */
export async function transcode(
  path: string,
  { picture, sound }: { picture?: PictureJob; sound?: SoundJob },
  onSeconds: (seconds: number) => void,
): Promise<void> {
  try {
    using stack = new DisposableStack();
    const output = stack.use(new OutputFile(path, "mp4"));
    const feeds = [picture && await pictureFeed(picture, output, stack), sound && soundFeed(sound, output, stack)]
      .filter((feed) => feed !== undefined);
    output.start({ movflags: "+faststart" });
    while (true) {
      const { encoder, push } = feeds.reduce((a, b) => b.encoder.seconds < a.encoder.seconds ? b : a);
      if (encoder.seconds === Infinity) break;
      onSeconds(encoder.seconds);
      const more = await push();
      if (!more) encoder.chain.push(null);
      while (await encoder.advance());
      if (!more) await encoder.finish();
    }
    output.finish();
  } finally {
    await Promise.all([picture?.frames.return?.(), sound?.samples.return?.()]);
  }
}
