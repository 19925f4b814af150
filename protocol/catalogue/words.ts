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

/** Makes the words of a language from its texts, over the English ones, and the translations of a publisher's own. */
export function wordsIn(language: string, texts: Translation, own: Readonly<Record<string, string>> = {}): Words {
  const direction = RIGHT_TO_LEFT.test(language) ? "rtl" : "ltr";
  // Isolated, a Latin name, a size or a signed number keeps its own order in a right-to-left sentence.
  const spell = (value: unknown): string =>
    direction === "rtl" && /[a-z×+−-]/i.test(String(value)) ? `\u2068${value}\u2069` : String(value);
  const entries = Object.entries(ENGLISH).map(([key, english]) => {
    const text = texts[key as Key] ?? english;
    const fill = (values: Record<string, unknown>): string =>
      text.replace(VALUE, (whole, name) => Object.hasOwn(values, name) ? spell(values[name]) : whole);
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
