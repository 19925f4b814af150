import * as is from "../../engine/reel/shape.ts";
import type { Translation } from "../catalogue/en.ts";
import { fallbacksOf, type Language } from "../catalogue/languages.ts";
import { type Words, wordsIn } from "../catalogue/words.ts";
import { brandingOf } from "./branding.ts";
import { sectionOf, words } from "./read.ts";

/** What a project says in one more language. */
export interface ProjectLanguage {
  /** The project's own texts, by what they are in the project file. */
  readonly texts?: Readonly<Record<string, string>>;
  /** The player's texts, by their keys in the catalogue. */
  readonly wording?: Translation;
}

const translations = is.table(
  is.object<ProjectLanguage>({ texts: is.optional(is.table(words)), wording: is.optional(is.table(words)) }),
);

/** A reel's words for a viewer who wants a language: its translation, over its `wording`, over the catalogue's. */
export function wordsOfReel(
  reel: Parameters<typeof sectionOf>[0],
  wanted: string,
  language: Language,
  warn?: (message: string) => void,
): Words {
  const all = sectionOf(reel, "translations", translations, warn) ?? {};
  const tags = fallbacksOf(wanted).filter((tag) => Object.hasOwn(all, tag));
  const given = tags.map((tag) => all[tag]).reverse();
  const texts: Record<string, string> = Object.fromEntries(given.flatMap(({ texts = {} }) => Object.entries(texts)));
  const wording: Translation = Object.assign({}, ...given.map((one) => one.wording));
  const { own } = wordsIn("en", {}, texts);
  const branded = Object.entries(brandingOf(reel).wording ?? {}).map(([key, text]) => [key, own(text)]);
  // A project that words the player in a language that the catalogue lacks has added that language.
  const tag = language.tag === "en" && Object.keys(wording).length > 0 ? tags[0] : language.tag;
  return wordsIn(tag, { ...language.texts, ...Object.fromEntries(branded), ...wording }, texts);
}
