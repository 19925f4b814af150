import type { Display, Size } from "../../renderers/display.ts";
import type { PlayerApi } from "../core/api.ts";
import type { Form } from "../core/dialogs/form.ts";
import type { OpenTitle } from "../core/playlist-loader.ts";
import type { ViewFeatures, ViewPort } from "../core/ports/view.ts";
import type { Backlog, View } from "./view/view.ts";

/** A start that takes longer than this gets a splash. Until then, the first frame has the machine to itself. */
const SPLASH_AFTER_MS = 400;
/** The first frame stands still no longer than this for a view that is slow to load. */
const VIEW_WAIT_MS = 400;
const FIRST_SIGHTS = new Set(["playing", "seeked", "interrupted"]);

/** The view port on a `Display`. It sees to it that the drawn view comes after the first frame, and misses nothing. */
export class DisplayView implements ViewPort {
  /** Undefined until it is loaded. */
  view: View | undefined;
  readonly #backlog: Backlog = { events: [], inputs: [] };
  readonly #early = new DisposableStack();
  #requestLoad: (() => Promise<unknown>) | undefined;

  constructor(private readonly player: PlayerApi, readonly display: Display, private readonly unattended: boolean) {}

  get interactive(): boolean {
    return !this.unattended && this.display.name !== "null";
  }

  get fullscreen(): boolean | undefined {
    return this.display.characterCell ? undefined : this.display.fullscreen;
  }

  get #splashes(): boolean {
    return this.player.options.splash ?? this.player.playlist.reels.length > 0;
  }

  start(requestLoad: () => Promise<unknown>): void {
    const { player, display } = this;
    this.#requestLoad = requestLoad;
    const load = (): void => void requestLoad().catch((error) => player.fail(error));
    this.#early.use(display.onInput((input) => this.#backlog.inputs.push(input)));
    this.#early.use(player.onEvent((event) => {
      this.#backlog.events.push(event);
      if (FIRST_SIGHTS.has(event.type)) load();
    }));
    player.onEvent(({ type }) =>
      type === "streamchange" && player.playback?.videoStream === null && display.clearPicture()
    );
    if (this.#splashes) this.#early.adopt(setTimeout(load, SPLASH_AFTER_MS), clearTimeout);
  }

  /** Loads the view while the first frame stands still. Later, that would cost the next few frames their time. */
  beforeClock(): Promise<unknown> | undefined {
    if (this.player.clock.virtual || !this.#requestLoad) return undefined;
    const { promise, resolve } = Promise.withResolvers();
    const timer = setTimeout(resolve, VIEW_WAIT_MS);
    this.#requestLoad().then(resolve, resolve);
    return promise.finally(() => clearTimeout(timer));
  }

  async load(loading: Promise<ViewFeatures>): Promise<void> {
    const reading = import("./draw/reel-fonts.ts").then(({ useReelFonts }) => useReelFonts(this.player));
    const [{ View }, features, fonts] = await Promise.all([import("./view/view.ts"), loading, reading]);
    this.#early.dispose();
    this.view = new View(this.player, this.display, features, fonts, this.#backlog, this.#splashes);
  }

  setTitle({ entry, playback }: OpenTitle): void {
    this.display.setTitle(entry.name);
    if (playback.videoStream === null) this.display.clearPicture();
  }

  show(form: Form, signal: AbortSignal): Promise<string | undefined> {
    return this.view!.forms.show(form, signal);
  }

  setFullscreen(fullscreen: boolean): void {
    this.display.setFullscreen(fullscreen);
  }

  setSize(size: Size): void {
    this.display.setSize(size);
  }

  dispose(): void {
    this.#early.dispose();
    this.view?.dispose();
  }
}
