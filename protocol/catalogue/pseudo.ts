import { ENGLISH, type Translation } from "./en.ts";

const ACCENTED = "áƀçðéƒĝĥíĵķĺɱñóþǫŕšţúṽŵẋýž";
/** Translations run up to this much longer than English. */
const GROWTH = 0.4;

function disguise(text: string): string {
  const accented = text.replace(/\{\w+\}|[a-z]/gi, (letter) => {
    if (letter.length > 1) return letter;
    const other = ACCENTED[letter.toLowerCase().charCodeAt(0) - 97];
    return letter < "a" ? other.toUpperCase() : other;
  });
  return text && `‹${accented}${" ééé".repeat(Math.ceil(text.length * GROWTH / 4))}›`;
}

/** English with no plain letter left, longer, and between marks that show where a text is cut off. */
export const TEXTS: Translation = /* @__PURE__ */ Object.fromEntries(
  Object.entries(ENGLISH).map(([key, text]) => [key, disguise(text)]),
);
