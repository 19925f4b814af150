import type { Display, DisplayInput } from "../../renderers/display.ts";
import type { Loaded } from "./playlist-loader.ts";
import type { PlayerEvent } from "./events.ts";
import type { Hotspots } from "./hotspots/hotspots.ts";
import type { Player } from "./player.ts";
import type { Tracks } from "./subtitles/tracks.ts";
import type { View } from "../desktop/view/view.ts";

/** A start that takes longer than this gets a splash. Until then, the first frame has the machine to itself. */
const SPLASH_AFTER_MS = 400;
/** The first frame stands still no longer than this for a view that is slow to load. */
const VIEW_WAIT_MS = 400;
const FIRST_SIGHTS = new Set(["playing", "seeked", "interrupted"]);

/** What happened before the view was there to hear of it. */
export interface Backlog {
  readonly events: PlayerEvent[];
  readonly inputs: DisplayInput[];
}

/** What a player loads only when it is needed, so that a headless run pays for none of it. */
export class Extras {
  /** Whether subtitles are read. A script that switches them sets it, before the player runs. */
  wantsSubtitles: boolean;
  /** There from the first title that has any. */
  hotspots: Hotspots | undefined;
  readonly #backlog: Backlog = { events: [], inputs: [] };
  readonly #early = new DisposableStack();
  #tracks: Promise<Tracks> | undefined;
  #view: Promise<View> | undefined;

  constructor(private readonly player: Player, private readonly loaded: () => Loaded | undefined) {
    const { display, subtitles, subtitleFile } = player.options;
    this.wantsSubtitles = (display ?? subtitles ?? subtitleFile) !== undefined;
  }

  /** Whether there is a splash. */
  get splashes(): boolean {
    return this.player.options.splash ?? this.player.playlist.reels.length > 0;
  }

  /** Sees to it that the view comes after the first frame, and misses nothing. */
  start(): void {
    const { player } = this;
    const { display } = player.options;
    if (!display) return;
    const load = (): void => void this.view()?.catch((error) => player.fail(error));
    this.#early.use(display.onInput((input) => this.#backlog.inputs.push(input)));
    this.#early.use(player.onEvent((event) => {
      this.#backlog.events.push(event);
      if (FIRST_SIGHTS.has(event.type)) load();
    }));
    if (this.splashes) this.#early.adopt(setTimeout(load, SPLASH_AFTER_MS), clearTimeout);
  }

  /** Loads the view while the first frame stands still. Later, that would cost the next few frames their time. */
  beforeClock(): Promise<unknown> | undefined {
    if (this.player.clock.virtual || !this.player.options.display) return undefined;
    const { promise, resolve } = Promise.withResolvers();
    const timer = setTimeout(resolve, VIEW_WAIT_MS);
    this.view()!.then(resolve, resolve);
    return promise.finally(() => clearTimeout(timer));
  }

  /** Gets ready for a title that is about to play. */
  async prepare(loaded: Loaded): Promise<void> {
    const { player } = this;
    const { display, audioLanguage } = player.options;
    display?.setTitle(loaded.entry.name);
    if (loaded.playback.videoStream === null) display?.clearPicture();
    if (!this.hotspots && loaded.entry.title?.sections.hotspots) {
      const { Hotspots } = await import("./hotspots/hotspots.ts");
      this.hotspots ??= new Hotspots(player);
    }
    // With a display, the view asks for the tracks once the first frame shows.
    if (!this.#tracks) {
      return void (audioLanguage || (this.wantsSubtitles && !display) ? await this.tracks() : undefined);
    }
    const following = (await this.#tracks).follow(loaded);
    if (!display) await following;
  }

  /** The subtitles and sounds. */
  tracks(): Promise<Tracks> {
    return this.#tracks ??= import("./subtitles/tracks.ts").then(async ({ Tracks }) => {
      const [tracks, loaded] = [new Tracks(this.player), this.loaded()];
      if (loaded) await tracks.follow(loaded);
      return tracks;
    });
  }

  /** What the viewer sees; undefined with no display. */
  view(): Promise<View> | undefined {
    const { display } = this.player.options;
    return display && (this.#view ??= this.#loadView(display));
  }

  async dispose(): Promise<void> {
    this.#early.dispose();
    (await this.#view)?.dispose();
  }

  async #loadView(display: Display): Promise<View> {
    const release = this.player.clock.hold();
    const [{ View }, tracks] = await Promise.all([import("../desktop/view/view.ts"), this.tracks()]).finally(release);
    this.#early.dispose();
    return new View(this.player, display, tracks, this.#backlog);
  }
}
