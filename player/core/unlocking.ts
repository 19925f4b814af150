import { asBioscopeError, BioscopeError } from "../../engine/errors.ts";
import { stableIdOf, titleByStableId } from "../../engine/reel/edition.ts";
import type { Reel } from "../../engine/reel/reel.ts";
import type { PlayerApi } from "./api.ts";
import type { Plugin } from "./plugin.ts";
import { type RememberingTarget, setRemembering } from "./remembering.ts";
import { SeriesState, type StateKind } from "./series-state.ts";

const MOST_REMEMBERED_CODES = 100;
/** Playing this far past the preview proves that a key was had. */
const PAST_PREVIEW_SECONDS = 0.2;

/** What unlocking needs of a player. */
export type UnlockTarget = RememberingTarget & Pick<PlayerApi, "entry" | "track" | "emit" | "onEvent">;

/** Codes: those known at the start, those that the viewer gives, and what they have opened. */
export class Unlocking {
  /** The tracks that a plug-in has keys for, which their reel knows nothing of. */
  readonly #opened = new Set<number>();
  /** The tracks that a remembered online code covered when it was typed. Only the server can tell if it still does. */
  readonly #covered = new Set<number>();

  constructor(private readonly player: UnlockTarget, private readonly pluginsOf: (reel: Reel) => readonly Plugin[]) {
    player.onEvent((event) => {
      const free = player.entry?.title?.previewSeconds ?? Infinity;
      if (event.type === "timeupdate" && event.position > free + PAST_PREVIEW_SECONDS) this.#opened.add(player.track);
      if (event.type === "unlocked") event.tracks.forEach((track) => this.#opened.add(track));
      if (event.type === "locked") this.#covered.delete(player.track);
    });
  }

  /** Whether the viewer has no code for a track, as far as is known. */
  isLocked(track: number): boolean {
    return this.lacksKey(track) && !this.#covered.has(track);
  }

  /** Whether a track has yet to get a key, which may take a code or one of its plays. */
  lacksKey(track: number): boolean {
    const { reel, title } = this.player.playlist.entry(track);
    if (!reel || !title || title.access === "player" || reel.isUnlocked(title.number)) return false;
    return !this.#opened.has(track);
  }

  /** Uses a reel's remembered codes, and offers its plug-ins those and the ones that the player was given. */
  async useKnownCodes(reel: Reel): Promise<void> {
    if (!reel.titles.some(({ access }) => access === "code" || access === "online")) return;
    const remembered = [...this.#codes("codes", reel), ...this.#codes("earned", reel)];
    for (const code of [...this.player.options.codes ?? [], ...remembered]) {
      for (const plugin of this.pluginsOf(reel)) plugin.offer?.(code);
    }
    const offline = await Promise.all(remembered.map((code) => reel.unlock(code).catch(() => [])));
    const titlesIn = (list: StateKind): number[] =>
      remembered.length > 0
        ? this.#ids(list, reel).flatMap((id) => titleByStableId(reel.titles, id)?.number ?? [])
        : [];
    for (const title of titlesIn("online")) this.#covered.add(this.player.playlist.trackOf(reel, title));
    this.#reveal(reel, [...offline.flat(), ...titlesIn("hidden")]);
  }

  /** Tries a code on the reels, the one that plays first, until one takes it. Else it throws the first refusal. */
  async tryCode(code: string, remember: boolean | "earned"): Promise<number[]> {
    const { player, player: { entry, playlist } } = this;
    let refusal: BioscopeError | undefined;
    for (const reel of new Set([...entry?.reel ? [entry.reel] : [], ...playlist.reels])) {
      const titles = await this.#tryOn(reel, code).catch((cause) => {
        refusal ??= asBioscopeError(cause, "failed", "internal", "The code could not be tried");
      });
      if (!titles) continue;
      if (remember === true) setRemembering(player, true);
      if (remember) this.#remember(remember === true ? "codes" : "earned", reel, code, titles);
      const tracks = this.#reveal(reel, titles);
      player.emit("unlocked", { tracks });
      return tracks;
    }
    refusal ??= new BioscopeError("locked", "code-wrong", "Nothing here is unlocked by a code.");
    player.emit("unlockfailed", { code: refusal.code, message: refusal.message });
    throw refusal;
  }

  async #tryOn(reel: Reel, code: string): Promise<number[]> {
    try {
      return await reel.unlock(code);
    } catch (error) {
      const plugin = this.pluginsOf(reel).find((one) => one.unlock);
      if (plugin && error instanceof BioscopeError && error.code === "code-wrong") return await plugin.unlock!(code);
      throw error;
    }
  }

  #list(list: StateKind, reel: Reel): unknown[] {
    const stored = new SeriesState(this.player.remembered, reel).get(list);
    return Array.isArray(stored) ? stored : [];
  }

  #codes(list: StateKind, reel: Reel): string[] {
    return this.#list(list, reel).filter((code) => typeof code === "string");
  }

  /** Titles of remembered online codes, which the reel cannot tell and the server is not asked for. */
  #ids(list: StateKind, reel: Reel): number[] {
    return this.#list(list, reel).filter((id): id is number => Number.isInteger(id));
  }

  #remember(list: StateKind, reel: Reel, code: string, titles: readonly number[]): void {
    const state = new SeriesState(this.player.remembered, reel);
    const others = this.#codes(list, reel).filter((other) => other !== code);
    state.set(list, [code, ...others].slice(0, MOST_REMEMBERED_CODES));
    const online = reel.titles.filter(({ number }) => titles.includes(number) && !reel.isUnlocked(number));
    for (const [name, added] of [["online", online], ["hidden", online.filter(({ hidden }) => hidden)]] as const) {
      if (added.length > 0) state.set(name, [...new Set([...this.#ids(name, reel), ...added.map(stableIdOf)])]);
    }
  }

  #reveal(reel: Reel, titles: readonly number[]): number[] {
    const { playlist, options } = this.player;
    const tracks = titles.map((title) => playlist.trackOf(reel, title)).filter(Boolean);
    if (!options.singleTrack) tracks.forEach((track) => playlist.reveal(track));
    return tracks;
  }
}
