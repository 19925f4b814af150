import type { Chapter } from "../../engine/demux/containers/chapters.ts";
import type { KeyInput } from "../../renderers/display.ts";
import { shortcutOf } from "../../renderers/shortcut.ts";
import type { PlayerApi } from "./api.ts";
import { turnSubtitleDelay, turnSubtitleSize } from "./subtitles/adjust.ts";
import { trackName } from "./subtitles/language.ts";
import type { Tracks } from "./subtitles/tracks.ts";

const SEEK_SECONDS = 5;
const LONG_SEEK_SECONDS = 10;
const VOLUME_STEP = 0.05;
const RATES = [0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 3, 4];
/** What the bar's button goes round. */
const BUTTON_RATES = [0.5, 0.75, 1, 1.25, 1.5, 2];
/** This far into a chapter, going back goes to its start. */
const CHAPTER_GRACE_SECONDS = 2;

/** What keys need of a player. */
export type KeyPlayer = Pick<
  PlayerApi,
  | "options"
  | "words"
  | "playlist"
  | "playback"
  | "currentTime"
  | "duration"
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
  saveScreenshot(): void;
}

/** Seeks a step back or on. */
export function seekBy({ player, attempt }: KeyTarget, direction: 1 | -1, seconds: number = SEEK_SECONDS): void {
  attempt(player.seek(Math.max(0, player.currentTime + direction * seconds)));
}

/** Turns the volume a step down or up. */
export function turnVolume({ player }: KeyTarget, direction: 1 | -1): void {
  player.volume = Math.max(0, Math.min(1, Math.round((player.volume + direction * VOLUME_STEP) * 100) / 100));
  if (direction > 0) player.muted = false;
  player.say(player.words.volumeAt({ percent: Math.round(player.volume * 100) }));
}

/** Goes to the previous or the next title. Before the first one is its own start. */
export function skip({ player, attempt }: KeyTarget, direction: 1 | -1): void {
  if (player.skip(direction)) return;
  if (direction > 0) player.say(player.words.lastTitle);
  else attempt(player.seek(0));
}

function setRate(player: KeyPlayer, rate: number | undefined): void {
  player.playbackRate = rate ?? player.playbackRate;
  player.say(player.words.speedAt({ rate: player.playbackRate }));
}

function turnRate(player: KeyPlayer, direction: 1 | -1): void {
  const now = player.playbackRate;
  setRate(player, direction > 0 ? RATES.find((rate) => rate > now) : RATES.findLast((rate) => rate < now));
}

/** Goes to the next faster of the usual speeds, and from the fastest to the slowest. */
export function cycleRate({ player }: KeyTarget): void {
  setRate(player, BUTTON_RATES.find((rate) => rate > player.playbackRate) ?? BUTTON_RATES[0]);
}

/** Pauses, or plays. */
export function togglePause({ player, attempt }: KeyTarget): void {
  if (player.paused) attempt(player.play());
  else player.pause();
}

/** Does what a click on the bare picture does. The two clicks of a double click undo each other. */
export function clickPicture(target: KeyTarget): void {
  if (target.player.options.keymap !== "classic") togglePause(target);
}

/** Leaves full screen if Escape should do that now, before it quits. Tells whether it did. */
export function escapesFullscreen(player: KeyPlayer): boolean {
  const leaves = player.fullscreen && player.options.keymap !== "classic";
  if (leaves) player.setFullscreen(false);
  return leaves && !player.fullscreen;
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
  if (sources.length === 0) return player.say(player.words.noSubtitles);
  const number = (source ? sources.indexOf(source) + 2 : 1) % (sources.length + 1);
  const { words } = player;
  player.say(
    number ? words.subtitlesAre({ name: trackName(sources[number - 1], number, words) }) : words.subtitlesAreOff,
  );
  attempt(tracks.selectSubtitles(number));
}

function nextSound({ player, tracks, attempt }: KeyTarget): void {
  const { sounds } = tracks;
  if (sounds.length < 2) return player.say(player.words.noOtherSound);
  const next = (sounds.findIndex(({ index }) => index === player.playback?.audioStream) + 1) % sounds.length;
  const name = trackName({ name: sounds[next].title, language: sounds[next].language }, next + 1, player.words);
  player.say(player.words.soundIs({ name }));
  attempt(tracks.selectSound(next + 1));
}

/** What a key does in the standard keymap and not in the classic one. */
function standardCommand(target: KeyTarget, name: string, { key, shift, repeat }: KeyInput): (() => void) | undefined {
  const { player, attempt } = target;
  const once = (command: () => void) => (): void => repeat ? undefined : command();
  if (/^\d$/.test(name)) {
    return once(() => Number.isFinite(player.duration) && attempt(player.seek(player.duration * Number(name) / 10)));
  }
  switch (name) {
    case "ArrowLeft":
    case "ArrowRight":
      return () => seekBy(target, name === "ArrowLeft" ? -1 : 1);
    case "j":
    case "l":
      return () => seekBy(target, name === "j" ? -1 : 1, LONG_SEEK_SECONDS);
    case "<":
    case ">":
      return () => turnRate(player, name === "<" ? -1 : 1);
    case "n":
    case "p":
      // A terminal tells of Shift only by the letter's case.
      return shift || key !== key.toLowerCase() ? once(() => skip(target, name === "p" ? -1 : 1)) : undefined;
    case "k":
      return once(() => togglePause(target));
    case "c":
      return once(() => nextSubtitles(target));
    case "s":
      return once(() => target.saveScreenshot());
    case "Escape":
      return once(() => escapesFullscreen(player) || player.quit());
  }
}

/** Does what a key does while no screen is open. */
export function pressKey(target: KeyTarget, input: KeyInput): void {
  const { player, attempt } = target;
  const [name, { shift, repeat }] = [shortcutOf(input), input];
  const command = player.options.keymap !== "classic" && standardCommand(target, name, input);
  if (command) return command();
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
    case "]":
      return turnRate(player, name === "[" ? -1 : 1);
    case "-":
    case "+":
    case "=":
      return turnSubtitleSize(target, name === "-" ? -1 : 1);
    case "z":
    case "x":
      return turnSubtitleDelay(target, name === "z" ? -1 : 1);
  }
  // The rest switch something, which a key that is held down would do to and fro.
  if (repeat) return;
  switch (name) {
    case " ":
    case "MediaPlayPause":
      return togglePause(target);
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
      return player.say(player.muted ? player.words.soundOff : player.words.soundOn);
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
