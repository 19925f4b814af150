import { printable } from "../../platform/files/printable.ts";

/** Text that is already markup. */
export class Markup {
  constructor(readonly text: string) {}
}

type Value = Markup | string | number | false | undefined | readonly Value[];

function escaped(value: Value): string {
  if (value instanceof Markup) return value.text;
  if (Array.isArray(value)) return value.map(escaped).join("");
  if (value === false || value === undefined) return "";
  // XML cannot hold control characters, lone surrogates or the last two code points of the first plane in any spelling.
  return printable(String(value).toWellFormed()).replace(/[\ufffe\uffff]/g, "\ufffd")
    .replace(/[&<>"'\n\t]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template of XML or HTML in which every value is text, unless it is itself markup. */
export function markup(parts: TemplateStringsArray, ...values: Value[]): Markup {
  return new Markup(parts.reduce((text, part, index) => text + escaped(values[index - 1]) + part));
}
