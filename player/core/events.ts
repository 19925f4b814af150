import type { RenditionInfo } from "../../engine/adaptive/abr/rule.ts";
import type { TimedMetadata } from "../../engine/adaptive/manifest/presentation.ts";

/** What a player tells, by type, with what each carries. Tracks count from 1. */
export interface PlayerEventDetails {
  /** A title has been opened: the first one too. */
  loadedmetadata: { track: number; name: string };
  /** Another title has been opened. */
  trackchange: { track: number; name: string };
  /** The viewer wants it to play. */
  play: object;
  /** The clock runs. */
  playing: object;
  /** The viewer, or a form, has paused it. */
  pause: object;
  /** A seek has begun. `position` is its target. */
  seeking: { from: number };
  /** The frame that was sought shows. */
  seeked: object;
  /** A step has shown the next or the previous frame. */
  step: object;
  /** Four times a second while it plays. */
  timeupdate: object;
  /** The volume or the muting has changed. */
  volumechange: { volume: number; muted: boolean };
  /** The speed has changed. */
  ratechange: { rate: number };
  /** The picture's format has changed. */
  resize: object;
  /** The media has run dry for now. */
  waiting: object;
  /** A title has played to its end. */
  ended: object;
  /** Playback has failed. */
  error: { code: string; message: string };
  /** Playback has stopped for want of a key or code. */
  locked: { code: string; message: string };
  /** Something was skipped or is damaged; playback goes on. */
  warning: { message: string };
  /** The sound device is missing or has stalled. */
  audiolost: { message: string };
  /** The sound device is back. */
  audiorestored: object;
  /** Another audio stream plays. */
  streamchange: { audioStream: number | null };
  /** The first frame of a rendition of HLS or DASH shows. */
  renditionchange: RenditionInfo;
  /** Playback has reached an ID3 tag, an `emsg` box or an event of the manifest. */
  metadata: TimedMetadata;
  /** The medium, the network or the keys are away. The player tries again by itself. */
  interrupted: { code: string; message: string };
  /** The interruption is over. */
  resumed: object;
  /** A code was accepted for these tracks. No event carries a code. */
  unlocked: { tracks: number[] };
  /** A code was refused. */
  unlockfailed: { code: string; message: string };
  /** Other subtitles, from 1, or none. */
  subtitlechange: { subtitles: number | null; name?: string; language?: string };
  /** The viewer has changed the subtitles' size, a factor, or their delay. */
  subtitlestyle: { size: number; delaySeconds: number };
  /** The subtitle text that shows has changed. */
  cuechange: { text: string };
  /** A hot-spot was clicked, or a timed cue was reached. */
  hotspot: { id: string; by: "viewer" | "time" };
  /** An address or a page was opened for the viewer. */
  link: { url: string };
  /** A program was started. */
  run: { program: string };
  /** A screen, by its id, has appeared. */
  screen: { id: string };
  /** It has gone, through a button or without one. */
  screenclose: { id: string; button: string | null };
  /** The viewer has filled in a hot-spot's form. */
  answer: { form: string; values: Record<string, string> };
  /** The player shows a short message; a hot-spot's says for how long, and may name an attached picture. */
  message: { text: string; seconds?: number; image?: string };
  /** The questionnaire was answered. `titles` are the reel's that now play; `sent` is false while the answers wait. */
  tailored: {
    titles: number[];
    messages: readonly string[];
    links: readonly { url: string; text: string }[];
    sent: boolean;
  };
  /** The publisher's page has connected to the player, or has gone. */
  control: { connected: boolean };
  /** The display covers the screen, or no longer does. */
  fullscreenchange: { fullscreen: boolean };
  /** The player is about to close. */
  close: { outcome: "ended" | "quit" | "locked" | "failed" };
}

/** The type of a player's event. */
export type PlayerEventType = keyof PlayerEventDetails;

/** An event of a player: plain data, fit for JSON. `position` is in seconds, in the title that is open. */
export type PlayerEvent = {
  [Type in PlayerEventType]: Readonly<{ type: Type; position: number } & PlayerEventDetails[Type]>;
}[PlayerEventType];
