import { readsEnglish } from "../../../protocol/catalogue/errors.ts";
import type { PlayerApi } from "../api.ts";
import { attachedPicture, type Brand } from "../dialogs/brand.ts";
import type { Form, PictureSource } from "../dialogs/form.ts";
import { messageForm, noticeForm, splashForm } from "../dialogs/notices.ts";
import type { PlayerEvent } from "../events.ts";
import { outageText } from "../outages.ts";

const MESSAGE_SECONDS = 1.6;
/** A long message stays longer. */
const CHARACTERS_A_SECOND = 18;
const SPLASH_SECONDS = 3;
const QUALITY_SECONDS = 10;
const INFO_INTERVAL_MS = 1000;
/** The quality notice comes when more than this share of so many frames in a row was dropped. */
const DROPPED_SHARE = 0.1;
const JUDGED_FRAMES = 90;

/** One of the panels. */
export type PanelName = "splash" | "info" | "quality" | "interrupted" | "message";

/** What a panel shows, and where. */
export interface Panel {
  readonly form: Form;
  readonly placement: "centre" | "top" | "corner";
  readonly logo?: PictureSource;
  /** It tells of something that went wrong. */
  readonly trouble?: boolean;
}

/** What panels need of a view. */
export interface PanelView {
  brand(): Brand;
  hasPicture(): boolean;
  infoForm(): Form;
  draw(name: PanelName, panel: Panel): void;
  remove(name: PanelName): void;
  /** Does something after a while of real time, in place of what was waiting under the same name. */
  later(name: string, milliseconds: number, step?: () => void): void;
}

/** The screens that take no input, and lie over a picture that goes on. */
export class Panels {
  readonly #shown = new Map<PanelName, Panel>();
  #judged: { presented: number; dropped: number } | undefined = { presented: 0, dropped: 0 };

  constructor(private readonly player: PlayerApi, private readonly view: PanelView) {}

  /** Shows the splash: in the middle while there is no picture, and then for a moment in a corner. */
  splash(): void {
    const { player, view } = this;
    const { reel, name = "" } = player.entry ?? player.playlist.entries[0] ?? {};
    const started = view.hasPicture() || player.state === "playing";
    const form = splashForm(view.brand(), player.words.own(reel?.name ?? name));
    const placement = started ? "corner" : "centre";
    this.#show("splash", { form, placement, logo: view.brand().logo }, started ? SPLASH_SECONDS : Infinity);
  }

  toggleInfo(): void {
    const { view } = this;
    const refresh = (): void => {
      this.#show("info", { form: view.infoForm(), placement: "corner" });
      view.later("refresh info", INFO_INTERVAL_MS, refresh);
    };
    this.hide("splash");
    if (!this.#shown.has("info")) return refresh();
    view.later("refresh info", 0);
    this.hide("info");
  }

  hear(event: PlayerEvent): void {
    const { player, player: { words } } = this;
    if (event.type === "playing" && this.#shown.get("splash")?.placement === "centre") this.splash();
    else if (event.type === "interrupted") {
      const form = noticeForm("interrupted", words.interrupted, outageText(words, event.code));
      this.#show("interrupted", { form, placement: "centre", logo: this.view.brand().logo, trouble: true });
    } else if (event.type === "resumed") this.hide("interrupted");
    else if (event.type === "timeupdate" && player.options.quality) this.#judgeQuality();
    else if (event.type === "warning") this.#say({ text: readsEnglish(words) ? event.message : words.skipped }, true);
    else if (event.type === "message") this.#say(event);
  }

  hide(name: PanelName): void {
    if (!this.#shown.delete(name)) return;
    this.view.remove(name);
    if (name !== "message") this.player.emit("screenclose", { id: name, button: null });
  }

  draw(): void {
    for (const [name, panel] of this.#shown) this.view.draw(name, panel);
  }

  #say({ text, seconds, image }: { text: string; seconds?: number; image?: string }, trouble = false): void {
    this.hide("splash");
    const form = messageForm(text, attachedPicture(this.player.entry?.reel, image));
    const readingSeconds = Math.max(MESSAGE_SECONDS, text.length / CHARACTERS_A_SECOND);
    this.#show("message", { form, placement: "top", trouble }, seconds ?? readingSeconds);
  }

  #show(name: PanelName, panel: Panel, seconds = Infinity): void {
    const fresh = !this.#shown.has(name);
    this.#shown.set(name, panel);
    this.view.later(name, seconds * 1000, seconds < Infinity ? () => this.hide(name) : undefined);
    this.view.draw(name, panel);
    if (fresh && name !== "message") this.player.emit("screen", { id: name });
  }

  #judgeQuality(): void {
    if (!this.#judged) return;
    const { words, report: { video } } = this.player;
    const [presented, dropped] = [video.presented - this.#judged.presented, video.dropped - this.#judged.dropped];
    if (presented + dropped < JUDGED_FRAMES) return;
    this.#judged = dropped > DROPPED_SHARE * (presented + dropped) ? undefined : video;
    if (this.#judged) return;
    const form = noticeForm("quality", words.qualityHeading, words.qualityText);
    this.#show("quality", { form, placement: "top" }, QUALITY_SECONDS);
  }
}
