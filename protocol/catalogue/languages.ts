import type { Translation } from "./en.ts";

type Loader = () => Promise<{ readonly TEXTS: Translation }>;

/** A made-up language that shows which texts come from the catalogue, and whether long ones fit. */
export const PSEUDO_LANGUAGE = "en-xa";

const TRANSLATIONS: Readonly<Record<string, Loader>> = {
  [PSEUDO_LANGUAGE]: () => import("./pseudo.ts"),
};

/** The languages that the player speaks, English first. */
export const LANGUAGES: readonly string[] = ["en", ...Object.keys(TRANSLATIONS).filter((tag) => tag.length === 2)];

/** A tag and then its more general ones, in lower case: `pt_BR.UTF-8` gives `pt-br` and `pt`. */
export function fallbacksOf(tag: string): string[] {
  const parts = tag.trim().toLowerCase().replace(/[.@].*/s, "").split(/[-_]/);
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
