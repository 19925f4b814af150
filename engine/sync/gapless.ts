import type { AudioFormat } from "../output/audio-output.ts";

/** What playbacks in a row share, so that an album's sound runs on with no gap between two titles. */
export interface Gapless {
  /** Whether the next title is open already, and is sound alone with this many channels. */
  continues(channels: number): boolean;
  /** Left by a playback that has ended with its last sound still in the output. The next one writes on behind it. */
  tail?: {
    /** What the output was opened with. */
    readonly format: AudioFormat;
    readonly channels: number;
    readonly latencySeconds: number;
  };
}
