import type { Translation } from "./en.ts";
import { type Words, wordsIn } from "./words.ts";

type Loader = () => Promise<{ readonly TEXTS: Translation }>;

/** A made-up language that shows which texts come from the catalogue, and whether long ones fit. */
export const PSEUDO_LANGUAGE = "en-xa";

const TRANSLATIONS: Readonly<Record<string, Loader>> = {
  es: () => import("./es.ts"),
  fr: () => import("./fr.ts"),
  de: () => import("./de.ts"),
  pt: () => import("./pt.ts"),
  ru: () => import("./ru.ts"),
  ar: () => import("./ar.ts"),
  hi: () => import("./hi.ts"),
  ja: () => import("./ja.ts"),
  zh: () => import("./zh.ts"),
  [PSEUDO_LANGUAGE]: () => import("./pseudo.ts"),
};

/** The languages that the player speaks, English first. */
export const LANGUAGES: readonly string[] = ["en", ...Object.keys(TRANSLATIONS).filter((tag) => tag.length === 2)];

/** `ger`, `deu` and `DE` are all `de`. */
export function canonicalTag(tag: string): string {
  try {
    return Intl.getCanonicalLocales(tag.trim().replaceAll("_", "-"))[0].toLowerCase();
  } catch {
    return tag.trim().toLowerCase();
  }
}

/** A language's name, by default in that language itself; or the tag, if it is none. */
export function languageName(tag: string, spokenIn: string = tag): string {
  try {
    const name = new Intl.DisplayNames([canonicalTag(spokenIn), "en"], { type: "language" }).of(canonicalTag(tag)) ??
      tag;
    return name === canonicalTag(tag)
      ? name
      : name.replace(/^(?!\p{Script=Georgian})./u, (first) => first.toUpperCase());
  } catch {
    return tag;
  }
}

/** A tag and then its more general ones, in lower case: `pt_BR.UTF-8` gives `pt-br` and `pt`. */
export function fallbacksOf(tag: string): string[] {
  const parts = canonicalTag(tag.replace(/[.@].*/s, "")).split("-");
  return parts.map((_, index) => parts.slice(0, parts.length - index).join("-"));
}

/** A language, and its texts. */
export interface Language {
  readonly tag: string;
  readonly texts: Translation;
}

/** Loads the nearest language that the catalogue has, which in the end is English. */
export async function loadLanguage(wanted: string): Promise<Language> {
  const tag = fallbacksOf(wanted).find((one) => Object.hasOwn(TRANSLATIONS, one));
  return tag ? { tag, texts: (await TRANSLATIONS[tag]()).TEXTS } : { tag: "en", texts: {} };
}

/** The words of each of the player's languages, for a text that cannot know who reads it. */
export function allWords(): Promise<Words[]> {
  return Promise.all(LANGUAGES.map(async (tag) => wordsIn(tag, (await loadLanguage(tag)).texts)));
}
