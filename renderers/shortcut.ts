import { westernDigits } from "../engine/util/digits.ts";
import type { KeyInput } from "./display.ts";

/** What an American keyboard types at a place, without Shift and with it. */
const PUNCTUATION: Readonly<Record<string, string>> = {
  Minus: "-_",
  Equal: "=+",
  BracketLeft: "[{",
  BracketRight: "]}",
  Comma: ",<",
  Period: ".>",
  Slash: "/?",
};
/** A terminal does not tell a key's place. These are the Russian and Arabic letters at the places of the first row. */
const PLACES = [
  "qwertyuiop[]asdfghjklzxcvbnm,.",
  "йцукенгшщзхъфывапролдячсмитьбю",
  "ضصثقفغعهخحجدشسيبلاتنمئءؤرﻻىةوز",
];

/**
 * The shortcut that a key stands for on any layout: a lower-case Latin letter, a digit, a sign, or the key's name.
 * A Latin key goes by what it types, so that M is M on a French keyboard too. Any other goes by its place.
 */
export function shortcutOf({ key, code = "", shift, alt }: KeyInput): string {
  if (/^[A-Z]\w+$/.test(key) && key !== "Dead" && key !== "Process") return key;
  // A French keyboard has its digits under Shift.
  if (/^Digit\d$/.test(code) && !shift && !alt && !/[[\]]/.test(key)) return code.slice(-1);
  const typed = westernDigits(key).toLowerCase();
  if (/^([ -~]|\p{Script=Latin})$/u.test(typed)) return typed;
  if (/^Key[A-Z]$/.test(code)) return code.slice(-1).toLowerCase();
  if (Object.hasOwn(PUNCTUATION, code)) return PUNCTUATION[code][Number(shift)];
  const place = code || typed.length !== 1 ? -1 : Math.max(...PLACES.map((row) => row.indexOf(typed)));
  return PLACES[0][place] ?? typed;
}
