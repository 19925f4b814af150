/// <reference lib="dom" />
import type { Reel } from "../../engine/reel/reel.ts";
import type { CoreOptions } from "../core/options.ts";
import { PlayerCore } from "../core/player.ts";
import { entriesOfReel } from "../core/playlist.ts";
import { browserHost } from "./host/host.ts";
import { BrowserStore } from "./host/storage.ts";
import { MediaPort } from "./media/playback-port.ts";
import type { MediaPlayback } from "./media/playback.ts";
import type { Stage } from "./view/stage.ts";
import { PageView } from "./view/view-port.ts";

/** The player in a page. It waits on its start screen until it is told to play. */
export class WebPlayer extends PlayerCore<MediaPlayback> {
  readonly #view: PageView;

  /** `codes` are those that the viewer has given on this page; the player adds to them. */
  constructor(reels: readonly Reel[], stage: Stage, private readonly codes: string[], options: CoreOptions) {
    const entries = reels.flatMap((reel) =>
      entriesOfReel(reel, ({ number, access }) => access !== "open" && access !== "player" && reel.isUnlocked(number))
    );
    super(entries, { ...options, codes: [...codes], errorSeconds: Infinity }, (player) => {
      const view = new PageView(player, stage);
      const store = new BrowserStore(() => stage.notice(player.words.storageRefused));
      const playback = new MediaPort(stage.video, view.started, () => view.setStarted(false));
      return { playback, view, store, host: browserHost(store) };
    });
    this.#view = this.ports.view as PageView;
    stage.start.hidden = false;
    this.pause();
  }

  override play(): Promise<void> {
    this.#view.setStarted(true);
    return super.play();
  }

  override async unlock(code: string, options?: Parameters<PlayerCore["unlock"]>[1]): Promise<number[]> {
    const tracks = await super.unlock(code, options);
    this.codes.unshift(code);
    return tracks;
  }

  /** The event comes later, when the browser has done it. */
  override setFullscreen(fullscreen: boolean): void {
    if (fullscreen !== this.fullscreen) this.#view.setFullscreen(fullscreen);
  }

  /** The page is going away, perhaps only to be loaded again. */
  override interrupt(): void {
    super.interrupt();
  }
}
