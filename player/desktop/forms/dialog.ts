import type { DisplayInput, KeyInput, Point, Rect } from "../../../renderers/display.ts";
import { shortcutOf } from "../../../renderers/shortcut.ts";
import { contains } from "../../../renderers/geometry.ts";
import { ENGLISH_WORDS } from "../../../protocol/catalogue/words.ts";
import { type EditKey, pressKey, typeText } from "../../../screens/record/editing.ts";
import type { FieldRecord } from "../../../screens/record/field.ts";
import type { Piece } from "../draw/drawing.ts";
import type { Pictures } from "../draw/picture.ts";
import { roleOf, toggle } from "../../../screens/form-fields.ts";
import type { Form, PictureSource, Problems } from "../../core/dialogs/form.ts";
import { isMirrored, type Stage } from "../draw/stage.ts";
import { pressButton, primaryButton, shownFields, tryTyping, unanswered } from "../../core/view/form-rules.ts";
import { type FormLayout, layOutForm } from "./layout.ts";

const EDIT_KEYS = new Map<string, EditKey>([
  ["ArrowLeft", "left"],
  ["ArrowRight", "right"],
  ["Home", "home"],
  ["End", "end"],
  ["Backspace", "backspace"],
  ["Delete", "delete"],
]);
/** A notch of the wheel moves a form by this share of the display's height. */
const WHEEL_SHARE = 0.15;

/** A form that is too tall is made this much smaller, and then keeps its size as further fields appear. */
const TIGHT_SCALE = 0.87;

/** What the keyboard and the pointer do to a form. It draws nothing, and tells when it looks different. */
export class Dialog {
  /** The name of the button that ended it; undefined for Escape. */
  readonly done: Promise<string | undefined>;
  readonly close: (button?: string) => void;
  #focus: FieldRecord | undefined;
  #hover: FieldRecord | undefined;
  #pressed: FieldRecord | undefined;
  #rightClicked: FieldRecord | undefined;
  #problems: Problems;
  #words = ENGLISH_WORDS;
  #selected = false;
  #composed = "";
  #busy = false;
  #mirrored = false;
  #scroll = 0;
  #followsFocus = true;
  #laidOut: { layout: FormLayout; height: number } | undefined;

  constructor(readonly form: Form, private readonly onChange: () => void) {
    ({ promise: this.done, resolve: this.close } = Promise.withResolvers<string | undefined>());
    this.#problems = form.problems ?? {};
    const stops = this.#stops;
    this.#focusOn(stops.find((field) => field === form.screen.cursorField) ?? stops[0]);
  }

  /** The field that has the keyboard. */
  get focus(): FieldRecord | undefined {
    return this.#focus;
  }

  /** Lays it out, with the focus in view. Pointer inputs refer to the latest layout. */
  draw(stage: Stage, pictures: Pictures, logo: PictureSource | undefined): Piece[] {
    this.#words = stage.words;
    const state = {
      focus: this.#focus,
      hover: this.#hover,
      selected: this.#selected,
      composed: this.#composed,
      problems: this.#problems,
    };
    const layOut = (scale: number): FormLayout =>
      layOutForm(
        { form: this.form, placement: "dialog", logo, ...state },
        { ...stage, unit: stage.unit * scale },
        pictures,
      );
    this.#mirrored = isMirrored(stage);
    const usual = layOut(1);
    const layout = usual.mostScroll > 0 ? layOut(TIGHT_SCALE) : usual;
    const { height } = stage.size;
    const place = this.#followsFocus && this.#focus ? layout.places.get(this.#focus) : undefined;
    if (place) {
      const room = Math.min(height / 4, Math.max(0, height - place.height) / 2);
      const highest = this.#focus === this.#stops[0] ? 0 : place.y - room;
      this.#scroll = Math.max(Math.min(this.#scroll, highest), place.y + place.height + room - height);
    }
    this.#scroll = Math.round(Math.max(0, Math.min(this.#scroll, layout.mostScroll)));
    this.#laidOut = { layout, height };
    return layout.draw(this.#scroll);
  }

  /** Whether an input method holds text. The keys are then its own, though some systems pass them on too. */
  get composing(): boolean {
    return this.#composed !== "";
  }

  /** Where the input is that has the keyboard, if one has. */
  get typingArea(): Rect | undefined {
    const place = this.#typing ? this.#laidOut?.layout.places.get(this.#focus!) : undefined;
    return place && { ...place, y: place.y - this.#scroll };
  }

  handle(input: DisplayInput): void {
    if (input.type === "compose" || input.type === "text" || input.type === "pointerdown") {
      this.#composed = input.type === "compose" && this.#typing ? input.text : "";
    }
    if (input.type === "key" && input.key === "Escape") return this.close();
    if (this.#busy) return;
    if (input.type === "key") this.#press(input);
    else if (input.type === "text") this.#type(input.text);
    else if (input.type === "paste") this.#paste(input.text);
    else if (input.type === "wheel") this.#scrollBy(input.deltaY * WHEEL_SHARE);
    else if ("picture" in input) {
      const field = this.#fieldAt(input);
      if (input.type === "pointermove" && field === this.#hover) return;
      this.#hover = field;
      if (input.type === "pointerdown") this.#pressed = input.button === "left" ? field : undefined;
      this.#rightClicked = input.type === "pointerdown" && input.button === "right" ? field : undefined;
      if (input.type === "pointerup" && field && field === this.#pressed) this.#click(field);
    }
    this.onChange();
  }

  get #stops(): FieldRecord[] {
    return shownFields(this.form).filter((field) => !field.protected || field.penSelectable);
  }

  get #typing(): boolean {
    return this.#focus !== undefined && roleOf(this.#focus) === "input";
  }

  #fieldAt({ x, y }: Point): FieldRecord | undefined {
    const places = this.#laidOut?.layout.places;
    return this.#stops.find((field) => places?.has(field) && contains(places.get(field)!, { x, y: y + this.#scroll }));
  }

  #focusOn(field: FieldRecord | undefined): void {
    if (!field) return;
    this.#focus = this.form.screen.cursor = field;
    this.#selected = false;
    this.#followsFocus = true;
    if (this.#typing) pressKey(this.form.screen, "end", "form");
  }

  #click(field: FieldRecord): void {
    this.#focusOn(field);
    this.#followsFocus = false;
    if (!this.#typing) this.#activate(field);
  }

  #scrollBy(share: number): void {
    this.#scroll += share * (this.#laidOut?.height ?? 0);
    this.#followsFocus = false;
  }

  #press(input: KeyInput): void {
    const { key, shift, ctrl, meta } = input;
    const focus = this.#focus;
    const stops = this.#stops;
    const step = (by: number): void => this.#focusOn(stops.at((stops.indexOf(focus!) + by) % stops.length));
    const command = ctrl || meta ? shortcutOf(input).toLowerCase() : undefined;
    if (key === "PageUp" || key === "PageDown") return this.#scrollBy(key === "PageUp" ? -0.8 : 0.8);
    if (!focus) return;
    if (key === "Tab") return step(shift ? -1 : 1);
    if (key === "ArrowUp" || key === "ArrowDown") return this.#focusOn(this.#rowNeighbour(key === "ArrowUp" ? -1 : 1));
    if (key === "Enter") {
      if (roleOf(focus) === "radio") toggle(this.form.screen, focus);
      return this.#activate(roleOf(focus) === "button" ? focus : primaryButton(this.form));
    }
    if (!this.#typing) {
      if (key === " ") this.#activate(focus);
      else if (key === "ArrowLeft" || key === "ArrowRight") step((key === "ArrowLeft") === this.#mirrored ? 1 : -1);
      else if (key === "Home" || key === "End") this.#focusOn(stops.at(key === "Home" ? 0 : -1));
    } else if (command === "a") this.#selected = true;
    else if (command === "u" || command === "backspace") this.#clear();
    else if (EDIT_KEYS.has(key)) {
      if (this.#selected && (key === "Backspace" || key === "Delete")) return this.#clear();
      this.#selected = false;
      pressKey(this.form.screen, EDIT_KEYS.get(key)!, "form");
    }
  }

  /** The nearest field in the row above or below. */
  #rowNeighbour(direction: 1 | -1): FieldRecord | undefined {
    const places = this.#laidOut?.layout.places;
    const here = places?.get(this.#focus!);
    if (!here) return undefined;
    const beyond = this.#stops.map((field): [FieldRecord, Rect] => [field, places!.get(field) ?? here])
      .filter(([, { y }]) => (y - here.y) * direction > 0);
    return beyond.sort(([, a], [, b]) => (a.y - b.y) * direction || Math.abs(a.x - here.x) - Math.abs(b.x - here.x))[0]
      ?.[0];
  }

  #clear(): void {
    this.#focus!.setText("");
    this.#focusOn(this.#focus);
  }

  /** Pastes into the line under the pointer after a right click, else into the one with the focus, else into the first. */
  #paste(text: string): void {
    const lines = this.#stops.filter((field) => roleOf(field) === "input");
    const line = [this.#rightClicked, this.#focus].find((field) => lines.includes(field!)) ?? lines[0];
    this.#rightClicked = undefined;
    if (line !== this.#focus) this.#focusOn(line);
    this.#type(text.trim().replace(/[\s\p{Cc}]+/gu, " "));
  }

  #type(text: string): void {
    if (!this.#typing) return;
    if (this.#selected) this.#clear();
    const name = this.#focus!.name ?? "";
    const { [name]: _mended, ...others } = this.#problems;
    this.#problems = others;
    this.#followsFocus = true;
    const problem = tryTyping(() => typeText(this.form.screen, text, "form"), this.#words);
    if (problem) this.#problems = { ...others, [name]: problem };
  }

  #activate(field: FieldRecord | undefined): void {
    if (!field) return;
    if (roleOf(field) === "button") this.#submit(field);
    else toggle(this.form.screen, field);
  }

  async #submit(button: FieldRecord): Promise<void> {
    this.#busy = true;
    const problems = unanswered(this.form, button, this.#words) ?? await pressButton(this.form, button, this.#words);
    this.#busy = false;
    if (!problems) return this.close(button.name ?? button.text);
    this.#problems = problems;
    const first = this.#stops.find(({ name = "" }) => Object.hasOwn(problems, name) || name.split("=")[0] in problems);
    if (first !== this.#focus) this.#focusOn(first);
    this.onChange();
  }
}
