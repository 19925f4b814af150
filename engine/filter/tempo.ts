import { Buffer } from "node:buffer";
import { framePool } from "../ffmpeg/calls.ts";
import type { AudioFormat } from "../output/audio-output.ts";
import { av, avChannelLayoutDefault, avChannelLayoutDescribe, Frame as AvFrame } from "../ffmpeg/av.ts";
import { FilterChain } from "./filter-chain.ts";

/** Changes the speed of sound and keeps its pitch. */
export class Tempo implements Disposable {
  readonly #chain: FilterChain;

  constructor(private readonly format: AudioFormat, rate: number) {
    const layout = avChannelLayoutDescribe(avChannelLayoutDefault(format.channels));
    // One `atempo` sounds right from half to double speed.
    const filters = rate < 0.5 || rate > 2 ? `atempo=${Math.sqrt(rate)},atempo=${Math.sqrt(rate)}` : `atempo=${rate}`;
    const input = `sample_fmt=flt:sample_rate=${format.sampleRate}:channel_layout=${layout}`;
    this.#chain = new FilterChain("audio", filters, input);
  }

  /** Takes samples, or undefined at the end, and lends `write` those that are ready. */
  process(samples: Float32Array | undefined, write: (samples: Float32Array) => void): void {
    const { sampleRate, channels } = this.format;
    using input = samples &&
      AvFrame.fromAudioBuffer(Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength), {
        nbSamples: samples.length / channels,
        format: av.AV_SAMPLE_FMT_FLT,
        sampleRate,
        channelLayout: avChannelLayoutDefault(channels),
      });
    this.#chain.push(input ?? null);
    for (let frame; (frame = this.#chain.pullSync());) {
      const [bytes] = frame.data!;
      const output = new Float32Array(bytes.buffer, bytes.byteOffset, frame.nbSamples * channels).slice();
      framePool.give(frame);
      write(output);
    }
  }

  [Symbol.dispose](): void {
    this.#chain[Symbol.dispose]();
  }
}
