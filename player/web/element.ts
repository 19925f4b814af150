/// <reference lib="dom" />
import { asBioscopeError, type BioscopeError } from "../../engine/errors.ts";
import type { Reel } from "../../engine/reel/reel.ts";
import { brandOf } from "../core/dialogs/brand.ts";
import { errorForm } from "../core/dialogs/notices.ts";
import { themeOf } from "../core/dialogs/theme.ts";
import type { PlayerEvent } from "../core/events.ts";
import { loadLocalizer } from "../core/localizer.ts";
import type { Settings } from "../core/ports/playback.ts";
import { ENGLISH_WORDS } from "../../protocol/catalogue/words.ts";
import type { BioscopePlayerElement } from "./api.ts";
import { WebPlayer } from "./player.ts";
import { openReels } from "./source/reels.ts";
import { Stage } from "./view/stage.ts";

/** Where there is no DOM, as on a server that renders pages, importing this does nothing. */
const Base = globalThis.HTMLElement ?? Object;

/** `<bioscope-player>`. `BioscopePlayerElement` documents its members. */
export class PlayerElement extends Base implements BioscopePlayerElement {
  static readonly observedAttributes = ["src", "publisher", "language"];
  readonly #stage = new Stage(this);
  /** What was set while there was no player, or is kept for the next one. */
  readonly #settings: Partial<Settings> = {};
  #startSeconds = 0;
  #wantsPlay = false;
  /** Aborted when the element leaves its page, or names other reels. */
  #visit: AbortController | undefined;
  #player: WebPlayer | undefined;
  #ready = Promise.withResolvers<WebPlayer>();

  get currentTime(): number {
    return this.#player?.currentTime ?? this.#startSeconds;
  }

  set currentTime(seconds: number) {
    if (!Number.isFinite(Number(seconds))) throw new TypeError("currentTime must be a finite number of seconds.");
    if (this.#player) this.#player.seek(Number(seconds)).catch(() => {});
    else this.#startSeconds = Math.max(0, seconds);
  }

  get duration(): number {
    const { entry, playlist } = this.#player ?? {};
    return (entry ?? playlist?.entries[playlist.order[0] - 1])?.title?.durationSeconds ?? NaN;
  }

  get paused(): boolean {
    return this.#player ? this.#player.paused || this.#player.state === "stopped" : !this.#wantsPlay;
  }

  get ended(): boolean {
    return this.#player?.state === "ended";
  }

  get volume(): number {
    return (this.#player ?? this.#settings).volume ?? 1;
  }

  set volume(volume: number) {
    this.#set({ volume });
  }

  get muted(): boolean {
    return (this.#player ?? this.#settings).muted ?? false;
  }

  set muted(muted: boolean) {
    this.#set({ muted });
  }

  get playbackRate(): number {
    return (this.#player ?? this.#settings).playbackRate ?? 1;
  }

  set playbackRate(playbackRate: number) {
    this.#set({ playbackRate });
  }

  async play(): Promise<void> {
    this.#wantsPlay = true;
    const player = this.#player ?? await this.#ready.promise;
    if (this.#wantsPlay) await player.play();
  }

  pause(): void {
    this.#wantsPlay = false;
    this.#player?.pause();
  }

  async unlock(code: string, options?: { remember?: boolean }): Promise<number[]> {
    return await (await this.#ready.promise).unlock(String(code), options);
  }

  connectedCallback(): void {
    this.#open();
  }

  disconnectedCallback(): void {
    this.#leave();
  }

  attributeChangedCallback(_name: string, before: string | null, now: string | null): void {
    if (this.#visit && before !== now) this.#open();
  }

  #set(settings: Partial<Settings>): void {
    if (this.#player) Object.assign(this.#player, settings);
    Object.assign(this.#settings, settings);
  }

  #dispatch(event: PlayerEvent): void {
    this.dispatchEvent(new CustomEvent(event.type, { detail: event }));
  }

  #leave(): void {
    this.#visit?.abort();
    this.#visit = undefined;
    this.#player?.interrupt();
    this.#forgetPlayer();
    this.#stage.pictures.dispose();
  }

  #forgetPlayer(): void {
    if (!this.#player) return;
    const { volume, muted, playbackRate } = this.#player;
    Object.assign(this.#settings, { volume, muted, playbackRate });
    [this.#player, this.#startSeconds, this.#wantsPlay, this.#ready] = [undefined, 0, false, Promise.withResolvers()];
  }

  async #open(): Promise<void> {
    this.#leave();
    const { signal } = this.#visit = new AbortController();
    const stage = this.#stage;
    addEventListener("pagehide", () => {
      this.#leave();
      addEventListener("pageshow", () => this.isConnected && this.#open(), { once: true });
    }, { signal });
    stage.setLook(themeOf(), ENGLISH_WORDS);
    try {
      // Its <source> children are not there before the parser has passed them.
      if (document.readyState === "loading" && !this.hasAttribute("src") && this.children.length === 0) {
        await new Promise((resolve) => document.addEventListener("DOMContentLoaded", resolve, { once: true }));
      }
      await undefined;
      signal.throwIfAborted();
      stage.root.classList.add("waiting");
      const reels = await openReels(this, signal).finally(() => stage.root.classList.remove("waiting"));
      if (reels.length > 0) await this.#run(reels, signal);
    } catch (cause) {
      if (!signal.aborted) await this.#fail(asBioscopeError(cause, "failed", "internal", "The player failed"), signal);
    }
  }

  /** When the viewer closes a player, another takes its place, on the start screen. */
  async #run(reels: readonly Reel[], signal: AbortSignal): Promise<void> {
    const codes: string[] = [];
    while (!signal.aborted) {
      const playback = { ...this.#settings, ...this.#startSeconds > 0 && { startSeconds: this.#startSeconds } };
      const language = this.getAttribute("language") ?? undefined;
      const player = this.#player = new WebPlayer(reels, this.#stage, codes, { playback, language });
      player.onEvent((event) => this.#dispatch(event));
      const result = player.run();
      this.#ready.resolve(player);
      const { error } = await result;
      // A wrong option is not shown by the player, and would be just as wrong for the next one.
      if (error?.kind === "usage") throw error;
      if (player === this.#player) this.#forgetPlayer();
    }
  }

  async #fail(error: BioscopeError, signal: AbortSignal): Promise<void> {
    this.#forgetPlayer();
    const { code, message } = error;
    this.#ready.promise.catch(() => {});
    this.#ready.reject(error);
    this.#dispatch({ type: "error", position: 0, code, message });
    const words = (await loadLocalizer(this.getAttribute("language") ?? navigator.language, () => {}))(undefined);
    const brand = brandOf(undefined, words, () => {});
    this.#stage.setLook(brand.theme, words);
    signal.addEventListener("abort", () => this.#ready = Promise.withResolvers());
    const form = errorForm({ ...brand, words: { ...words, close: words.tryAgain } }, error);
    if (!signal.aborted) await this.#stage.show(form, brand, signal);
    if (!signal.aborted) this.#open();
  }
}
