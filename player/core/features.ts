import type { Reel } from "../../engine/reel/reel.ts";
import { ENGLISH_WORDS, type Words } from "../../protocol/catalogue/words.ts";
import type { PlayerApi } from "./api.ts";
import type { Dialogs } from "./dialogs/dialogs.ts";
import type { Hotspots } from "./hotspots/hotspots.ts";
import type { Localizer } from "./localizer.ts";
import type { OpenTitle } from "./playlist-loader.ts";
import type { Plugin } from "./plugin.ts";
import type { Host } from "./ports/host.ts";
import type { Playable, PlaybackPort } from "./ports/playback.ts";
import type { ViewPort } from "./ports/view.ts";
import type { Tracks } from "./subtitles/tracks.ts";

/** What a platform gives the player's core. */
export interface Ports<Playing extends Playable = Playable> {
  readonly playback: PlaybackPort<Playing>;
  /** Undefined when nothing is shown. */
  readonly view: ViewPort | undefined;
  readonly host: Host;
}

/** Language, subtitles, hot-spots and dialogs. Each is loaded when it is first needed, so a headless run pays for none. */
export class Features {
  /** Whether subtitles are read. Whoever will switch them on with no view sets it, before the player runs. */
  wantsSubtitles: boolean;
  /** There from the first title that has any. */
  hotspots: Hotspots | undefined;
  #localizer: Localizer | undefined;
  #language: Promise<void> | undefined;
  #tracks: Promise<Tracks> | undefined;
  #dialogs: Promise<Dialogs> | undefined;

  constructor(
    private readonly player: PlayerApi,
    private readonly ports: Ports,
    private readonly openTitle: () => OpenTitle | undefined,
    /** The plug-in that keeps the viewer's data for the title that is open. */
    readonly dataPlugin: () => Plugin | undefined,
  ) {
    const { subtitles, subtitleFile } = player.options;
    this.wantsSubtitles = (ports.view ?? subtitles ?? subtitleFile) !== undefined;
  }

  /** Gets ready for a title that is about to play. */
  async prepare(title: OpenTitle): Promise<void> {
    const { player, ports: { playback, view, host } } = this;
    view?.setTitle(title);
    if (!this.hotspots && title.entry.title?.sections.hotspots) {
      const { Hotspots } = await import("./hotspots/hotspots.ts");
      this.hotspots ??= new Hotspots(player, {
        host,
        playSound: (...args) => playback.playSound(...args),
        setSize: (size) => view?.setSize(size),
        openScreen: (name) => this.dialogs()?.then((dialogs) => dialogs.open(name)),
      });
    }
    // A view asks for the tracks once the first frame shows.
    if (!this.#tracks) {
      return void (player.options.audioLanguage || (this.wantsSubtitles && !view) ? await this.tracks() : undefined);
    }
    const following = (await this.#tracks).follow(title);
    if (!view) await following;
  }

  /** Loads the viewer's language. */
  loadLanguage(): Promise<void> {
    const { player, ports: { host } } = this;
    return this.#language ??= import("./localizer.ts").then(async ({ loadLocalizer }) => {
      this.#localizer = await loadLocalizer(player.options.language ?? host.language, (text) => player.warn(text));
    });
  }

  /** A reel's words: English until the language is loaded. */
  wordsFor(reel: Reel | undefined): Words {
    return this.#localizer?.(reel) ?? ENGLISH_WORDS;
  }

  /** The subtitles and sounds. */
  tracks(): Promise<Tracks> {
    return this.#tracks ??= import("./subtitles/tracks.ts").then(async ({ Tracks }) => {
      const [tracks, title] = [new Tracks(this.player, this.ports.host), this.openTitle()];
      if (title) await tracks.follow(title);
      return tracks;
    });
  }

  /** The player's screens, once the view can show them; undefined with no view. */
  dialogs(): Promise<Dialogs> | undefined {
    const { view } = this.ports;
    return view && (this.#dialogs ??= this.#loadView(view));
  }

  async dispose(): Promise<void> {
    await this.#dialogs?.catch(() => {});
    this.ports.view?.dispose();
  }

  async #loadView(view: ViewPort): Promise<Dialogs> {
    const { player, ports: { host }, dataPlugin } = this;
    const parts = Promise.all([import("./dialogs/dialogs.ts"), this.tracks(), this.loadLanguage()]);
    const features = parts.then(([{ Dialogs }, tracks]) => ({
      tracks,
      dialogs: new Dialogs(player, { host, tracks, dataPlugin, show: (form, signal) => view.show(form, signal) }),
      files: host.files,
      hotspots: () => this.hotspots,
    }));
    await view.load(features).finally(player.clock.hold());
    return (await features).dialogs;
  }
}
