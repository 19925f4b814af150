import type { RenditionInfo } from "../../../engine/adaptive/abr/rule.ts";
import type { LiveWindow, RenditionChoice } from "../../../engine/adaptive/streaming.ts";
import type { KeyProvider } from "../../../engine/decrypt/keys.ts";
import type { Cue, MediaInfo } from "../../../engine/demux/info.ts";
import type { BioscopeError } from "../../../engine/errors.ts";
import type { EventDetail, PlaybackEventType } from "../../../engine/playback/events.ts";
import type { Report } from "../../../engine/playback/report.ts";
import type { Clock } from "../../../engine/sync/clock.ts";
import type { SubtitleAccess } from "../embedded-cues.ts";
import type { PlaylistEntry } from "../playlist.ts";

/** What carries over from one title to the next. */
export interface Settings {
  volume: number;
  muted: boolean;
  playbackRate: number;
  loop: boolean;
}

/** One title being played: the part of the engine's `Playback` that the player uses, with the same meanings. */
export interface Playable extends Settings {
  readonly info: MediaInfo;
  readonly duration: number;
  readonly currentTime: number;
  readonly paused: boolean;
  readonly seeking: boolean;
  readonly seekable: boolean;
  readonly ended: boolean;
  readonly videoStream: number | null;
  readonly audioStream: number | null;
  /** These three and `selectRendition` are there where HLS and DASH can be played. */
  readonly liveWindow?: LiveWindow;
  readonly rendition?: RenditionInfo;
  readonly renditionChoice?: RenditionChoice;
  selectRendition?(choice: RenditionChoice): Promise<void>;
  play(): Promise<void>;
  pause(): void;
  seek(seconds: number): Promise<void>;
  step(direction: 1 | -1): Promise<void>;
  selectAudioStream(index: number): Promise<void>;
  retry(): Promise<void>;
  dispose(): Promise<void>;
  addEventListener(type: PlaybackEventType, listener: (event: EventDetail) => void): void;
}

/** How to open a title. */
export interface OpenRequest extends Settings {
  readonly startSeconds: number;
  readonly keys?: KeyProvider;
  /** Gets the subtitles inside the media. Without it they need not be read. */
  readonly onCue?: (cue: Cue) => void;
  /** With it, those that are pictures or closed captions too. */
  readonly codedCues?: boolean;
  /** Aborted when the title is no longer wanted. */
  readonly signal: AbortSignal;
}

/** The port of whatever plays. */
export interface PlaybackPort<Playing extends Playable = Playable> {
  readonly clock: Clock;
  /** How many more frames may be played: Infinity, as a rule. */
  readonly framesLeft: number;
  /** Opens a title, paused. Another may still be playing, so it must leave the outputs alone until it is commanded. */
  open(entry: PlaylistEntry, request: OpenRequest): Promise<Playing>;
  /** A second way into a title that is open, where there is one. It gives its cues to the request's `onCue`. */
  subtitleAccess?(entry: PlaylistEntry, request: OpenRequest, playing: Playing): SubtitleAccess | undefined;
  /** The figures over all titles so far. */
  report(outcome: Report["outcome"], positionSeconds: number, error: BioscopeError | undefined): Report;
  /** Plays a sound file over the title's own sound, to its end. */
  playSound(bytes: Uint8Array, options: { volume: number; muted: boolean; signal: AbortSignal }): Promise<void>;
}
