import { asBioscopeError, type BioscopeError } from "../../engine/errors.ts";
import { BEFORE_CLOCK } from "../../engine/playback/options.ts";
import type { Reel } from "../../engine/reel/reel.ts";
import { startupOf } from "../../protocol/sections/startup.ts";
import type { Report } from "../../engine/playback/report.ts";
import type { Clock } from "../../engine/sync/clock.ts";
import { RealClock } from "../../engine/sync/real-clock.ts";
import type { Display } from "../../renderers/display.ts";
import { Controls } from "./controls.ts";
import { Deck, type Loaded } from "./playlist-loader.ts";
import { Extras } from "./features.ts";
import type { Form } from "./dialogs/form.ts";
import type { PlayerOptions } from "./options.ts";
import { type Part, PARTS } from "./plugins.ts";
import { Playlist, type PlaylistEntry } from "./playlist.ts";
import { relayEvents } from "./relay-events.ts";
import { Stops } from "./stop-handler.ts";
import { Unlocking } from "./unlocking.ts";
import { stateFolder, ViewerState } from "../desktop/host/viewer-state.ts";

/** The next title is opened this long before the end of the one that plays. */
const PRELOAD_SECONDS = 3;
/** Opening reads about this far, and past an online title's preview that may cost the viewer a play. */
const READ_AHEAD_SECONDS = 20;

/** What a player is doing. `stopped` is locked, interrupted or failed: see its `error`. */
export type PlayerState = "opening" | "playing" | "paused" | "ended" | "stopped" | "closed";

/** How a player's run went. */
export interface PlayerResult {
  /** One report over all the titles played. */
  readonly report: Report;
  /** Why it is locked or has failed. */
  readonly error?: BioscopeError;
}

/**
 * Plays titles one after another. Given a display, it is the viewer's whole player: controls, menus, subtitles,
 * hot-spots and unlocking.
 *
 * @example
 * ```ts
 * import { NullRenderer, VirtualClock } from "bioscope";
 * import { Player } from "bioscope/player";
 *
 * const titles = [{ name: "One", input: "movie.mp4" }, { name: "Two", input: "movie.mp4" }];
 * const player = new Player(titles, { playback: { renderer: new NullRenderer(), clock: new VirtualClock() } });
 * player.onEvent((event) => event.type === "trackchange" && console.log(event.name));
 * const { report } = await player.run();
 * console.log(report.outcome, report.video.presented); // "ended" 60
 * ```
 */
export class Player extends Controls implements AsyncDisposable {
  /** How it runs: the options given, over the first reel's defaults. */
  readonly options: PlayerOptions;
  /** Its titles, and their order. */
  readonly playlist: Playlist;
  /** The clock of its playbacks. */
  readonly clock: Clock;
  /** What the viewer chose to have remembered. */
  readonly remembered: ViewerState;
  /** @internal The view, subtitles and hot-spots, each loaded when it is needed. */
  readonly extras: Extras;
  /** @internal */
  protected readonly deck: Deck;
  readonly #parts = new Map<Reel, Part[]>();
  readonly #stops: Stops;
  readonly #closed = new AbortController();
  readonly #result = Promise.withResolvers<PlayerResult>();
  readonly #unlocking: Unlocking;
  #track = 0;
  #openedTrack: number | undefined;
  #forms = 0;
  #playAfterForms = false;

  /** Makes a player. Nothing is opened before `run`. */
  constructor(entries: readonly PlaylistEntry[], options: PlayerOptions = {}) {
    super();
    const given = Object.entries(options).filter(([, value]) => value !== undefined);
    this.options = { ...startupOf(entries[0]?.reel), ...Object.fromEntries(given) };
    const { display, playback } = options;
    const clock = this.clock = playback?.clock ?? new RealClock();
    this.playlist = new Playlist(entries);
    this.remembered = new ViewerState(options.stateFolder ?? stateFolder(), (message) => this.warn(message));
    const common = { renderer: display, ...playback, clock, [BEFORE_CLOCK]: () => this.extras.beforeClock() };
    this.deck = new Deck(common, (entry) => {
      const keys = entry.reel && this.#parts.get(entry.reel)?.map((part) => part.keysFor?.(entry)).find(Boolean);
      return keys && { keys };
    }, () => this.extras.wantsSubtitles);
    this.#unlocking = new Unlocking(this, (reel) => this.#parts.get(reel) ?? []);
    this.extras = new Extras(this, () => this.deck.loaded);
    this.#stops = new Stops(this, {
      parts: () => [...this.#parts.values()].flat(),
      framesLeft: () => this.deck.framesLeft,
      close: (outcome, error) => this.#close(outcome, error),
    });
  }

  /** The number of the title that is open or being opened, from 1; before the first, 0. */
  get track(): number {
    return this.#track;
  }

  /** That title. */
  get entry(): PlaylistEntry | undefined {
    return this.playlist.entries[this.#track - 1];
  }

  /** Its length in seconds, or Infinity when that is not known. */
  get duration(): number {
    return this.playback?.duration ?? this.entry?.title?.durationSeconds ?? Infinity;
  }

  /** What it is doing. */
  get state(): PlayerState {
    if (this.signal.aborted) return "closed";
    if (this.error) return "stopped";
    return !this.playback ? "opening" : this.playback.ended ? "ended" : this.paused ? "paused" : "playing";
  }

  /** Why it has stopped. */
  get error(): BioscopeError | undefined {
    return this.#stops.error;
  }

  /** The figures so far, over all titles. */
  get report(): Report {
    return this.#report("quit", undefined);
  }

  /** Aborted when the player closes. */
  get signal(): AbortSignal {
    return this.#closed.signal;
  }

  /** Where the viewer is. Undefined with no display, with an unattended one, or once every way to show one has failed. */
  get display(): Display | undefined {
    const { display, unattended } = this.options;
    return unattended || display?.name === "null" ? undefined : display;
  }

  /** Whether a viewer, or something that holds the player open, can act on it. */
  get attended(): boolean {
    return this.display !== undefined || this.#stops.held;
  }

  /** Plays until the last title has ended, the viewer quits or it cannot go on. It never rejects. Call it once. */
  run(): Promise<PlayerResult> {
    const signal = this.options.playback?.signal;
    signal?.addEventListener("abort", () => this.quit(), { signal: this.signal });
    if (signal?.aborted) this.quit();
    else if (!this.error) this.#start().catch((error) => this.fail(error));
    return this.#result.promise;
  }

  /** Plays a title, hidden or not, from a position. */
  async goTo(track: number, seconds = 0): Promise<void> {
    this.playlist.entry(track);
    this.wantsPlay = this.#forms === 0 || this.#stops.standing;
    this.#playAfterForms = true;
    await this.#open(track, seconds);
  }

  /** Plays the next (1) or the previous (-1) title of the playlist. False when there is none. */
  skip(direction: 1 | -1): boolean {
    const track = this.playlist.neighbour(this.#track, direction);
    if (track !== undefined) this.goTo(track);
    return track !== undefined;
  }

  /** After a stop, tries to go on from the same frame. */
  async retry(): Promise<void> {
    if (!this.error || this.signal.aborted) return;
    if (!this.playback) return await this.#open(this.#track, this.startSeconds);
    if (!this.playback.seekable) return;
    this.goingOn();
    // A menu may have paused it while it stood still.
    await (this.wantsPlay && this.paused ? this.playback.play() : this.playback.retry());
  }

  /**
   * Tries a code, and gives the tracks that it opens; hidden ones join the playlist. If the title that has stopped is
   * among them, it goes on from the same frame. A refusal throws, with a message for the viewer.
   */
  async unlock(code: string, { remember = false }: { remember?: boolean } = {}): Promise<number[]> {
    const tracks = await this.#unlocking.tryCode(code, remember).finally(this.clock.hold());
    this.deck.dropAhead();
    if (tracks.includes(this.#track)) this.retry();
    return tracks;
  }

  /** Whether a title needs a code for all or part of it. */
  isLocked(track: number): boolean {
    return this.#unlocking.isLocked(track);
  }

  /**
   * Shows a form, with playback paused meanwhile, and gives the name of the button that ended it. It gives undefined
   * when the viewer presses Escape, the signal is aborted or the player closes, and at once with no display.
   */
  async ask(form: Form, signal?: AbortSignal): Promise<string | undefined> {
    if (!this.display || this.signal.aborted) return undefined;
    if (this.#forms++ === 0) this.#playAfterForms = !this.paused;
    this.pause();
    try {
      return await (await this.extras.view())?.dialogs.show(form, signal);
    } finally {
      if (--this.#forms === 0 && this.#playAfterForms && !this.signal.aborted) this.#unpause();
    }
  }

  /** @internal The part that keeps the viewer's data for the title that is open, if there is one. */
  get dataPart(): Part | undefined {
    return this.entry?.reel && this.#parts.get(this.entry.reel)?.find((part) => part.choices);
  }

  /** Covers the screen, or goes back to a window. */
  setFullscreen(fullscreen: boolean): void {
    const { display } = this;
    if (!display || display.characterCell || display.fullscreen === fullscreen) return;
    display.setFullscreen(fullscreen);
    this.emit("fullscreenchange", { fullscreen });
  }

  /** Shows a short message over the picture. */
  say(text: string): void {
    this.emit("message", { text });
  }

  /** Tells of something that was skipped. */
  warn(message: string): void {
    this.emit("warning", { message });
  }

  /** Keeps the player from closing by itself, at the end or on a stop, until the result is disposed. */
  holdOpen(): Disposable {
    return this.#stops.hold();
  }

  /** Closes the player. */
  quit(): void {
    this.#stops.quit();
  }

  /** Quits, and resolves when everything is closed. */
  async dispose(): Promise<void> {
    this.quit();
    await this.#result.promise;
  }

  /** The same, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  /** Stops for good with an error, which a viewer is shown first. */
  fail(error: unknown): void {
    this.playback?.pause();
    this.#stops.fail(asBioscopeError(error, "failed", "internal", "Playback failed"));
  }

  /** Ends whatever a stop has put on the screen. */
  protected goingOn(): void {
    this.#stops.leave();
  }

  #unpause(): void {
    this.wantsPlay = true;
    if (this.state === "paused") this.play();
  }

  async #start(): Promise<void> {
    const { track, singleTrack, playback } = this.options;
    if (track !== undefined) this.playlist.entry(track);
    this.extras.start();
    for (const reel of this.playlist.reels) {
      const parts: Part[] = [];
      this.#parts.set(reel, parts);
      for (const loader of PARTS) if (loader.wanted(reel, this)) parts.push(await loader.load(reel, this));
      await this.#unlocking.useKnownCodes(reel);
    }
    for (const part of [...this.#parts.values()].flat()) await part.beforeStart?.();
    if (this.#track > 0) return;
    const first = track ?? this.playlist.order[0] ?? 1;
    if (singleTrack) this.playlist.order = [first];
    await this.#open(first, this.startSeconds || (playback?.startSeconds ?? 0));
  }

  async #open(track: number, seconds: number): Promise<void> {
    if (this.signal.aborted) return;
    const entry = this.playlist.entry(track);
    this.goingOn();
    this.#track = track;
    this.startSeconds = seconds;
    try {
      const loaded = await this.deck.load(entry, seconds);
      if (loaded) await this.#begin(loaded, seconds);
    } catch (cause) {
      if (this.signal.aborted || this.#track !== track) return;
      this.#stops.enter(asBioscopeError(cause, "failed", "internal", "Playback failed"));
    }
  }

  async #begin(loaded: Loaded, openedSeconds: number): Promise<void> {
    const { playback, entry: { name } } = loaded;
    const track = this.#track;
    relayEvents(playback, this, () => this.leftSeconds);
    for (const type of ["ended", "error", "locked"] as const) {
      playback.addEventListener(type, ({ error }) => this.#stops.enter(error));
    }
    if (!this.clock.virtual) playback.addEventListener("timeupdate", () => this.#preload());
    if (this.#openedTrack !== undefined) this.emit("trackchange", { track, name });
    this.#openedTrack = track;
    this.emit("loadedmetadata", { track, name });
    await this.extras.prepare(loaded);
    if (this.deck.loaded !== loaded) return;
    // A title that opens paused still shows its frame.
    const moved = this.startSeconds !== openedSeconds;
    if (playback.seekable && (moved || !this.wantsPlay)) this.seek(this.startSeconds);
    if (this.wantsPlay) await playback.play();
  }

  #preload(): void {
    if (this.loop || this.duration - this.currentTime > PRELOAD_SECONDS) return;
    const next = this.playlist.entries[(this.playlist.neighbour(this.#track, 1) ?? 0) - 1];
    if (!next || next.input instanceof ReadableStream) return;
    if (next.title?.access !== "online" || next.title.previewSeconds > READ_AHEAD_SECONDS) this.deck.preload(next);
  }

  #report(outcome: Report["outcome"], error: BioscopeError | undefined): Report {
    const renderer = this.options.playback?.renderer ?? this.options.display;
    const name = renderer ? renderer.name ?? "custom" : "none";
    return this.deck.tally.report(outcome, name, this.playback?.currentTime ?? 0, error);
  }

  async #close(outcome: Report["outcome"], error: BioscopeError | undefined): Promise<void> {
    if (this.signal.aborted) return;
    const { positionSeconds } = this.#report(outcome, error);
    this.#closed.abort();
    this.emit("close", { outcome });
    await this.deck.clear();
    const parts = [...this.#parts.values()].flat();
    await Promise.allSettled([this.extras.dispose(), ...parts.map(async (part) => await part.dispose?.())]);
    this.#result.resolve({ report: { ...this.#report(outcome, error), positionSeconds }, error });
  }
}
