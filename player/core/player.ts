import { asBioscopeError, type BioscopeError } from "../../engine/errors.ts";
import type { Reel } from "../../engine/reel/reel.ts";
import type { Words } from "../../protocol/catalogue/words.ts";
import { startupOf } from "../../protocol/sections/startup.ts";
import type { Report } from "../../engine/playback/report.ts";
import type { Clock } from "../../engine/sync/clock.ts";
import type { PlayerApi, PlayerState, ViewerStore } from "./api.ts";
import { Controls } from "./controls.ts";
import { type OpenTitle, PlaylistLoader } from "./playlist-loader.ts";
import { Features, type Ports } from "./features.ts";
import type { Form } from "./dialogs/form.ts";
import type { CoreOptions } from "./options.ts";
import { INTERRUPTED, type Plugin } from "./plugin.ts";
import { pluginsFor } from "./plugins.ts";
import { Playlist, type PlaylistEntry } from "./playlist.ts";
import type { Playable } from "./ports/playback.ts";
import { relayEvents } from "./relay-events.ts";
import { isRemembering, preferencesOf } from "./remembering.ts";
import { StopHandler } from "./stop-handler.ts";
import { Unlocking } from "./unlocking.ts";

/** The next title is opened this long before the end of the one that plays. */
const PRELOAD_SECONDS = 3;
/** Opening reads about this far, and past an online title's preview that may cost the viewer a play. */
const READ_AHEAD_SECONDS = 20;

/** How a player's run went. */
export interface PlayerResult {
  /** One report over all the titles played. */
  readonly report: Report;
  /** Why it is locked or has failed. */
  readonly error?: BioscopeError;
}

/** All that a viewer can do, on any platform. It reaches the platform through three ports. */
export class PlayerCore<Playing extends Playable = Playable> extends Controls<Playing>
  implements PlayerApi, AsyncDisposable {
  /** How it runs: the options given, over the first reel's defaults. */
  readonly options: CoreOptions;
  /** Its titles, and their order. */
  readonly playlist: Playlist;
  /** The clock of its playbacks. */
  readonly clock: Clock;
  /** What the viewer chose to have remembered. */
  readonly remembered: ViewerStore;
  /** Subtitles, hot-spots and dialogs. */
  protected readonly features: Features;
  /** Holds the title that is open. */
  protected readonly loader: PlaylistLoader<Playing>;
  /** The platform. */
  protected readonly ports: Ports<Playing>;
  readonly #plugins = new Map<Reel, Plugin[]>();
  readonly #stops: StopHandler;
  readonly #closed = new AbortController();
  readonly #result = Promise.withResolvers<PlayerResult>();
  readonly #unlocking: Unlocking;
  /** Resolves when the plug-ins are there. */
  #prepared: Promise<void> | undefined;
  #track = 0;
  #openedTrack: number | undefined;
  #forms = 0;
  #playAfterForms = false;

  /** Makes a player. `connect` must not use the player before it has returned. Nothing is opened before `run`. */
  constructor(
    entries: readonly PlaylistEntry[],
    options: CoreOptions,
    connect: (player: PlayerApi) => Ports<Playing> & { readonly store: ViewerStore },
  ) {
    super();
    const given = Object.entries(options).filter(([, value]) => value !== undefined);
    const reel = entries[0]?.reel;
    this.options = { keymap: reel?.keymap ?? "standard", ...startupOf(reel), ...Object.fromEntries(given) };
    this.playlist = new Playlist(entries);
    const ports = this.ports = connect(this);
    this.clock = ports.playback.clock;
    this.remembered = ports.store;
    const pluginsOf = (reel: Reel | undefined): Plugin[] => (reel && this.#plugins.get(reel)) ?? [];
    this.loader = new PlaylistLoader(
      ports.playback,
      options.playback ?? {},
      (entry) => pluginsOf(entry.reel).map((plugin) => plugin.keysFor?.(entry)).find(Boolean),
      () => this.features.wantsSubtitles,
    );
    this.#unlocking = new Unlocking(this, pluginsOf);
    const dataPlugin = (): Plugin | undefined => pluginsOf(this.entry?.reel).find((plugin) => plugin.choices);
    this.features = new Features(this, ports, () => this.loader.loaded, dataPlugin);
    this.#stops = new StopHandler(this, {
      host: ports.host,
      plugins: () => [...this.#plugins.values()].flat(),
      dialogs: () => this.interactive ? this.features.dialogs() : undefined,
      framesLeft: () => ports.playback.framesLeft,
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

  /** What the viewer reads, in their language and the wording of that title's reel. It is English until a view needs it. */
  get words(): Words {
    return this.features.wordsFor((this.entry ?? this.playlist.entries[0])?.reel);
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
    return this.ports.playback.report("quit", this.playback?.currentTime ?? 0, undefined);
  }

  /** Aborted when the player closes. */
  get signal(): AbortSignal {
    return this.#closed.signal;
  }

  /** Whether a viewer sees it and can act on it. */
  get interactive(): boolean {
    return this.ports.view?.interactive ?? false;
  }

  /** Whether it covers the screen. */
  get fullscreen(): boolean {
    return this.ports.view?.fullscreen ?? false;
  }

  /** Whether a viewer, or something that holds the player open, can act on it. */
  get attended(): boolean {
    return this.interactive || this.#stops.held;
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
   * `remember` is the viewer's choice to be remembered; `earned` keeps only the code, as one that they never saw.
   */
  async unlock(code: string, { remember = false }: { remember?: boolean | "earned" } = {}): Promise<number[]> {
    const tracks = await Promise.resolve(this.#prepared).then(() => this.#unlocking.tryCode(code, remember))
      .finally(this.clock.hold());
    this.loader.dropAhead();
    if (tracks.includes(this.#track)) this.retry();
    return tracks;
  }

  /** Whether a title needs a code for all or plugin of it. */
  isLocked(track: number): boolean {
    return this.#unlocking.isLocked(track);
  }

  /**
   * Shows a form, with playback paused meanwhile, and gives the name of the button that ended it. It gives undefined
   * when the viewer presses Escape, the signal is aborted or the player closes, and at once with no display.
   */
  async ask(form: Form, signal?: AbortSignal): Promise<string | undefined> {
    if (!this.interactive || this.signal.aborted) return undefined;
    if (this.#forms++ === 0) this.#playAfterForms = !this.paused;
    this.pause();
    try {
      return await (await this.features.dialogs())?.show(form, signal);
    } finally {
      if (--this.#forms === 0 && this.#playAfterForms && !this.signal.aborted) this.#unpause();
    }
  }

  /** Covers the screen, or goes back to a window. */
  setFullscreen(fullscreen: boolean): void {
    const { view } = this.ports;
    if (!view?.interactive || (view.fullscreen ?? fullscreen) === fullscreen) return;
    view.setFullscreen(fullscreen);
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

  /** Closes the player although the viewer has not finished, so that a play can be taken up again. */
  protected interrupt(): void {
    this.#close("quit", undefined, INTERRUPTED);
  }

  /** Ends whatever a stop has put on the screen. */
  protected goingOn(): void {
    this.#stops.leave();
  }

  #unpause(): void {
    this.wantsPlay = true;
    if (this.state === "paused") this.play();
  }

  async #prepare(): Promise<void> {
    // A reel may ask the viewer something before its first title.
    if (this.interactive && this.playlist.reels.length > 0) await this.features.loadLanguage();
    const { volume } = preferencesOf(this);
    if (this.options.playback?.volume === undefined && volume !== undefined) this.volume = volume;
    for (const reel of this.playlist.reels) {
      const plugins: Plugin[] = [];
      this.#plugins.set(reel, plugins);
      for await (const plugin of pluginsFor(reel, this, this.ports.host)) plugins.push(plugin);
      await this.#unlocking.useKnownCodes(reel);
    }
  }

  async #start(): Promise<void> {
    const { track, singleTrack, playback } = this.options;
    if (track !== undefined) this.playlist.entry(track);
    this.ports.view?.start(() => this.features.dialogs()!);
    await (this.#prepared = this.#prepare());
    for (const plugin of [...this.#plugins.values()].flat()) await plugin.beforeStart?.();
    if (this.#track > 0) return;
    const first = track ?? this.playlist.order[0] ?? 1;
    if (singleTrack) this.playlist.order = [first];
    // With a short free part, the first title would ask for a code, or spend a play, before the viewer could go on elsewhere.
    const { title } = this.playlist.entry(first);
    if (
      this.interactive && this.#unlocking.lacksKey(first) && title!.previewSeconds <= READ_AHEAD_SECONDS &&
      isRemembering(this)
    ) {
      await (await this.features.dialogs())?.offerResume();
      if (this.#track > 0) return;
    }
    await this.#open(first, this.startSeconds || (playback?.startSeconds ?? 0));
  }

  async #open(track: number, seconds: number): Promise<void> {
    if (this.signal.aborted) return;
    const entry = this.playlist.entry(track);
    this.goingOn();
    this.#track = track;
    this.startSeconds = seconds;
    try {
      const loaded = await this.loader.load(entry, seconds);
      if (loaded) await this.#begin(loaded, seconds);
    } catch (cause) {
      if (this.signal.aborted || this.#track !== track) return;
      this.#stops.enter(asBioscopeError(cause, "failed", "internal", "Playback failed"));
    }
  }

  async #begin(loaded: OpenTitle<Playing>, openedSeconds: number): Promise<void> {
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
    await this.features.prepare(loaded);
    if (this.loader.loaded !== loaded) return;
    // A title that opens paused still shows its frame.
    const moved = this.startSeconds !== openedSeconds;
    if (playback.seekable && (moved || !this.wantsPlay)) this.seek(this.startSeconds);
    if (this.wantsPlay) await playback.play();
  }

  #preload(): void {
    if (this.loop || this.duration - this.currentTime > PRELOAD_SECONDS) return;
    const next = this.playlist.entries[(this.playlist.neighbour(this.#track, 1) ?? 0) - 1];
    if (!next || next.input instanceof ReadableStream || isResponse(next.input)) return;
    if (next.title?.access !== "online" || next.title.previewSeconds > READ_AHEAD_SECONDS) this.loader.preload(next);
  }

  async #close(outcome: Report["outcome"], error: BioscopeError | undefined, reason?: Error): Promise<void> {
    if (this.signal.aborted) return;
    const positionSeconds = this.playback?.currentTime ?? 0;
    this.#closed.abort(reason);
    this.emit("close", { outcome });
    await this.loader.clear();
    const plugins = [...this.#plugins.values()].flat();
    await Promise.allSettled([this.features.dispose(), ...plugins.map(async (plugin) => await plugin.dispose?.())]);
    this.#result.resolve({ report: this.ports.playback.report(outcome, positionSeconds, error), error });
  }
}

/** Like a stream, a `Response` can be read only once. */
function isResponse(input: unknown): boolean {
  return typeof input === "object" && input instanceof Response;
}
