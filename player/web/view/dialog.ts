/// <reference lib="dom" />
import type { Words } from "../../../protocol/catalogue/words.ts";
import { formMarkup, problemMarkup, questionOf } from "../../../protocol/form-markup.ts";
import { type Attributes, tag } from "../../../protocol/markup.ts";
import { roleOf, toggle } from "../../../screens/form-fields.ts";
import type { FieldRecord } from "../../../screens/record/field.ts";
import type { Form, PictureSource, Problems } from "../../core/dialogs/form.ts";
import { artOf, pressButton, primaryButton, shownFields, tryTyping, unanswered } from "../../core/view/form-rules.ts";
import { picture, withArt } from "./art.ts";
import type { Pictures } from "./pictures.ts";
import { create, render } from "./render.ts";

/** Phones would otherwise correct a code's spelling. */
const CODE_INPUT = {
  autocapitalize: "characters",
  autocorrect: "off",
  spellcheck: "false",
  enterkeyhint: "go",
  dir: "ltr",
  class: "code",
};

/** What a form is shown with. */
export interface Look {
  readonly words: Words;
  readonly logo: PictureSource | undefined;
}

/** A form as a `<dialog>`. It is not modal to the page, which may be anyone's. */
export class Dialog {
  readonly element: HTMLDialogElement = create("dialog", { role: "dialog", tabindex: -1 });
  /** The name of the button that ended it; undefined for Escape. */
  readonly done: Promise<string | undefined>;
  readonly close: (button?: string) => void;
  /** What the record has refused of what is typed. */
  readonly #refused = new Map<string, string>();
  #problems: Problems;
  #busy = false;

  constructor(readonly form: Form, private readonly look: Look, private readonly pictures: Pictures) {
    ({ promise: this.done, resolve: this.close } = Promise.withResolvers<string | undefined>());
    this.#problems = form.problems ?? {};
    const { element } = this;
    element.dataset.screen = form.screen.id;
    element.addEventListener("input", ({ target }) => this.#take(target as HTMLInputElement));
    element.addEventListener("click", ({ target }) => {
      const button = this.#fieldOf((target as Element).closest("button"));
      if (button) this.#submit(button);
    });
    element.addEventListener("keydown", (event) => this.#press(event));
    this.draw();
  }

  draw(): void {
    const { form, pictures, look: { words, logo }, element } = this;
    const { fields, id } = form.screen;
    const shown = new Set(shownFields(form));
    const details = {
      problems: this.#problems,
      primary: primaryButton(form),
      alerts: true,
      isHidden: (field: FieldRecord) => !shown.has(field),
      attributesOf: (field: FieldRecord): Attributes => ({
        "data-field": field.number,
        ...field.name === "code" && roleOf(field) === "input" && CODE_INPUT,
      }),
    };
    const blocks = formMarkup(fields, {
      ...details,
      decorate: (field, plain) => withArt(plain, field, artOf(form, field), pictures, words),
    });
    // A problem that belongs to no field that shows is still told.
    const asked = new Set([...shown].filter((field) => !field.protected).map(questionOf));
    const stray = Object.keys(this.#problems).filter((name) => !asked.has(name)).map((name) =>
      problemMarkup(name, details)
    );
    const content = id === "error"
      ? [tag("div", { role: "alert", class: "stack" }, ...blocks.slice(0, -1)), blocks.at(-1)]
      : blocks;
    element.ariaBusy = String(this.#busy);
    element.setAttribute("aria-label", fields.find((field) => roleOf(field) === "heading")?.text ?? "");
    render(element, [id !== "keys" && picture(pictures, logo, "logo"), ...content, ...stray]);
  }

  /** Gives the keyboard to the first field with a problem, or else to the one that the record names. */
  focus(): void {
    const { screen } = this.form;
    const stops = shownFields(this.form).filter((field) => !field.protected || field.penSelectable);
    const wrong = stops.find((field) => Object.hasOwn(this.#problems, questionOf(field)));
    const field = wrong ?? stops.find((one) => one === screen.cursorField) ?? stops[0];
    const control = this.element.querySelector<HTMLElement>(`[data-field="${field?.number}"]`) ?? this.element;
    // A long text is read from its top, although its buttons come last.
    control.focus({ preventScroll: !wrong && field === stops[0] });
  }

  #fieldOf(control: HTMLElement | null): FieldRecord | undefined {
    return this.form.screen.fields.find(({ number }) => String(number) === control?.dataset.field);
  }

  #take(control: HTMLInputElement): void {
    const field = this.#fieldOf(control)!;
    const question = questionOf(field);
    const isText = roleOf(field) === "input";
    if (!isText) toggle(this.form.screen, field);
    const refusal = isText && tryTyping(() => field.setText(control.value.replace(/\p{Cc}/gu, " ")), this.look.words);
    if (refusal) this.#refused.set(question, refusal);
    else this.#refused.delete(question);
    const { [question]: _mended, ...others } = this.#problems;
    this.#problems = { ...others, ...Object.fromEntries(this.#refused) };
    this.draw();
  }

  #press(event: KeyboardEvent): void {
    const { key, repeat, isComposing, target } = event;
    // A key that is still down from before must not press a button of the screen that it led to.
    if (repeat && /^(Escape|Enter)$/.test(key)) return event.preventDefault();
    if (isComposing) return;
    const primary = primaryButton(this.form);
    if (key === "Escape" || (key === "?" && this.form.screen.id === "keys")) this.close();
    else if (key === "Enter" && target instanceof HTMLInputElement && primary) {
      if (target.type === "radio" && !target.checked) target.click();
      this.#submit(primary);
    } else return;
    event.preventDefault();
  }

  async #submit(button: FieldRecord): Promise<void> {
    const { form, look: { words } } = this;
    if (this.#busy) return;
    this.#busy = true;
    this.draw();
    const shown = new Set(shownFields(form).map(questionOf));
    const refused = button === primaryButton(form) ? [...this.#refused].filter(([name]) => shown.has(name)) : [];
    const problems = refused.length > 0
      ? Object.fromEntries(refused)
      : unanswered(form, button, words) ?? await pressButton(form, button, words);
    this.#busy = false;
    if (!problems) return this.close(button.name ?? button.text);
    this.#problems = problems;
    this.draw();
    if (Object.keys(problems).length > 0) this.focus();
  }
}
