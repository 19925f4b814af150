import type { BioscopeError } from "../errors.ts";

/**
 * What a playback tells. Those of `HTMLMediaElement` mean what they do there. The others:
 *
 * - `locked`: playback has stopped for want of a key or code. `retry()` goes on from there.
 * - `audiolost`, `audiorestored`: the audio output is missing or has stalled, and the picture goes on; it is back.
 * - `warning`: the media is damaged, and what can be played is played. It comes once at most.
 * - `streamchange`: another audio stream or programme is playing.
 */
export type PlaybackEventType =
  | "play"
  | "playing"
  | "pause"
  | "seeking"
  | "seeked"
  | "timeupdate"
  | "volumechange"
  | "ratechange"
  | "resize"
  | "waiting"
  | "ended"
  | "error"
  | "locked"
  | "audiolost"
  | "audiorestored"
  | "warning"
  | "streamchange";

/** What some events carry. */
export interface EventDetail {
  /** In plain words, for `error`, `locked`, `warning` and `audiolost`. */
  readonly message?: string;
  /** For `error` and `locked`. */
  readonly error?: BioscopeError;
}

/** An event of a playback. */
export interface PlaybackEvent extends Event, EventDetail {
  /** What happened. */
  readonly type: PlaybackEventType;
  /** The position, in seconds, at which it did. */
  readonly position: number;
}

/** Dispatches an event at the present position. */
export type Emit = (type: PlaybackEventType, detail?: EventDetail) => void;

/** Every type of event, for those who log them all. */
export const PLAYBACK_EVENT_TYPES: readonly PlaybackEventType[] = [
  "play",
  "playing",
  "pause",
  "seeking",
  "seeked",
  "timeupdate",
  "volumechange",
  "ratechange",
  "resize",
  "waiting",
  "ended",
  "error",
  "locked",
  "audiolost",
  "audiorestored",
  "warning",
  "streamchange",
];
