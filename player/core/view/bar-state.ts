// What a bar of controls shows, however it is drawn.
import type { Chapter } from "../../../engine/demux/containers/chapters.ts";
import { clockTime } from "../../../engine/util/clock-time.ts";
import type { Words } from "../../../protocol/catalogue/words.ts";
import type { PlayerApi } from "../api.ts";
import type { Tracks } from "../subtitles/tracks.ts";
import type { Icon } from "./icons.ts";

/** One of the bar's controls. */
export type Control =
  | "seek"
  | "play"
  | "previous"
  | "next"
  | "mute"
  | "volume"
  | "speed"
  | "tracks"
  | "quality"
  | "titles"
  | "fullscreen";

/** A live stream counts as live within so much of its usual distance from the edge. */
const LIVE_SECONDS = 3;

/** All that the bar shows. */
export interface BarState {
  readonly words: Words;
  readonly name: string;
  readonly seconds: number;
  readonly duration: number;
  /** Set for a live stream. Its slider is its window: `seconds` and `duration` count from this position. */
  readonly liveFromSeconds?: number;
  /** Where the free part ends, while the rest is locked. */
  readonly freeSeconds: number | undefined;
  readonly chapters: readonly Chapter[];
  readonly paused: boolean;
  readonly volume: number;
  readonly muted: boolean;
  readonly rate: number;
  readonly fullscreen: boolean;
  readonly subtitled: boolean;
  /** The controls that have a use in this title. */
  readonly controls: ReadonlySet<Control>;
}

/** What only the view knows. */
export interface BarFacts {
  readonly chapters: readonly Chapter[];
  readonly canFullscreen: boolean;
  /** Where the slider has been dragged to. */
  readonly draggedSeconds?: number;
}

/** The bar as it is now. */
export function barState(player: PlayerApi, tracks: Tracks, facts: BarFacts): BarState {
  const { playback, playlist, entry, words } = player;
  const live = playback?.liveWindow;
  const duration = live ? Math.max(LIVE_SECONDS, live.liveSeconds - live.startSeconds) : player.duration;
  const seconds = facts.draggedSeconds ?? player.currentTime;
  const behindSeconds = live && live.liveSeconds - seconds;
  const several = playlist.order.length > 1;
  const uses: Record<Control, unknown> = {
    seek: playback?.seekable !== false && Number.isFinite(duration),
    play: true,
    previous: several,
    next: several,
    mute: true,
    volume: true,
    speed: true,
    tracks: tracks.sources.length > 0 || tracks.sounds.length > 1,
    quality: playback?.selectRendition && (playback.info.renditions?.length ?? 0) > 1,
    titles: true,
    fullscreen: facts.canFullscreen,
  };
  return {
    words,
    name: words.own(entry?.name ?? ""),
    seconds: live ? Math.max(0, duration - (behindSeconds! < LIVE_SECONDS ? 0 : behindSeconds!)) : seconds,
    liveFromSeconds: live && live.liveSeconds - duration,
    duration,
    freeSeconds: entry && player.isLocked(player.track) ? entry.title?.previewSeconds : undefined,
    chapters: facts.chapters,
    paused: player.paused,
    volume: player.volume,
    muted: player.muted,
    rate: player.playbackRate,
    fullscreen: player.fullscreen,
    subtitled: tracks.source !== undefined,
    controls: new Set((Object.keys(uses) as Control[]).filter((control) => uses[control])),
  };
}

/** The position and the length, as the bar spells them. */
export function timeText(state: BarState): string {
  const { seconds, duration, rate, liveFromSeconds } = state;
  const length = Number.isFinite(duration) && liveFromSeconds === undefined ? ` / ${clockTime(duration)}` : "";
  return positionText(state, seconds) + length + (rate === 1 ? "" : `  ${rate}×`);
}

/** A place on the slider: its time, or how far it is behind a live stream. */
function positionText({ duration, liveFromSeconds, words }: BarState, seconds: number): string {
  if (liveFromSeconds === undefined) return clockTime(seconds);
  return duration - seconds < LIVE_SECONDS ? words.live : `−${clockTime(duration - seconds)}`;
}

function chapterAt({ chapters }: BarState, seconds: number): string | undefined {
  return chapters.findLast(({ startSeconds }) => startSeconds <= seconds)?.title;
}

/** The names of the title and the chapter. */
export function nameText(state: BarState): string {
  return [state.name, chapterAt(state, state.seconds)].filter(Boolean).join(" · ");
}

/** What lies at a place on the slider. */
export function placeText(state: BarState, seconds: number): string {
  const isLocked = seconds > (state.freeSeconds ?? Infinity);
  return [positionText(state, seconds), chapterAt(state, seconds), isLocked && state.words.needsCode].filter(Boolean)
    .join(" · ");
}

/** How far along a slider is, from 0 to 1. */
export function shareOf(control: Control, { seconds, duration, muted, volume }: BarState): number {
  return control === "seek" ? Math.min(1, seconds / duration) || 0 : muted ? 0 : volume;
}

/** How a control looks, and what it is called. */
export interface Face {
  readonly icon: Icon;
  /** For a terminal. */
  readonly text: string;
  readonly label: string;
  /** The label, with the key that does the same. */
  readonly hint: string;
}

/** The face of a control. */
export function faceOf(control: Control, state: BarState): Face {
  const { words } = state;
  const face = (icon: Icon, text: string, label: string, key?: string): Face => (
    { icon, text, label, hint: key ? words.withKey({ label, key }) : label }
  );
  switch (control) {
    case "previous":
      return face("previous", "|<", words.previousTitle);
    case "next":
      return face("next", ">|", words.nextTitle);
    case "mute":
      return state.muted || state.volume === 0
        ? face("muted", words.shortMuted, words.soundOn, "M")
        : face("sound", words.shortVolume.padEnd(words.shortMuted.length), words.mute, "M");
    case "volume":
      return face("sound", "", words.volumeAt({ percent: Math.round(state.volume * 100) }));
    case "speed":
      return face("speed", `${state.rate}×`, words.speedAt({ rate: state.rate }));
    case "tracks":
      return face("subtitles", words.shortTracks, words.tracks);
    case "quality":
      return face("quality", words.shortQuality, words.quality);
    case "titles":
      return face("titles", words.shortTitles, words.otherTitles, "T");
    case "fullscreen":
      return state.fullscreen ? face("window", "", words.window, "F") : face("fullscreen", "", words.fullscreen, "F");
    default:
      return state.paused
        ? face("play", "> ", words.play, words.keySpace)
        : face("pause", "||", words.pause, words.keySpace);
  }
}
