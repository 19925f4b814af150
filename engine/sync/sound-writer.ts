import type { AudioFormat, AudioOutput } from "../output/audio-output.ts";
import type { Sound } from "../decode/audio-decoder.ts";
import { Tempo } from "../filter/tempo.ts";
import { Queue } from "../util/queue.ts";

/** Sound on its way to being heard. Inserted silence is not `decoded`. */
export interface Piece extends Sound {
  readonly decoded: boolean;
}

/** The part of a piece from so many seconds into it, to the sample. */
export function pieceFrom(piece: Piece, seconds: number, { sampleRate, channels }: AudioFormat): Piece {
  const samples = piece.samples.subarray(Math.max(0, Math.round(seconds * sampleRate)) * channels);
  const durationSeconds = samples.length / channels / sampleRate;
  const positionSeconds = piece.positionSeconds + piece.durationSeconds - durationSeconds;
  return { positionSeconds, durationSeconds, samples, decoded: piece.decoded };
}

/** A piece of silence. */
export function silence(positionSeconds: number, seconds: number, { sampleRate, channels }: AudioFormat): Piece {
  const count = Math.max(1, Math.round(seconds * sampleRate));
  const samples = new Float32Array(count * channels);
  return { positionSeconds, durationSeconds: count / sampleRate, samples, decoded: false };
}

/** One unbroken run of sound into an output, at one rate. It knows which position is being heard. */
export class SoundWriter {
  /** The position at which what has been written ends. */
  endSeconds: number | undefined;
  /** The length of what the output has been given, in its own time. */
  writtenSeconds = 0;
  /** Decoded sound heard so far. Its reader takes it off as it counts it. */
  heardSeconds = 0;
  /** Written, and not yet wholly heard. */
  readonly #pieces = new Queue<Piece>();
  /** The length of the pieces before those, in the media's time. */
  #passedSeconds = 0;
  #tempo: Tempo | undefined;
  #scratch = new Float32Array();

  constructor(
    private readonly output: AudioOutput,
    private readonly format: AudioFormat,
    private readonly rate: number,
    private readonly gain: () => number,
  ) {
    this.#tempo = rate === 1 ? undefined : new Tempo(format, rate);
  }

  write(piece: Piece): void {
    this.#pieces.push(piece);
    this.endSeconds = piece.positionSeconds + piece.durationSeconds;
    if (this.#tempo) this.#tempo.process(piece.samples, this.#emit);
    else this.#emit(piece.samples);
  }

  /** Writes what the change of speed still holds back. Nothing may be written after it. */
  finish(): void {
    using tempo = this.#tempo;
    this.#tempo = undefined;
    tempo?.process(undefined, this.#emit);
  }

  /** The position being heard, given the output's delay. Before the first sample is heard, it lies before that. */
  position(delaySeconds: number): number | undefined {
    const intoSeconds = this.#advance(delaySeconds);
    const first = this.#pieces.first;
    return first && first.positionSeconds + intoSeconds;
  }

  /** Ends the run, and gives back what has not been heard. */
  close(delaySeconds: number): Piece[] {
    this.#tempo?.[Symbol.dispose]();
    // With no delay left, even what the change of speed rounded away counts as heard.
    const intoSeconds = delaySeconds > 0 ? this.#advance(delaySeconds) : Infinity;
    const [first, ...rest] = this.#pieces.clear();
    if (!first) return [];
    if (intoSeconds === Infinity) {
      for (const piece of [first, ...rest]) if (piece.decoded) this.heardSeconds += piece.durationSeconds;
      return [];
    }
    const unheard = pieceFrom(first, intoSeconds, this.format);
    if (first.decoded) this.heardSeconds += first.durationSeconds - unheard.durationSeconds;
    return [unheard, ...rest];
  }

  /** Lets go of the pieces that have been heard, and tells how far into the next one the sound is. */
  #advance(delaySeconds: number): number {
    let intoSeconds = (this.writtenSeconds - delaySeconds) * this.rate - this.#passedSeconds;
    while (this.#pieces.length > 1 && intoSeconds >= this.#pieces.first!.durationSeconds) {
      const { durationSeconds, decoded } = this.#pieces.shift()!;
      intoSeconds -= durationSeconds;
      this.#passedSeconds += durationSeconds;
      if (decoded) this.heardSeconds += durationSeconds;
    }
    return intoSeconds;
  }

  readonly #emit = (samples: Float32Array): void => {
    const gain = this.gain();
    if (gain !== 1) {
      if (this.#scratch.length < samples.length) this.#scratch = new Float32Array(samples.length);
      for (let index = 0; index < samples.length; index++) this.#scratch[index] = samples[index] * gain;
    }
    this.output.write(gain === 1 ? samples : this.#scratch.subarray(0, samples.length));
    this.writtenSeconds += samples.length / this.format.channels / this.format.sampleRate;
  };
}
