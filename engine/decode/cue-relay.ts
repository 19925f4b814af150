import type { Cue } from "../demux/info.ts";

/** Hands on the cues that are read, and keeps those still to come, for a seek that reads nothing again. */
export class CueRelay {
  readonly listeners: Set<(cue: Cue) => void> = new Set();
  #cues: Cue[] = [];
  #prunedCount = 0;

  /** `playedSeconds` tells how far playback has come at least. */
  constructor(private readonly playedSeconds: () => number) {}

  readonly add = (cue: Cue): void => {
    if (this.#cues.push(cue) > 2 * this.#prunedCount) {
      this.#cues = this.#from(this.playedSeconds());
      this.#prunedCount = this.#cues.length;
    }
    for (const listener of this.listeners) listener(cue);
  };

  /** Hands on again the cues from a position on. */
  repeat(seconds: number, listeners: Iterable<(cue: Cue) => void> = this.listeners): void {
    const cues = this.#from(seconds);
    for (const listener of listeners) cues.forEach((cue) => listener(cue));
  }

  clear(): void {
    [this.#cues, this.#prunedCount] = [[], 0];
  }

  #from(seconds: number): Cue[] {
    return this.#cues.filter((cue) => (cue.endSeconds < Infinity ? cue.endSeconds : cue.startSeconds) >= seconds);
  }
}
