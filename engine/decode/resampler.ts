import type { AudioFormat } from "../output/audio-output.ts";
import { av, avChannelLayoutDefault, Frame as AvFrame, SoftwareResampleContext } from "../ffmpeg/av.ts";
import { check } from "../ffmpeg/calls.ts";

/** Room for what the resampler has held back. */
const SPARE_SAMPLES = 256;
const LEAST_CAPACITY_SAMPLES = 8192;

/** Brings decoded sound, whose format may change at any frame, to one format of interleaved floats. */
export class Resampler {
  #context: SoftwareResampleContext | undefined;
  #inputRate = 1;
  #layoutUnspecified = false;
  readonly #output = new AvFrame();
  /** A view on the output frame, kept because making one is slow. */
  #samples: Float32Array = new Float32Array();

  constructor(readonly format: AudioFormat) {
    this.#output.alloc();
  }

  /** The frame's samples in the output format, or undefined for a frame that cannot be converted. */
  convert(frame: AvFrame): Float32Array | undefined {
    let result = this.#context ? this.#convert(frame) : -1;
    if (result < 0 && this.#configure(frame)) result = this.#convert(frame);
    return result < 0 ? undefined : this.#samples.slice(0, this.#output.nbSamples * this.format.channels);
  }

  /** Whether it holds samples back, as it does to change the rate. */
  get holdsSamples(): boolean {
    return this.#context !== undefined && this.#inputRate !== this.format.sampleRate;
  }

  /** What it has held back, at the end. Without that, an album would click between its titles. */
  drain(): Float32Array {
    this.#output.nbSamples = this.#samples.length / this.format.channels;
    const count = this.#context!.convertFrame(this.#output, null) < 0 ? 0 : this.#output.nbSamples;
    this.reset();
    return this.#samples.slice(0, count * this.format.channels);
  }

  /** Forgets what it has held back. */
  reset(): void {
    this.#context?.free();
    this.#context = undefined;
  }

  close(): void {
    this.reset();
    this.#output.free();
  }

  #convert(frame: AvFrame): number {
    // FFmpeg settles on the usual layout for such frames, and then takes each one for a change.
    if (this.#layoutUnspecified) frame.channelLayout = avChannelLayoutDefault(frame.channels);
    const needed = Math.ceil(frame.nbSamples * this.format.sampleRate / this.#inputRate) + SPARE_SAMPLES;
    if (needed * this.format.channels > this.#samples.length) this.#grow(Math.max(needed, LEAST_CAPACITY_SAMPLES));
    this.#output.nbSamples = this.#samples.length / this.format.channels;
    return this.#context!.convertFrame(this.#output, frame);
  }

  #configure(frame: AvFrame): boolean {
    this.reset();
    this.#inputRate = frame.sampleRate;
    this.#layoutUnspecified = frame.channelLayout.order !== av.AV_CHANNEL_ORDER_NATIVE;
    const context = new SoftwareResampleContext();
    context.allocSetOpts2(
      avChannelLayoutDefault(this.format.channels),
      av.AV_SAMPLE_FMT_FLT,
      this.format.sampleRate,
      this.#layoutUnspecified ? avChannelLayoutDefault(frame.channels) : frame.channelLayout,
      frame.format as av.AVSampleFormat,
      this.#inputRate,
    );
    // Without this, a down-mix to floats may clip.
    context.setOption("rematrix_maxval", "1");
    if (context.init() < 0) context.free();
    else this.#context = context;
    return this.#context !== undefined;
  }

  #grow(capacitySamples: number): void {
    const output = this.#output;
    output.unref();
    output.format = av.AV_SAMPLE_FMT_FLT;
    output.sampleRate = this.format.sampleRate;
    output.channelLayout = avChannelLayoutDefault(this.format.channels);
    output.nbSamples = capacitySamples;
    check(output.getBuffer(0), "make room for sound");
    const [bytes] = output.data!;
    this.#samples = new Float32Array(bytes.buffer, bytes.byteOffset, capacitySamples * this.format.channels);
  }
}
