import { ENGLISH, type Key, type Translation } from "./en.ts";

type ValueNames<Text> = Text extends `${string}{${infer Name}}${infer Rest}` ? Name | ValueNames<Rest> : never;
type Entry<Text> = [ValueNames<Text>] extends [never] ? string
  : (values: Record<ValueNames<Text>, string | number>) => string;

/** The catalogue in one language. A text is a string, `words.back`; one with values a function, `words.savedAs({ file })`. */
export type Words = { readonly [Name in Key]: Entry<typeof ENGLISH[Name]> } & {
  /** The tag of the language that the texts are in. */
  readonly language: string;
  /** Screens are mirrored for `rtl`. */
  readonly direction: "ltr" | "rtl";
  /** One of the publisher's own texts, such as a title's name, in this language if the project has it so. */
  own(text: string): string;
};

const RIGHT_TO_LEFT = /^(ar|ckb|dv|fa|he|iw|ps|sd|ug|ur|yi)(-|$)/i;
const VALUE = /\{(\w+)\}/g;

/** In a right-to-left sentence, a name or a number in another script keeps its own order only between these marks. */
export function isolated(direction: Words["direction"], text: string): string {
  return direction === "rtl" && /^[^\s\p{Script_Extensions=Arabic}]/u.test(text) ? `\u2068${text}\u2069` : text;
}

/** Makes the words of a language from its texts, over the English ones, and the translations of a publisher's own. */
export function wordsIn(language: string, texts: Translation, own: Readonly<Record<string, string>> = {}): Words {
  const direction = RIGHT_TO_LEFT.test(language) ? "rtl" : "ltr";
  const entries = Object.entries(ENGLISH).map(([key, english]) => {
    const text = texts[key as Key] ?? english;
    const fill = (values: Record<string, unknown>): string =>
      text.replace(
        VALUE,
        (whole, name) => Object.hasOwn(values, name) ? isolated(direction, String(values[name])) : whole,
      );
    return [key, english.includes("{") ? fill : text];
  });
  return {
    ...Object.fromEntries(entries),
    language,
    direction,
    own: (text: string) => Object.hasOwn(own, text) ? own[text] : text,
  };
}

/** The catalogue in English: what programs, logs and the server's answers get. */
export const ENGLISH_WORDS: Words = /* @__PURE__ */ wordsIn("en", {});
