import { asBioscopeError, BioscopeError } from "../../engine/errors.ts";
import { stableIdOf, titleByStableId } from "../../engine/reel/edition.ts";
import type { Reel } from "../../engine/reel/reel.ts";
import type { PlayerApi } from "./api.ts";
import type { Plugin } from "./plugin.ts";
import { type RememberingTarget, setRemembering } from "./remembering.ts";

const MOST_REMEMBERED_CODES = 100;
/** Playing this far past the preview proves that a key was had. */
const PAST_PREVIEW_SECONDS = 0.2;

/** What unlocking needs of a player. */
export type UnlockTarget = RememberingTarget & Pick<PlayerApi, "entry" | "track" | "emit" | "onEvent">;

/** Codes: those known at the start, those that the viewer gives, and what they have opened. */
export class Unlocking {
  /** The tracks that a plug-in has keys for, which their reel knows nothing of. */
  readonly #opened = new Set<number>();

  constructor(private readonly player: UnlockTarget, private readonly pluginsOf: (reel: Reel) => readonly Plugin[]) {
    player.onEvent((event) => {
      const free = player.entry?.title?.previewSeconds ?? Infinity;
      if (event.type === "timeupdate" && event.position > free + PAST_PREVIEW_SECONDS) this.#opened.add(player.track);
      if (event.type === "unlocked") event.tracks.forEach((track) => this.#opened.add(track));
    });
  }

  isLocked(track: number): boolean {
    const { reel, title } = this.player.playlist.entry(track);
    if (!reel || !title || title.access === "player" || reel.isUnlocked(title.number)) return false;
    return !this.#opened.has(track);
  }

  /** Uses a reel's remembered codes, and offers its plug-ins those and the ones that the player was given. */
  async useKnownCodes(reel: Reel): Promise<void> {
    if (!reel.titles.some(({ access }) => access === "code" || access === "online")) return;
    const remembered = ["codes", "earned"].flatMap((list) => this.#codes(list, reel));
    for (const code of [...this.player.options.codes ?? [], ...remembered]) {
      for (const plugin of this.pluginsOf(reel)) plugin.offer?.(code);
    }
    const offline = await Promise.all(remembered.map((code) => reel.unlock(code).catch(() => [])));
    const hidden = this.#hiddenIds(reel).flatMap((id) => titleByStableId(reel.titles, id)?.number ?? []);
    this.#reveal(reel, [...offline.flat(), ...remembered.length > 0 ? hidden : []]);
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

  #codes(list: string, reel: Reel): string[] {
    const codes = this.player.remembered.get(`${list}/${reel.seriesId}`);
    return Array.isArray(codes) ? codes.filter((code) => typeof code === "string") : [];
  }

  /** The hidden titles of remembered online codes, which the reel cannot tell and the server is not asked for. */
  #hiddenIds(reel: Reel): number[] {
    const titles = this.player.remembered.get(`hidden/${reel.seriesId}`);
    return Array.isArray(titles) ? titles.filter(Number.isInteger) : [];
  }

  #remember(list: string, reel: Reel, code: string, titles: readonly number[]): void {
    const { remembered } = this.player;
    const others = this.#codes(list, reel).filter((other) => other !== code);
    remembered.set(`${list}/${reel.seriesId}`, [code, ...others].slice(0, MOST_REMEMBERED_CODES));
    const hidden = titles.filter((title) => reel.titles[title - 1]?.hidden && !reel.isUnlocked(title)).map((title) =>
      stableIdOf(reel.titles[title - 1])
    );
    if (hidden.length > 0) {
      remembered.set(`hidden/${reel.seriesId}`, [...new Set([...this.#hiddenIds(reel), ...hidden])]);
    }
  }

  #reveal(reel: Reel, titles: readonly number[]): number[] {
    const { playlist, options } = this.player;
    const tracks = titles.map((title) => playlist.trackOf(reel, title)).filter(Boolean);
    if (!options.singleTrack) tracks.forEach((track) => playlist.reveal(track));
    return tracks;
  }
}
