// The one choice to be remembered, and the languages and volume that it keeps.
import { startupOf } from "../../protocol/sections/startup.ts";
import type { PlayerApi } from "./api.ts";
import { SeriesState } from "./series-state.ts";

/** What remembering needs of a player. */
export type RememberingTarget = Pick<PlayerApi, "options" | "playlist" | "remembered" | "interactive">;

/** How a viewer likes things, whatever they play. */
export interface Preferences {
  readonly volume?: number;
  /** A language, a number from 1, or `off`. */
  readonly subtitles?: string;
  readonly audioLanguage?: string;
}

/** Whether the viewer has chosen to be remembered. The list of places stands for that, as in the first release. */
export function isRemembering({ remembered }: Pick<PlayerApi, "remembered">): boolean {
  return Array.isArray(remembered.get("places"));
}

/** Makes the choice. A no forgets all places, progress and preferences, and the typed codes of the reels that are open. */
export function setRemembering(player: RememberingTarget, wanted: boolean): void {
  const { remembered, playlist } = player;
  if (wanted === isRemembering(player)) return;
  if (wanted) return void remembered.set("places", []);
  for (const name of ["places", "progress", "preferences"]) remembered.set(name, undefined);
  for (const reel of playlist.reels) {
    const state = new SeriesState(remembered, reel);
    for (const kind of ["codes", "online"] as const) state.set(kind, undefined);
    if (!state.get("earned")) state.set("hidden", undefined);
  }
}

function stored(player: RememberingTarget): Preferences {
  const { volume, subtitles, audioLanguage } = Object(isRemembering(player) && player.remembered.get("preferences"));
  const text = (value: unknown): string | undefined => typeof value === "string" ? value : undefined;
  return {
    volume: typeof volume === "number" && volume >= 0 && volume <= 1 ? volume : undefined,
    subtitles: text(subtitles),
    audioLanguage: text(audioLanguage),
  };
}

function publishersSubtitles({ playlist }: RememberingTarget): string | undefined {
  return startupOf(playlist.entries[0]?.reel).subtitles;
}

/** What to start with: an option, or else what a viewer who is there had last time, or else the publisher's default. */
export function preferencesOf(player: RememberingTarget): Preferences {
  const { playback, subtitles, audioLanguage } = player.options;
  const last = player.interactive ? stored(player) : {};
  return {
    volume: playback?.volume ?? last.volume,
    subtitles: subtitles === publishersSubtitles(player) ? last.subtitles ?? subtitles : subtitles ?? last.subtitles,
    audioLanguage: audioLanguage ?? last.audioLanguage,
  };
}

/** Keeps what a viewer who is remembered has now. A publisher's default is not theirs, and is not carried to other reels. */
export function keepPreferences(player: RememberingTarget, now: Preferences): void {
  if (!isRemembering(player)) return;
  const last = stored(player);
  const isDefault = now.subtitles === publishersSubtitles(player) && last.subtitles === undefined;
  const next = {
    volume: now.volume,
    subtitles: isDefault ? undefined : now.subtitles,
    audioLanguage: now.audioLanguage,
  };
  if (JSON.stringify(next) !== JSON.stringify(last)) player.remembered.set("preferences", next);
}
