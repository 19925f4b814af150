import type { Playback } from "../../engine/playback/playback.ts";
import type { Display } from "../../renderers/display.ts";
import { PlayerCore } from "../core/player.ts";
import type { PlaylistEntry } from "../core/playlist.ts";
import { desktopHost } from "./host/host.ts";
import { stateFolder, ViewerState } from "./host/viewer-state.ts";
import type { PlayerOptions } from "./options.ts";
import { EnginePlayback } from "./playback-port.ts";
import { DisplayView } from "./view-port.ts";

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
export class Player extends PlayerCore<Playback> implements AsyncDisposable {
  /** How it runs: the options given, over the first reel's defaults. */
  declare readonly options: PlayerOptions;
  /** What the viewer chose to have remembered. */
  declare readonly remembered: ViewerState;

  /** Makes a player. Nothing is opened before `run`. */
  constructor(entries: readonly PlaylistEntry[], options: PlayerOptions = {}) {
    super(entries, options, (player) => {
      const { display, unattended = false, carrierFolder } = options;
      const store = new ViewerState(options.stateFolder ?? stateFolder(), (message) => player.warn(message));
      const view = display && new DisplayView(player, display, unattended);
      const playback = new EnginePlayback(options, () => view?.beforeClock());
      return { playback, view, store, host: desktopHost(player, store.folder, carrierFolder) };
    });
  }

  /** Where the viewer is. Undefined with no display, with an unattended one, or once every way to show one has failed. */
  get display(): Display | undefined {
    return this.interactive ? this.options.display : undefined;
  }
}
