import type { AudioOutput } from "../output/audio-output.ts";
import type { DecodeOptions } from "../decode/pipeline.ts";
import { within } from "../util/numbers.ts";
import type { Gapless } from "../sync/gapless.ts";
import type { Clock } from "../sync/clock.ts";
import type { PresentOptions } from "../sync/picture-feed.ts";
import type { Statistics } from "./statistics.ts";

/** The slowest and fastest playback rates. */
export const RATE_LIMITS = [0.25, 4] as const;

/** How to play. Everything is optional. */
export interface PlaybackOptions extends DecodeOptions, PresentOptions {
  /** Plays the sound. Without one, no sound is decoded. */
  audio?: AudioOutput;
  /** The default is a `RealClock`. */
  clock?: Clock;
  /** Start with the frame that shows at this position. */
  startSeconds?: number;
  /** From 0.25 to 4. */
  playbackRate?: number;
  /** From 0 to 1. */
  volume?: number;
  /** Start muted. */
  muted?: boolean;
  /** Start again at the end. */
  loop?: boolean;
  /** Leave the renderer and audio output undisposed, for another playback to use. */
  keepOutputs?: boolean;
  /** Aborting it makes `open` reject, or disposes the playback. */
  signal?: AbortSignal;
}

/** What playbacks in a row share, as those of a player do. */
export interface Series {
  /** For one report over all of them. */
  readonly statistics: Statistics;
  /** Work to do once the first frame shows, before the clock runs. It never rejects. */
  beforeClock?(): Promise<unknown> | undefined;
  /** For sound that runs on from one playback into the next. */
  readonly gapless?: Gapless;
}

/** Throws for a number out of its range. */
export function checkOptions(options: PlaybackOptions): void {
  const { startSeconds = 0, playbackRate = 1, volume = 1, maxFrames = 1, bufferSeconds = 1, bufferBytes = 1 } = options;
  within("startSeconds", startSeconds, 0, Number.MAX_SAFE_INTEGER);
  within("playbackRate", playbackRate, ...RATE_LIMITS);
  within("volume", volume, 0, 1);
  within("maxFrames", maxFrames, 1, Infinity);
  within("bufferSeconds", bufferSeconds, 0.1, Infinity);
  within("bufferBytes", bufferBytes, 1, Infinity);
  within("decodeThreads", options.decodeThreads ?? 0, 0, 64);
}
