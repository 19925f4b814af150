import type { Clock } from "../sync/clock.ts";

/** The shape of sound. Samples are always interleaved 32-bit floats, in WAV's channel order. */
export interface AudioFormat {
  /** Samples a second, in each channel. */
  readonly sampleRate: number;
  /** The number of channels. */
  readonly channels: number;
}

/** Plays samples from a queue of its own. How fast that queue drains is the playback's master clock. */
export interface AudioOutput {
  /** The name in messages. */
  readonly name?: string;
  /**
   * Gets ready, paused, for media of this format, and returns the format that it wants; the engine resamples and mixes
   * to that. If it throws, the picture goes on without sound. An output kept for another playback is opened again.
   */
  open(format: AudioFormat, clock: Clock): AudioFormat | Promise<AudioFormat>;
  /** Adds samples to the queue, without waiting. The array is lent until the call returns. */
  write(samples: Float32Array): void;
  /** Seconds until the last sample written is heard, the device's latency included; 0 once it has been. */
  delaySeconds(): number;
  /** Starts or stops draining the queue. */
  setPlaying(playing: boolean): void;
  /** Drops what has not been heard. */
  flush(): void;
  /** Frees what it holds. */
  dispose?(): void | Promise<void>;
}
