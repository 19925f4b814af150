import type { AudioFormat, AudioOutput } from "../engine/output/audio-output.ts";
import type { Clock } from "../engine/sync/clock.ts";

/** The device that a {@linkcode NullAudio} simulates. By default it is a perfect one. */
export interface NullAudioOptions {
  /** The time from a sample leaving the queue until it is heard. */
  latencySeconds?: number;
  /** How much faster than the clock it plays: 0.001 is 0.1% fast. */
  drift?: number;
  /** Spans in which it plays nothing, counted on the clock from its first opening. They must not overlap. */
  stalls?: readonly { atSeconds: number; durationSeconds: number }[];
  /** The format that it wants. The default is the media's. */
  format?: AudioFormat;
}

/**
 * Plays nothing, and drains its queue as a sound device would.
 *
 * @example
 * ```ts
 * import { makeTestClip, NullAudio, Playback, VirtualClock } from "bioscope";
 *
 * const audio = new NullAudio({ latencySeconds: 0.2, drift: 0.001 });
 * await using playback = await Playback.open(await makeTestClip(), { audio, clock: new VirtualClock() });
 * await playback.play();
 * console.log((await playback.finished).sync.maxOffsetMs < 5); // true
 * ```
 */
export class NullAudio implements AudioOutput {
  /** The name in messages. */
  readonly name: string = "null";
  readonly #options: NullAudioOptions;
  #clock: Clock | undefined;
  #samplesASecond = 1;
  #openedSeconds: number | undefined;
  #playing = false;
  #delaySeconds = 0;
  #drainedToSeconds = 0;

  /** Makes a device. */
  constructor(options: NullAudioOptions = {}) {
    this.#options = options;
  }

  /** See {@linkcode AudioOutput.open}. */
  open(media: AudioFormat, clock: Clock): AudioFormat {
    const format = this.#options.format ?? media;
    this.#clock = clock;
    this.#openedSeconds ??= clock.now();
    this.#samplesASecond = format.sampleRate * format.channels;
    this.#playing = false;
    this.flush();
    return format;
  }

  /** See {@linkcode AudioOutput.write}. */
  write(samples: Float32Array): void {
    const { latencySeconds = 0 } = this.#options;
    this.#delaySeconds = Math.max(this.delaySeconds(), latencySeconds) + samples.length / this.#samplesASecond;
  }

  /** See {@linkcode AudioOutput.delaySeconds}. */
  delaySeconds(): number {
    const { drift = 0, stalls = [] } = this.#options;
    const [from, to] = [this.#drainedToSeconds, (this.#clock?.now() ?? 0) - (this.#openedSeconds ?? 0)];
    this.#drainedToSeconds = to;
    if (!this.#playing) return this.#delaySeconds;
    let seconds = to - from;
    for (const { atSeconds, durationSeconds } of stalls) {
      seconds -= Math.max(0, Math.min(to, atSeconds + durationSeconds) - Math.max(from, atSeconds));
    }
    return this.#delaySeconds = Math.max(0, this.#delaySeconds - Math.max(0, seconds) * (1 + drift));
  }

  /** See {@linkcode AudioOutput.setPlaying}. */
  setPlaying(playing: boolean): void {
    this.delaySeconds();
    this.#playing = playing;
  }

  /** See {@linkcode AudioOutput.flush}. */
  flush(): void {
    this.#delaySeconds = 0;
  }
}
