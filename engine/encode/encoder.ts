import {
  av,
  Codec,
  CodecContext,
  type FormatContext,
  type Frame as AvFrame,
  type Packet,
  type Stream,
} from "../ffmpeg/av.ts";
import { check, framePool, packetPool, ratio } from "../ffmpeg/calls.ts";
import { FilterChain } from "../filter/filter-chain.ts";
import type { Kind } from "../demux/packet.ts";

const AAC_FRAME_SAMPLES = 1024;

/** Where an encoder's stream goes. */
export interface Muxer {
  readonly context: FormatContext;
  write(packet: Packet): void;
}

/** What to encode, and how. */
export interface EncoderRecipe {
  kind: Kind;
  /** As for a `FilterChain`. */
  filters: string;
  input?: string;
  /** The encoder's options, as `ffmpeg` names them. */
  options: Record<string, string>;
}

/** One stream of H.264 or AAC: its filters, its encoder, and its place in the file. */
export class Encoder implements Disposable {
  /** The time of the last frame encoded, or Infinity once finished. */
  seconds = 0;
  readonly chain: FilterChain;
  readonly #encoder = new CodecContext();
  readonly stream: Stream;

  constructor(private readonly muxer: Muxer, { kind, filters, input, options }: EncoderRecipe) {
    const video = kind === "video";
    const last = video
      ? "scale=out_color_matrix=bt709:out_range=tv,format=yuv420p"
      : `aformat=sample_fmts=fltp,asetnsamples=${AAC_FRAME_SAMPLES}:p=0`;
    const { sink } = this.chain = new FilterChain(kind, `${filters},${last}`, input);
    const codec = Codec.findEncoder(video ? av.AV_CODEC_ID_H264 : av.AV_CODEC_ID_AAC)!;
    const encoder = this.#encoder;
    encoder.allocContext3(codec);
    Object.assign(
      encoder,
      { timeBase: sink.buffersinkGetTimeBase() },
      video
        ? {
          width: sink.buffersinkGetWidth(),
          height: sink.buffersinkGetHeight(),
          pixelFormat: av.AV_PIX_FMT_YUV420P,
          framerate: sink.buffersinkGetFrameRate(),
          colorSpace: av.AVCOL_SPC_BT709,
        }
        : {
          sampleRate: sink.buffersinkGetSampleRate(),
          sampleFormat: av.AV_SAMPLE_FMT_FLTP,
          channelLayout: sink.buffersinkGetChannelLayout(),
        },
    );
    encoder.setFlags(av.AV_CODEC_FLAG_GLOBAL_HEADER, av.AV_CODEC_FLAG_BITEXACT);
    // Not as a `Dictionary`: `open2Sync` frees that, and leaves its wrapper to free it again.
    for (const [name, value] of Object.entries(options)) check(encoder.setOption(name, value), `set ${name}`);
    check(encoder.open2Sync(codec, null), `start the ${kind} encoder`);
    this.stream = muxer.context.newStream(null);
    this.stream.codecpar.fromContext(encoder);
    this.stream.timeBase = encoder.timeBase;
  }

  /** Encodes the next frame that the filters have ready, and tells whether there was one. */
  async advance(): Promise<boolean> {
    const frame = await this.chain.pull();
    if (!frame) return false;
    this.seconds = Number(frame.pts) * ratio(this.#encoder.timeBase)!;
    frame.pictType = av.AV_PICTURE_TYPE_NONE;
    await this.#encode(frame).finally(() => framePool.give(frame));
    return true;
  }

  /** Writes what the encoder still holds. */
  finish(): Promise<void> {
    this.seconds = Infinity;
    return this.#encode(null);
  }

  [Symbol.dispose](): void {
    this.#encoder.freeContext();
    this.chain[Symbol.dispose]();
  }

  async #encode(frame: AvFrame | null): Promise<void> {
    const { timeBase, framerate } = this.#encoder;
    check(await this.#encoder.sendFrame(frame), "encode a frame");
    const packet = packetPool.take();
    try {
      while (this.#encoder.receivePacketSync(packet) >= 0) {
        packet.duration ||= BigInt(Math.round(1 / (ratio(framerate) ?? Infinity) / ratio(timeBase)!) || 1);
        packet.rescaleTs(timeBase, this.stream.timeBase);
        packet.streamIndex = this.stream.index;
        this.muxer.write(packet);
      }
    } finally {
      packetPool.give(packet);
    }
  }
}
