/**
 * Sound written to a WAV file.
 *
 * @module
 */
import type { AudioFormat, AudioOutput } from "../engine/output/audio-output.ts";
import { BioscopeError } from "../engine/errors.ts";
import type { Clock } from "../engine/sync/clock.ts";
import { Draft, writeAll, writeError } from "../platform/files/whole-output.ts";
import { SAMPLE_BYTES, wavHeader } from "./wav-header.ts";

/** How a {@linkcode WavAudio} works. */
export interface WavAudioOptions {
  /** The output that plays the sound and keeps time. It is disposed with this one. */
  readonly through: AudioOutput;
  /** Replace an existing file. */
  readonly force?: boolean;
}

const FORMAT_WITHOUT_SOUND = { sampleRate: 48000, channels: 2 };

function toPcm16(samples: Float32Array): Int16Array {
  const pcm = new Int16Array(samples.length);
  for (let at = 0; at < pcm.length; at++) pcm[at] = Math.max(-32768, Math.min(32767, Math.round(samples[at] * 32768)));
  return pcm;
}

/**
 * Writes what is really played, and not what a seek drops, as 16-bit WAV (RF64 past 4 GiB). The file appears, whole,
 * on `dispose`. Opened again for another title, it goes on in its first format.
 *
 * @example
 * ```ts
 * import { NullAudio, VirtualClock } from "bioscope";
 * import { WavAudio } from "bioscope/wav";
 *
 * const path = await Deno.makeTempFile({ suffix: ".wav" });
 * const audio = new WavAudio(path, { through: new NullAudio(), force: true });
 * await audio.open({ sampleRate: 48000, channels: 2 }, new VirtualClock());
 * await audio.dispose();
 * await Deno.remove(path);
 * ```
 */
export class WavAudio implements AudioOutput, AsyncDisposable {
  /** The name in messages. */
  readonly name: string = "wav";
  readonly #inner: AudioOutput;
  readonly #draft: Draft;
  readonly #file: Deno.FsFile;
  #format: AudioFormat | undefined;
  /** Samples go to the file at once. A flush moves this back, over those that were never heard. */
  #dataBytes = 0;
  #flushedAtBytes = 0;
  #failure: BioscopeError | undefined;
  #disposed = false;

  /** Throws at once if the file exists or cannot be made. */
  constructor(path: string, options: WavAudioOptions) {
    this.#inner = options.through;
    this.#draft = new Draft(path, { force: options.force });
    this.#file = this.#draft.createFile();
  }

  /** See {@linkcode AudioOutput.open}. */
  async open(format: AudioFormat, clock: Clock): Promise<AudioFormat> {
    if (this.#disposed) throw new BioscopeError("usage", "disposed", `${this.#draft.target} is already finished.`);
    this.#dropUnheard();
    const opened = await this.#inner.open(this.#format ?? format, clock);
    if (!this.#format) {
      this.#format = opened;
      this.#tryFile(() => writeAll(this.#file, wavHeader(opened, 0)));
    } else if (opened.sampleRate !== this.#format.sampleRate || opened.channels !== this.#format.channels) {
      const message = `${this.#draft.target} cannot go on: the sound device has changed its format.`;
      throw new BioscopeError("failed", "format-changed", message);
    }
    return this.#format;
  }

  /** See {@linkcode AudioOutput.write}. */
  write(samples: Float32Array): void {
    this.#inner.write(samples);
    this.#tryFile(() => writeAll(this.#file, new Uint8Array(toPcm16(samples).buffer)));
    this.#dataBytes += samples.length * SAMPLE_BYTES;
  }

  /** See {@linkcode AudioOutput.delaySeconds}. */
  delaySeconds(): number {
    return this.#inner.delaySeconds();
  }

  /** See {@linkcode AudioOutput.setPlaying}. */
  setPlaying(playing: boolean): void {
    this.#inner.setPlaying(playing);
  }

  /** See {@linkcode AudioOutput.flush}. */
  flush(): void {
    this.#dropUnheard();
    this.#inner.flush();
  }

  /** Finishes the file. If any of it could not be written, this throws and leaves no file. */
  async dispose(): Promise<void> {
    if (this.#disposed) return;
    this.#disposed = true;
    using draft = this.#draft;
    try {
      this.#dropUnheard();
      this.#tryFile(() => {
        const header = wavHeader(this.#format ?? FORMAT_WITHOUT_SOUND, this.#dataBytes);
        this.#file.truncateSync(header.length + this.#dataBytes);
        this.#file.seekSync(0, Deno.SeekMode.Start);
        writeAll(this.#file, header);
        this.#file.syncDataSync();
      });
    } finally {
      this.#file.close();
      await this.#inner.dispose?.();
    }
    if (this.#failure) throw this.#failure;
    draft.commit();
  }

  /** The same as `dispose`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  #dropUnheard(): void {
    if (!this.#format) return;
    const { sampleRate, channels } = this.#format;
    const unheardBytes = Math.round(this.#inner.delaySeconds() * sampleRate) * channels * SAMPLE_BYTES;
    const droppedBytes = Math.min(unheardBytes, this.#dataBytes - this.#flushedAtBytes);
    this.#tryFile(() => this.#file.seekSync(-droppedBytes, Deno.SeekMode.Current));
    this.#flushedAtBytes = this.#dataBytes -= droppedBytes;
  }

  /** A full disc must not stop the sound, so the failure waits for `dispose`. */
  #tryFile(step: () => void): void {
    try {
      if (!this.#failure) step();
    } catch (error) {
      this.#failure = writeError(this.#draft.target, error);
    }
  }
}
