import type { Chapter } from "../../engine/demux/containers/chapters.ts";
import type { KeyInput } from "../../renderers/display.ts";
import type { PlayerApi } from "./api.ts";
import { trackName } from "./subtitles/language.ts";
import type { Tracks } from "./subtitles/tracks.ts";

const SEEK_SECONDS = 5;
const VOLUME_STEP = 0.05;
const RATES = [0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 3, 4];
/** This far into a chapter, going back goes to its start. */
const CHAPTER_GRACE_SECONDS = 2;

/** What keys need of a player. */
export type KeyPlayer = Pick<
  PlayerApi,
  | "playlist"
  | "playback"
  | "currentTime"
  | "paused"
  | "volume"
  | "muted"
  | "playbackRate"
  | "fullscreen"
  | "play"
  | "pause"
  | "seek"
  | "step"
  | "skip"
  | "quit"
  | "say"
  | "setFullscreen"
>;

/** What keys act on, beside the player. */
export interface KeyTarget {
  readonly player: KeyPlayer;
  readonly tracks: Tracks;
  chapters(): readonly Chapter[];
  /** Runs a command whose failure is only worth a message. */
  attempt(command: Promise<unknown>): void;
  open(screen: "titles" | "keys"): void;
  showData(): void;
  toggleInfo(): void;
}

/** Seeks a step back or on. */
export function seekBy({ player, attempt }: KeyTarget, direction: 1 | -1): void {
  attempt(player.seek(Math.max(0, player.currentTime + direction * SEEK_SECONDS)));
}

/** Turns the volume a step down or up. */
export function turnVolume({ player }: KeyTarget, direction: 1 | -1): void {
  player.volume = Math.max(0, Math.min(1, Math.round((player.volume + direction * VOLUME_STEP) * 100) / 100));
  if (direction > 0) player.muted = false;
  player.say(`Volume ${Math.round(player.volume * 100)}%`);
}

/** Goes to the previous or the next title. Before the first one is its own start. */
export function skip({ player, attempt }: KeyTarget, direction: 1 | -1): void {
  if (player.skip(direction)) return;
  if (direction > 0) player.say("This is the last title");
  else attempt(player.seek(0));
}

function setRate(player: KeyPlayer, rate: number | undefined): void {
  player.playbackRate = rate ?? player.playbackRate;
  player.say(`Speed ${player.playbackRate}×`);
}

function turnChapter({ player, chapters, attempt }: KeyTarget, direction: 1 | -1): void {
  const chapter = direction > 0
    ? chapters().find(({ startSeconds }) => startSeconds > player.currentTime + 0.01)
    : chapters().findLast(({ startSeconds }) => startSeconds < player.currentTime - CHAPTER_GRACE_SECONDS) ??
      chapters()[0];
  if (!chapter) return;
  attempt(player.seek(chapter.startSeconds));
  if (chapter.title) player.say(chapter.title);
}

function nextSubtitles({ player, tracks, attempt }: KeyTarget): void {
  const { sources, source } = tracks;
  if (sources.length === 0) return player.say("This title has no subtitles");
  const number = (source ? sources.indexOf(source) + 2 : 1) % (sources.length + 1);
  player.say(`Subtitles: ${number ? trackName(sources[number - 1], number) : "off"}`);
  attempt(tracks.selectSubtitles(number));
}

function nextSound({ player, tracks, attempt }: KeyTarget): void {
  const { sounds } = tracks;
  if (sounds.length < 2) return player.say("This title has no other sound");
  const next = (sounds.findIndex(({ index }) => index === player.playback?.audioStream) + 1) % sounds.length;
  player.say(`Sound: ${trackName({ name: sounds[next].title, language: sounds[next].language }, next + 1)}`);
  attempt(tracks.selectSound(next + 1));
}

/** Does what a key does while no screen is open. */
export function pressKey(target: KeyTarget, { key, shift, repeat }: KeyInput): void {
  const { player, attempt } = target;
  const name = key.length === 1 ? key.toLowerCase() : key;
  switch (name) {
    case "ArrowLeft":
    case "ArrowRight": {
      const direction = name === "ArrowLeft" ? -1 : 1;
      if (shift || player.playlist.order.length < 2) return seekBy(target, direction);
      return repeat ? undefined : skip(target, direction);
    }
    case "ArrowUp":
    case "ArrowDown":
      return turnVolume(target, name === "ArrowUp" ? 1 : -1);
    case ",":
    case ".":
      return attempt(player.step(name === "." ? 1 : -1));
    case "[":
      return setRate(player, RATES.findLast((rate) => rate < player.playbackRate));
    case "]":
      return setRate(player, RATES.find((rate) => rate > player.playbackRate));
  }
  // The rest switch something, which a key that is held down would do to and fro.
  if (repeat) return;
  switch (name) {
    case " ":
    case "MediaPlayPause":
      return player.paused ? attempt(player.play()) : player.pause();
    case "Escape":
    case "q":
    case "MediaStop":
      return player.quit();
    case "MediaTrackPrevious":
    case "MediaTrackNext":
      return skip(target, name === "MediaTrackNext" ? 1 : -1);
    case "PageUp":
    case "PageDown":
      return turnChapter(target, name === "PageDown" ? 1 : -1);
    case "Home":
      return attempt(player.seek(0));
    case "Backspace":
      return setRate(player, 1);
    case "m":
      player.muted = !player.muted;
      return player.say(player.muted ? "Sound off" : "Sound on");
    case "f":
      return player.setFullscreen(!player.fullscreen);
    case "s":
      return nextSubtitles(target);
    case "a":
      return nextSound(target);
    case "t":
      return target.open("titles");
    case "y":
      return target.showData();
    case "i":
      return target.toggleInfo();
    case "?":
    case "F1":
      return target.open("keys");
  }
}
