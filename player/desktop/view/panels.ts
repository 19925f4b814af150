import type { PlayerEvent } from "../../core/events.ts";
import type { Form } from "../../core/dialogs/form.ts";
import { layOutForm, type Placement } from "../forms/layout.ts";
import { attachedPicture } from "../../core/dialogs/brand.ts";
import { infoForm, messageForm, noticeForm, splashForm } from "../../core/dialogs/notices.ts";
import type { Canvas } from "./canvas.ts";

const MESSAGE_SECONDS = 1.6;
/** A long message stays longer. */
const CHARACTERS_A_SECOND = 18;
const SPLASH_SECONDS = 3;
const QUALITY_SECONDS = 10;
const INFO_INTERVAL_MS = 1000;
const FADE_MS = 240;
/** The quality notice comes when more than this share of so many frames in a row was dropped. */
const DROPPED_SHARE = 0.1;
const JUDGED_FRAMES = 90;

type Name = "splash" | "info" | "quality" | "interrupted" | "message";

/** The screens that take no input, and lie over a picture that goes on. */
export class Panels {
  readonly #shown = new Map<Name, { form: Form; placement: Placement }>();
  #judged: { presented: number; dropped: number } | undefined = { presented: 0, dropped: 0 };

  constructor(private readonly canvas: Canvas) {}

  /** Shows the splash: in the middle while there is no picture, and then for a moment in a corner. */
  splash(): void {
    const { player, display, brand } = this.canvas;
    const { reel, name = "" } = player.entry ?? player.playlist.entries[0] ?? {};
    const started = display.pictureRect !== undefined || player.state === "playing";
    this.#show(
      "splash",
      splashForm(brand, reel?.name ?? name),
      started ? "corner" : "centre",
      started ? SPLASH_SECONDS : Infinity,
    );
  }

  toggleInfo(): void {
    const { canvas } = this;
    const refresh = (): void => {
      this.#show("info", infoForm(canvas.player, canvas.display), "corner");
      canvas.later("refresh info", INFO_INTERVAL_MS, refresh);
    };
    this.hide("splash");
    if (!this.#shown.has("info")) return refresh();
    canvas.later("refresh info", 0);
    this.hide("info");
  }

  hear(event: PlayerEvent): void {
    const { player, brand: { words } } = this.canvas;
    if (event.type === "playing" && this.#shown.get("splash")?.placement === "centre") this.splash();
    else if (event.type === "interrupted") {
      this.#show("interrupted", noticeForm("interrupted", words.interrupted, event.message), "centre");
    } else if (event.type === "resumed") this.hide("interrupted");
    else if (event.type === "timeupdate" && player.options.quality) this.#judgeQuality();
    else if (event.type === "warning") this.#say(event.message);
    else if (event.type === "message") this.#say(event.text, event.seconds, event.image);
  }

  hide(name: Name): void {
    if (!this.#shown.delete(name)) return;
    this.canvas.surface(name).fadeOut(FADE_MS);
    if (name !== "message") this.canvas.player.emit("screenclose", { id: name, button: null });
  }

  draw(): void {
    for (const name of this.#shown.keys()) this.#draw(name);
  }

  #say(text: string, seconds = Math.max(MESSAGE_SECONDS, text.length / CHARACTERS_A_SECOND), image?: string): void {
    this.hide("splash");
    const picture = attachedPicture(this.canvas.player.entry?.reel, image);
    this.#show("message", messageForm(text, picture), "top", seconds);
  }

  #show(name: Name, form: Form, placement: Placement, seconds = Infinity): void {
    const fresh = !this.#shown.has(name);
    this.#shown.set(name, { form, placement });
    this.canvas.later(name, seconds * 1000, seconds < Infinity ? () => this.hide(name) : undefined);
    this.#draw(name);
    if (fresh && name !== "message") this.canvas.player.emit("screen", { id: name });
  }

  #draw(name: Name): void {
    const { canvas } = this;
    const logo = name === "splash" || name === "interrupted" ? canvas.brand.logo : undefined;
    canvas.surface(name).set(layOutForm({ ...this.#shown.get(name)!, logo }, canvas.stage, canvas.pictures).draw(0));
  }

  #judgeQuality(): void {
    if (!this.#judged) return;
    const { player, brand: { words } } = this.canvas;
    const { video } = player.report;
    const [presented, dropped] = [video.presented - this.#judged.presented, video.dropped - this.#judged.dropped];
    if (presented + dropped < JUDGED_FRAMES) return;
    this.#judged = dropped > DROPPED_SHARE * (presented + dropped) ? undefined : video;
    if (!this.#judged) {
      this.#show("quality", noticeForm("quality", words.qualityHeading, words.qualityText), "top", QUALITY_SECONDS);
    }
  }
}
