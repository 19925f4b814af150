import type { RenditionInfo } from "../adaptive/abr/rule.ts";
import type { TimedMetadata } from "../adaptive/manifest/presentation.ts";
import type { BioscopeError } from "../errors.ts";

/** The events that tell how far loading has come. */
export type LoadingEventType = "loadedmetadata" | "durationchange" | "loadeddata" | "canplay" | "canplaythrough";

/**
 * What a playback tells. Those of `HTMLMediaElement` mean what they do there. The others:
 *
 * - `locked`: playback has stopped for want of a key or code. `retry()` goes on from there.
 * - `audiolost`, `audiorestored`: the audio output is missing or has stalled, and the picture goes on; it is back.
 * - `warning`: the media is damaged, and what can be played is played. It comes once at most.
 * - `streamchange`: another audio stream or programme is playing.
 * - `renditionchange`: the first frame of a rendition of HLS or DASH shows: of the first one too.
 * - `metadata`: playback has reached an ID3 tag, an `emsg` box or an event of the manifest.
 */
export type PlaybackEventType =
  | LoadingEventType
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
  | "streamchange"
  | "renditionchange"
  | "metadata";

/** What some events carry. `bandwidth`, `width` and `height` are for `renditionchange`. */
export interface EventDetail extends Partial<RenditionInfo> {
  /** For `metadata`. */
  readonly metadata?: TimedMetadata;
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

/** The types of event that are logged. Those of loading are not: logs stored without them must go on matching. */
export const PLAYBACK_EVENT_TYPES: readonly Exclude<PlaybackEventType, LoadingEventType>[] = [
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
  "renditionchange",
  "metadata",
];
