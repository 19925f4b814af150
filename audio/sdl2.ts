import type { AudioFormat, AudioOutput } from "../engine/output/audio-output.ts";
import { asBioscopeError, BioscopeError } from "../engine/errors.ts";
import { SdlAudioDevice } from "../platform/sdl/audio-device.ts";
import { SdlError } from "../platform/sdl/error.ts";
import { advancePlayHead } from "./play-head.ts";

const STEREO = 2;
/** 5.1 and 7.1. With other counts above two, SDL's speakers are not WAV's, so those are mixed down. */
const SURROUND = [6, 8];

function openDevice(channels: number): SdlAudioDevice {
  try {
    const device = new SdlAudioDevice(channels);
    if (device.channels <= STEREO || SURROUND.includes(device.channels)) return device;
    device[Symbol.dispose]();
    return new SdlAudioDevice(STEREO);
  } catch (error) {
    if (error instanceof SdlError) throw new BioscopeError(error.kind, error.code, error.message);
    throw asBioscopeError(error, "unavailable", "no-audio-device", "The sound device cannot be opened");
  }
}

/**
 * Plays sound on the default device through SDL2. The engine resamples and mixes down to what the device has.
 *
 * @example
 * ```ts
 * import { BioscopeError } from "bioscope";
 * import { Sdl2Audio } from "bioscope/sdl2";
 *
 * try {
 *   using audio = new Sdl2Audio();
 *   console.log(audio.description);
 * } catch (error) {
 *   if (!(error instanceof BioscopeError)) throw error;
 *   console.log(error.message); // Says how to get sound.
 * }
 * ```
 */
export class Sdl2Audio implements AudioOutput, Disposable {
  /** The name in messages. */
  readonly name: string = "sdl2";
  /** The sound system and its format, for people. */
  readonly description: string;
  #device: SdlAudioDevice | undefined;
  #askedChannels = STEREO;
  #playing = false;
  #writtenFrames = 0;
  #heardSeconds = 0;
  #heardAtMs = 0;

  /** Throws a `BioscopeError` of kind `unavailable` without SDL2 or a sound device. */
  constructor() {
    this.#device = openDevice(STEREO);
    this.description = `${this.#device.driver}, ${this.#device.sampleRate} Hz`;
  }

  /** Keeps the device open unless the number of speakers changes, so that titles follow without a click. */
  open(format: AudioFormat): AudioFormat {
    const channels = SURROUND.includes(format.channels) ? format.channels : STEREO;
    if (channels !== this.#askedChannels) this.dispose();
    this.#askedChannels = channels;
    this.#device ??= openDevice(channels);
    this.setPlaying(false);
    this.flush();
    return { sampleRate: this.#device.sampleRate, channels: this.#device.channels };
  }

  /** See {@linkcode AudioOutput.write}. */
  write(samples: Float32Array): void {
    if (!this.#device || samples.length === 0) return;
    // Time spent with nothing to play must not count towards these samples.
    if (this.delaySeconds() === 0) this.flush();
    this.#device.queue(samples);
    this.#writtenFrames += samples.length / this.#device.channels;
  }

  /** See {@linkcode AudioOutput.delaySeconds}. */
  delaySeconds(): number {
    if (!this.#device) return 0;
    const { sampleRate, bufferFrames, queuedFrames } = this.#device;
    const nowMs = performance.now();
    if (this.#playing) {
      this.#heardSeconds = advancePlayHead(this.#heardSeconds, (nowMs - this.#heardAtMs) / 1000, {
        takenSeconds: (this.#writtenFrames - queuedFrames) / sampleRate,
        queuedSeconds: queuedFrames / sampleRate,
        bufferSeconds: bufferFrames / sampleRate,
      });
    }
    this.#heardAtMs = nowMs;
    return this.#writtenFrames / sampleRate - this.#heardSeconds;
  }

  /** See {@linkcode AudioOutput.setPlaying}. */
  setPlaying(playing: boolean): void {
    this.delaySeconds();
    this.#playing = playing;
    this.#device?.setPlaying(playing);
  }

  /** See {@linkcode AudioOutput.flush}. */
  flush(): void {
    this.#device?.clear();
    this.#writtenFrames = 0;
    this.#heardSeconds = 0;
  }

  /** Closes the device. */
  dispose(): void {
    this.#device?.[Symbol.dispose]();
    this.#device = undefined;
  }

  /** The same as `dispose`. */
  [Symbol.dispose](): void {
    this.dispose();
  }
}
