// How a form behaves, however it is drawn.
import { errorText } from "../../../protocol/catalogue/errors.ts";
import type { Words } from "../../../protocol/catalogue/words.ts";
import { ScreenError } from "../../../screens/errors.ts";
import { roleOf } from "../../../screens/form-fields.ts";
import type { FieldRecord } from "../../../screens/record/field.ts";
import type { Art, Form, Problems } from "../dialogs/form.ts";

/** The fields that show. */
export function shownFields({ screen, omit }: Form): FieldRecord[] {
  const omitted = new Set<string | undefined>(omit?.(screen));
  return screen.fields.filter(({ name }) => !omitted.has(name));
}

/** The picture that goes with a field. */
export function artOf({ art = {} }: Form, { name = "" }: FieldRecord): Art | undefined {
  return Object.hasOwn(art, name) ? art[name] : undefined;
}

/** A tile's marks as words, for a terminal or a screen reader. */
export function tileNotes({ locked, finished, progress }: Art & { kind: "tile" }, words: Words): string[] {
  const watched = finished ? words.finished : progress && words.watched({ percent: Math.ceil(progress * 100) });
  return [...locked ? [words.locked] : [], ...watched ? [watched] : []];
}

/** The button that stands out, and that Enter presses: the first plain one, unless a menu's tiles come before it. */
export function primaryButton(form: Form): FieldRecord | undefined {
  const first = shownFields(form).find((field) => roleOf(field) === "button" && artOf(form, field)?.kind !== "link");
  return first && artOf(form, first)?.kind !== "tile" ? first : undefined;
}

/** The empty mandatory fields that keep a button from working; undefined if there are none. */
export function unanswered(form: Form, button: FieldRecord, words: Words): Problems | undefined {
  const exits = form.exits?.includes(button.name ?? button.text) ?? button !== primaryButton(form);
  const shown = shownFields(form);
  const missing = exits ? [] : form.screen.incompleteFields.filter((field) => shown.includes(field));
  return missing.length > 0 ? Object.fromEntries(missing.map(({ name }) => [name, words.needsAnswer])) : undefined;
}

/** Presses a button. It gives the problems that keep the form open, or undefined when the form is over. */
export async function pressButton(form: Form, button: FieldRecord, words: Words): Promise<Problems | undefined> {
  try {
    return await form.submit?.(button.name ?? button.text, form.screen);
  } catch (error) {
    return { "": errorText(words, error) };
  }
}

/** Changes a field's text. It gives the problem if the record refuses that. */
export function tryTyping(type: () => void, words: Words): string | undefined {
  try {
    type();
  } catch (error) {
    if (!(error instanceof ScreenError)) throw error;
    return error.code === "not-numeric"
      ? words.takesNumber
      : error.code === "too-long"
      ? words.noRoom
      : words.notTypable;
  }
}
