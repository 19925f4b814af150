import type { AudioFormat } from "../output/audio-output.ts";
import type { StreamInfo } from "../demux/info.ts";
import { av, type CodecContext, Frame as AvFrame } from "../ffmpeg/av.ts";
import { type DecodeObserver, openDecoder } from "./decoder.ts";
import type { Demuxer } from "../demux/demuxer.ts";
import { ratio, toSeconds } from "../ffmpeg/calls.ts";
import type { Packet } from "../demux/packet.ts";
import { Resampler } from "./resampler.ts";

const MOST_ERRORS_IN_A_ROW = 64;

/** Some decoded sound. */
export interface Sound {
  /** When its first sample is heard, counted from the title's start. */
  readonly positionSeconds: number;
  /** How long it lasts. */
  readonly durationSeconds: number;
  /** Interleaved samples. */
  readonly samples: Float32Array;
}

/** Turns packets into sound. It works on the calling thread: a packet takes well under a millisecond. */
export class AudioDecoder {
  readonly #context: CodecContext;
  readonly #frame = new AvFrame();
  readonly #tickSeconds: number;
  readonly #startSeconds: number;
  #holding = false;
  #resampler: Resampler | undefined;
  #nextSeconds = 0;
  #lastPacket: Packet | undefined;

  constructor(
    demuxer: Demuxer,
    info: StreamInfo,
    private readonly options: { bitexact: boolean; observe: DecodeObserver },
  ) {
    const stream = demuxer.container.streams[info.index];
    this.#context = openDecoder(demuxer.container.name, stream, info, options);
    this.#frame.alloc();
    this.#tickSeconds = ratio(stream.timeBase) ?? 0;
    this.#startSeconds = demuxer.startSeconds;
  }

  /** Takes a packet, or undefined at the end. Call it only when `ready` is false. */
  send(packet: Packet | undefined): void {
    if (packet?.bytes === 0) return;
    this.#lastPacket = packet ?? this.#lastPacket;
    if (this.#context.sendPacketSync(packet?.native ?? null) < 0 && packet) this.options.observe(false, packet);
  }

  /** Whether decoded sound is waiting. */
  ready(): boolean {
    for (let errors = 0; !this.#holding && errors < MOST_ERRORS_IN_A_ROW; errors++) {
      const result = this.#context.receiveFrameSync(this.#frame);
      if (result === av.AVERROR_EAGAIN || result === av.AVERROR_EOF) break;
      this.#holding = result >= 0;
      this.options.observe(this.#holding, this.#lastPacket);
    }
    return this.#holding;
  }

  /** The format of the waiting sound. The container's word for it can be wrong, as with HE-AAC. */
  get format(): AudioFormat {
    return { sampleRate: this.#frame.sampleRate, channels: this.#frame.channels };
  }

  /** Takes the waiting sound in a format. Undefined when it came to nothing. */
  take(format: AudioFormat): Sound | undefined {
    if (this.#resampler?.format !== format) {
      this.#resampler?.close();
      this.#resampler = new Resampler(format);
    }
    this.#holding = false;
    const samples = this.#resampler.convert(this.#frame);
    if (!samples) this.options.observe(false, this.#lastPacket);
    if (!samples?.length) return undefined;
    const stamp = toSeconds(this.#frame.pts, this.#tickSeconds);
    const positionSeconds = stamp === undefined ? this.#nextSeconds : stamp - this.#startSeconds;
    const durationSeconds = samples.length / format.channels / format.sampleRate;
    this.#nextSeconds = positionSeconds + durationSeconds;
    return { positionSeconds, durationSeconds, samples };
  }

  /** Forgets everything, for a seek. */
  reset(): void {
    this.#context.flushBuffers();
    this.#resampler?.reset();
    this.#holding = false;
    this.#nextSeconds = 0;
  }

  close(): void {
    this.#context.freeContext();
    this.#resampler?.close();
    this.#frame.free();
  }
}
