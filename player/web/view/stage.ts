/// <reference lib="dom" />
import type { Words } from "../../../protocol/catalogue/words.ts";
import { tag } from "../../../protocol/markup.ts";
import type { Form } from "../../core/dialogs/form.ts";
import type { Theme } from "../../core/dialogs/theme.ts";
import { Dialog, type Look } from "./dialog.ts";
import { Pictures } from "./pictures.ts";
import { create, render } from "./render.ts";
import { STYLE } from "./style.ts";

const NOTICE_MS = 12_000;

/** The inside of a `<bioscope-player>`: its video, the layers over it, and its dialogs. It outlasts each player. */
export class Stage {
  readonly root: HTMLElement = create("div", { class: "stage", tabindex: -1 });
  readonly video: HTMLVideoElement = create("video", { playsinline: true, "aria-hidden": "true", tabindex: -1 });
  /** Lies exactly over the picture. */
  readonly picture: HTMLElement = create("div", { class: "picture" });
  readonly start: HTMLElement = create("div", { class: "start" });
  readonly bar: HTMLElement = create("div", { class: "bar", role: "group" });
  readonly panels: HTMLElement = create("div", { class: "panels", role: "status" });
  readonly pictures: Pictures = new Pictures(() => this.redraw());
  /** Called when a picture has come, or a dialog has opened or closed. */
  onChange: (() => void) | undefined;
  readonly #shade = create("div", { class: "shade", hidden: true });
  readonly #dialogs: Dialog[] = [];

  constructor(readonly host: HTMLElement) {
    const shadow = host.attachShadow({ mode: "open" });
    // A constructed sheet needs nothing of the page's Content Security Policy.
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(STYLE);
    shadow.adoptedStyleSheets = [sheet];
    this.root.append(this.video, this.picture, this.start, this.bar, this.#shade, this.panels);
    shadow.append(this.root);
    // Subtitles stay above the bar, which may lie over the picture or below it.
    const sizes = new ResizeObserver(() => {
      const overlap = this.picture.getBoundingClientRect().bottom - this.bar.getBoundingClientRect().top;
      this.root.style.setProperty("--lift", `${overlap + 10}px`);
    });
    for (const layer of [this.root, this.picture, this.bar]) sizes.observe(layer);
    this.video.addEventListener("resize", () => {
      const { videoWidth, videoHeight } = this.video;
      if (videoHeight > 0) this.root.style.setProperty("--aspect", String(videoWidth / videoHeight));
    });
  }

  /** The dialog that takes the input. */
  get dialog(): Dialog | undefined {
    return this.#dialogs.at(-1);
  }

  /** Whether the keyboard is here, or nowhere in particular. The focus is taken from nothing else on the page. */
  get mayFocus(): boolean {
    const { activeElement, body } = document;
    return this.host.matches(":focus-within") || !activeElement || activeElement === body;
  }

  setLook(theme: Theme, { language, direction }: Words): void {
    for (const [name, color] of Object.entries(theme)) this.root.style.setProperty(`--${name}`, color);
    Object.assign(this.root, { lang: language, dir: direction });
  }

  redraw(): void {
    this.dialog?.draw();
    this.onChange?.();
  }

  /** Tells of some trouble with the browser, for long enough to read it. No other message takes its place. */
  notice(text: string): void {
    const layer = create("div", { class: "panels" });
    render(layer, [tag("p", { class: "panel top", role: "alert" }, text)]);
    this.root.append(layer);
    setTimeout(() => layer.remove(), NOTICE_MS);
  }

  /** Shows a form over any other, until a button, Escape or the signal ends it. */
  async show(form: Form, look: Look, signal: AbortSignal): Promise<string | undefined> {
    const dialog = new Dialog(form, look, this.pictures);
    const close = (): void => dialog.close();
    const opener = this.host.shadowRoot!.activeElement as HTMLElement | null;
    signal.addEventListener("abort", close);
    this.#change(() => this.#dialogs.push(dialog));
    const button = await dialog.done;
    signal.removeEventListener("abort", close);
    this.#change(() => this.#dialogs.splice(this.#dialogs.indexOf(dialog), 1), opener);
    return button;
  }

  #change(step: () => void, opener?: HTMLElement | null): void {
    const [before, { mayFocus }] = [this.dialog, this];
    step();
    const { dialog } = this;
    if (dialog === before) return;
    this.#shade.replaceChildren(...dialog ? [Object.assign(dialog.element, { open: true })] : []);
    this.#shade.hidden = !dialog;
    this.host.toggleAttribute("data-asking", !!dialog);
    for (const layer of [this.picture, this.start, this.bar]) layer.inert = !!dialog;
    this.redraw();
    if (!mayFocus) return;
    if (dialog) dialog.focus();
    else this.root.focus({ preventScroll: true });
    if (opener?.isConnected) opener.focus({ preventScroll: true });
  }
}
