import type { AudioFormat } from "../output/audio-output.ts";
import { BioscopeError } from "../errors.ts";
import type { Input } from "../source/source.ts";
import { within } from "../util/numbers.ts";
import { Reader, type ReadOptions } from "./reader.ts";

/** What sound to decode, and into which format. What is left out of the format is as the sound starts. */
export interface SamplesOptions extends ReadOptions, Partial<AudioFormat> {}

/** A stretch of decoded sound. It is yours to keep. */
export interface Samples {
  /** The same for every stretch of one iteration. */
  readonly format: AudioFormat;
  /** When its first sample is heard, counted from the title's start. */
  readonly positionSeconds: number;
  /** How long it lasts. */
  readonly durationSeconds: number;
  /** Interleaved 32-bit floats, in WAV's channel order. */
  readonly data: Float32Array;
}

function checkWhole(name: string, value: number | undefined, least: number, most: number): void {
  if (value === undefined || Number.isInteger(within(name, value, least, most))) return;
  throw new BioscopeError("usage", "out-of-range", `${name} must be a whole number; it is ${value}.`);
}

/**
 * Decodes the sound of an input, no faster than it is taken. A start and an end are kept to the sample. Leaving the
 * loop frees the input.
 *
 * @example
 * ```ts
 * import { samples } from "bioscope";
 *
 * let count = 0;
 * for await (const { data } of samples("movie.mp4", { channels: 1, endSeconds: 0.5 })) count += data.length;
 * console.log(count); // 24000
 * ```
 */
export async function* samples(input: Input, options: SamplesOptions = {}): AsyncGenerator<Samples, void, undefined> {
  const { startSeconds, endSeconds = Infinity } = options;
  checkWhole("sampleRate", options.sampleRate, 1000, 768_000);
  checkWhole("channels", options.channels, 1, 8);
  await using reader = new Reader("audio", options);
  await reader.open(input);
  const own = await reader.next((pipeline) => pipeline.soundFormat());
  if (!own) return;
  const { sampleRate = own.sampleRate, channels = own.channels } = options;
  const format = { sampleRate, channels };
  for (let sound; (sound = await reader.next((pipeline) => pipeline.nextSound(format)));) {
    const { positionSeconds, samples: all } = sound;
    const count = all.length / channels;
    const indexAt = (seconds: number): number =>
      Math.max(0, Math.min(count, Math.round((seconds - positionSeconds) * sampleRate)));
    const stopSeconds = Math.min(endSeconds, reader.limitSeconds);
    const [from, to] = [startSeconds ? indexAt(startSeconds) : 0, indexAt(stopSeconds)];
    if (to > from) {
      yield {
        format,
        positionSeconds: positionSeconds + from / sampleRate,
        durationSeconds: (to - from) / sampleRate,
        data: all.subarray(from * channels, to * channels),
      };
    }
    if (to < count) return stopSeconds < endSeconds ? reader.checkLimit(stopSeconds) : undefined;
  }
}
