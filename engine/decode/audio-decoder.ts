import type { PacketFormat } from "../demux/packet-format.ts";
import { MOST_ERRORS_IN_A_ROW } from "../ffmpeg/calls.ts";
import type { AudioFormat } from "../output/audio-output.ts";
import { av, type CodecContext, Frame as AvFrame } from "../ffmpeg/av.ts";
import { type DecodeObserver, openDecoder } from "./decoder.ts";
import type { Packet } from "../demux/packet.ts";
import { Resampler } from "./resampler.ts";

/** Decoders that a flush leaves as good as new. That is quicker than opening another. */
const FLUSHED = /^(aac|e?ac3|flac|mp3|vorbis|pcm_[fsu].*)$/;

/** Some decoded sound. */
export interface Sound {
  /** When its first sample is heard, counted from the title's start. */
  readonly positionSeconds: number;
  /** How long it lasts. */
  readonly durationSeconds: number;
  /** Interleaved samples. */
  readonly samples: Float32Array;
}

/** Turns packets into sound, through any change of their format. It works on the calling thread: a packet takes well under a millisecond. */
export class AudioDecoder {
  #decoder: { context: CodecContext; coding: PacketFormat };
  /** After a change of format, the new one's. It takes over once the old one has given all its sound. */
  #successor: { context: CodecContext; coding: PacketFormat } | undefined;
  readonly #frame = new AvFrame();
  #holding = false;
  /** All that is left is what the resampler holds. */
  #draining = false;
  #resampler: Resampler | undefined;
  /** Where the sound so far ends; undefined before any. */
  #nextSeconds: number | undefined;
  /** It has had packets, and is not as it was when opened. */
  #used = false;
  /** A seek has come since. A flush would not do: it loses Musepack's start and Opus's pre-skip, and leaves state behind. */
  #stale = false;
  #lastPacket: Packet | undefined;

  constructor(
    private readonly name: string,
    coding: PacketFormat,
    private readonly options: { bitexact: boolean; observe: DecodeObserver },
  ) {
    this.#decoder = { context: openDecoder(name, coding, options), coding };
    this.#frame.alloc();
  }

  /** Takes a packet, or undefined at the end. Call it only when `ready` is false. */
  send(packet: Packet | undefined): void {
    if (packet?.bytes === 0 || (!packet && this.#stale)) return;
    this.#lastPacket = packet ?? this.#lastPacket;
    this.#used = true;
    if (packet && this.#stale) {
      this.#successor = { context: openDecoder(this.name, packet.format, this.options), coding: packet.format };
      this.#handOver();
      this.#stale = false;
    } else if (packet && packet.format !== this.#decoder.coding) {
      this.#successor = { context: openDecoder(this.name, packet.format, this.options), coding: packet.format };
      this.#decoder.context.sendPacketSync(null);
    }
    const { context } = this.#successor ?? this.#decoder;
    if (context.sendPacketSync(packet?.native ?? null) < 0 && packet) this.options.observe(false, packet);
  }

  /** Whether decoded sound is waiting. */
  ready(): boolean {
    if (this.#stale) return false;
    for (let errors = 0; !this.#holding && errors < MOST_ERRORS_IN_A_ROW; errors++) {
      const result = this.#decoder.context.receiveFrameSync(this.#frame);
      if (result === av.AVERROR_EOF && this.#handOver()) continue;
      if (result === av.AVERROR_EOF && this.#resampler?.holdsSamples) return this.#draining = true;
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
    if (this.#draining) return this.#drain(format);
    if (this.#resampler?.format !== format) {
      this.#resampler?.close();
      this.#resampler = new Resampler(format);
    }
    this.#holding = false;
    const samples = this.#resampler.convert(this.#frame);
    if (!samples) this.options.observe(false, this.#lastPacket);
    if (!samples?.length) return undefined;
    const { coding } = this.#decoder;
    const stated = coding.positionOf(this.#frame.pts);
    const seconds = (this.#lastPacket?.counted ? this.#nextSeconds ?? stated : stated ?? this.#nextSeconds) ?? 0;
    const { sampleRate, channels } = format;
    const count = samples.length / channels;
    this.#nextSeconds = seconds + this.#frame.nbSamples / this.#frame.sampleRate;
    const indexAt = (at: number): number => Math.max(0, Math.min(count, Math.round((at - seconds) * sampleRate)));
    const [from, to] = [indexAt(coding.window.startSeconds), indexAt(coding.window.endSeconds)];
    if (to <= from) return undefined;
    return {
      positionSeconds: seconds + from / sampleRate,
      durationSeconds: (to - from) / sampleRate,
      samples: to - from === count ? samples : samples.subarray(from * channels, to * channels),
    };
  }

  /** Forgets everything, for a seek. */
  reset(): void {
    this.#handOver();
    this.#stale = this.#used && !FLUSHED.test(this.#decoder.coding.info.codec);
    if (this.#used && !this.#stale) this.#decoder.context.flushBuffers();
    this.#resampler?.reset();
    this.#holding = this.#draining = false;
    this.#nextSeconds = undefined;
  }

  close(): void {
    this.#handOver();
    this.#decoder.context.freeContext();
    this.#resampler?.close();
    this.#frame.free();
  }

  #drain(format: AudioFormat): Sound | undefined {
    this.#draining = false;
    const samples = this.#resampler!.drain();
    const [durationSeconds, endSeconds] = [samples.length / format.channels / format.sampleRate, this.#nextSeconds];
    if (this.#resampler!.format !== format || durationSeconds === 0 || endSeconds === undefined) return undefined;
    const positionSeconds = endSeconds - durationSeconds;
    return positionSeconds < this.#decoder.coding.window.endSeconds
      ? { positionSeconds, durationSeconds, samples }
      : undefined;
  }

  #handOver(): boolean {
    if (!this.#successor) return false;
    this.#decoder.context.freeContext();
    [this.#decoder, this.#successor] = [this.#successor, undefined];
    return true;
  }
}
