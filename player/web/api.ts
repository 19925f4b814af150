/// <reference lib="dom" />

/**
 * A `<bioscope-player>`. It dispatches each of the player's events on itself, as a `CustomEvent` of the same name whose
 * `detail` is the `PlayerEvent`.
 */
export interface BioscopePlayerElement extends HTMLElement {
  /** The position in seconds, in the title that is open. Setting it seeks. */
  currentTime: number;
  /** That title's length in seconds; NaN until the reel is open. */
  readonly duration: number;
  /** Whether it stands still: not yet started, paused, locked, failed or at its end. */
  readonly paused: boolean;
  /** Whether the last title has ended. */
  readonly ended: boolean;
  /** The amplitude, from 0 to 1. */
  volume: number;
  /** Whether the sound is silenced. */
  muted: boolean;
  /** The speed, from 0.25 to 4. */
  playbackRate: number;
  /** Plays. Where the browser wants a press first, the start screen stays. It rejects if the reel cannot be opened. */
  play(): Promise<void>;
  /** Pauses. */
  pause(): void;
  /** Tries a code, and gives the tracks that it opens. A refusal rejects, with a `code` and a message for the viewer. */
  unlock(code: string, options?: { remember?: boolean }): Promise<number[]>;
}
