/// <reference lib="dom" />
import type { PlayerApi } from "../../core/api.ts";
import type { Form } from "../../core/dialogs/form.ts";
import type { PlayerEvent } from "../../core/events.ts";
import type { OpenTitle } from "../../core/playlist-loader.ts";
import type { ViewFeatures, ViewPort } from "../../core/ports/view.ts";
import { nextEvent } from "../media/buffers.ts";
import { bareSubtitles, canFullscreen, isFullscreen, setFullscreen } from "./fullscreen.ts";
import type { Stage } from "./stage.ts";
import { View } from "./view.ts";

/** The view port in a page. Until the viewer has pressed Play it shows the start screen, and asks them nothing. */
export class PageView implements ViewPort {
  readonly interactive = true;
  /** Resolves at the first press of Play. */
  readonly started: Promise<void>;
  readonly #starting = new EventTarget();
  #view: View | undefined;
  #features: ViewFeatures | undefined;
  #title: OpenTitle | undefined;
  /** What happened before the view was there to hear of it. */
  readonly #backlog: PlayerEvent[] = [];

  constructor(private readonly player: PlayerApi, private readonly stage: Stage) {
    this.started = nextEvent(this.#starting, undefined, "start");
  }

  get fullscreen(): boolean | undefined {
    return canFullscreen(this.stage) ? isFullscreen(this.stage) : undefined;
  }

  start(requestLoad: () => Promise<unknown>): void {
    const { player, stage, player: { signal } } = this;
    const showBare = bareSubtitles(stage.video);
    player.onEvent((event) => {
      if (this.#view) this.#view.hear(event);
      else this.#backlog.push(event);
      if (event.type === "cuechange") showBare(event.text);
    });
    stage.start.addEventListener("click", () => player.play().catch(() => {}), { signal });
    stage.root.addEventListener("fullscreenchange", (event) => {
      // The page hears of it once, from the player.
      event.stopPropagation();
      player.emit("fullscreenchange", { fullscreen: isFullscreen(stage) });
    }, { signal });
    requestLoad().catch((error) => player.fail(error));
  }

  async load(loading: Promise<ViewFeatures>): Promise<void> {
    const { player, stage } = this;
    this.#features = await loading;
    if (player.signal.aborted) return;
    const view = this.#view = new View(player, stage, this.#features);
    if (this.#title) view.follow(this.#title);
    for (const event of this.#backlog.splice(0)) view.hear(event);
    if (!stage.start.hidden && (stage.host.matches(":focus-within") || (stage.host.autofocus && stage.mayFocus))) {
      stage.start.querySelector("button")!.focus({ preventScroll: true });
    }
  }

  /** Takes the start screen away, or brings it back when the browser has refused to play without a press. */
  setStarted(started: boolean): void {
    const { stage } = this;
    if (stage.start.hidden === started) return;
    if (stage.start.matches(":focus-within")) stage.root.focus({ preventScroll: true });
    stage.start.hidden = started;
    this.#view?.draw();
    if (!started) return;
    this.#view?.wake();
    this.#starting.dispatchEvent(new Event("start"));
  }

  setTitle(title: OpenTitle): void {
    this.#title = title;
    this.#view?.follow(title);
  }

  async show(form: Form, signal: AbortSignal): Promise<string | undefined> {
    if (!this.stage.start.hidden && form.screen.id !== "error") {
      await nextEvent(this.#starting, signal, "start").catch(() => {});
    }
    return signal.aborted ? undefined : await this.stage.show(form, this.#features!.dialogs.brand, signal);
  }

  setFullscreen(fullscreen: boolean): void {
    setFullscreen(this.stage, fullscreen);
  }

  /** A page's size is the viewer's own business. */
  setSize(): void {}

  dispose(): void {
    this.#view?.dispose();
  }
}
