import { canonicalTag, languageName } from "../../../protocol/catalogue/languages.ts";
import type { Words } from "../../../protocol/catalogue/words.ts";

/** The track in a language, given by a tag in any spelling or by its name in English or in itself. Its exact region wins. */
export function inLanguage<T extends { language?: string }>(tracks: readonly T[], wanted: string): T | undefined {
  const tagged = tracks.filter(({ language }) => language);
  if (tagged.length === 0) return undefined;
  const base = (tag: string): string => canonicalTag(tag).split("-")[0];
  const isNamed = (tag: string): boolean =>
    ["en", tag].some((one) => languageName(tag, one).toLowerCase() === wanted.trim().toLowerCase());
  return tagged.find(({ language }) => canonicalTag(language!) === canonicalTag(wanted)) ??
    tagged.find(({ language }) => base(language!) === base(wanted)) ??
    tagged.find(({ language }) => isNamed(base(language!)));
}

/** What a menu calls a track. */
export function trackName(track: { name?: string; language?: string }, number: number, words: Words): string {
  const [name, spoken] = [words.own(track.name ?? ""), track.language ? languageName(track.language) : ""];
  if (!name) return spoken || words.trackNumber({ number });
  // Files often name a track for its language, in English.
  if (spoken && name.toLowerCase() === languageName(track.language!, "en").toLowerCase()) return spoken;
  return spoken && !name.toLowerCase().includes(spoken.toLowerCase()) ? `${name} (${spoken})` : name;
}
