import type { Form } from "../../core/dialogs/form.ts";
import { Dialog } from "../forms/dialog.ts";
import type { Canvas } from "./canvas.ts";

const SHADE_OPACITY = 0.62;

/** The forms that wait for the viewer, of which the latest shows. */
export class FormStack {
  readonly #open: Dialog[] = [];

  /** `onOpen` is called before a form is first drawn. */
  constructor(private readonly canvas: Canvas, private readonly onOpen: () => void) {}

  /** The one that takes the input. */
  get top(): Dialog | undefined {
    return this.#open.at(-1);
  }

  draw(): void {
    const { canvas, top } = this;
    if (!top) return canvas.surface("dialog").set([]);
    const { stage, pictures, brand } = canvas;
    const shade = { x: 0, y: 0, ...stage.size, fill: "#000000", opacity: SHADE_OPACITY };
    canvas.surface("dialog").set([
      shade,
      ...top.draw(stage, pictures, top.form.screen.id === "keys" ? undefined : brand.logo),
    ]);
    if (top.typingArea) canvas.display.setTypingArea?.(top.typingArea);
  }

  /** Shows a form until a button, Escape or the signal ends it. */
  async show(form: Form, signal: AbortSignal): Promise<string | undefined> {
    const dialog = new Dialog(form, () => this.draw());
    const close = (): void => dialog.close();
    signal.addEventListener("abort", close);
    this.#open.push(dialog);
    this.onOpen();
    this.draw();
    const button = await dialog.done;
    signal.removeEventListener("abort", close);
    this.#open.splice(this.#open.indexOf(dialog), 1);
    this.draw();
    return button;
  }
}
