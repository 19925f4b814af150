let names: Intl.DisplayNames | undefined;

/** `ger`, `deu` and `DE` are all `de`. */
function canonical(tag: string): string {
  try {
    return Intl.getCanonicalLocales(tag.trim().replace("_", "-"))[0].toLowerCase();
  } catch {
    return tag.trim().toLowerCase();
  }
}

/** A language's name in English, or the tag itself if it is none. */
export function languageName(tag: string): string {
  try {
    return (names ??= new Intl.DisplayNames("en", { type: "language" })).of(canonical(tag)) ?? tag;
  } catch {
    return tag;
  }
}

/** The track in a language, given by a tag in any spelling or by its English name. Its exact region wins. */
export function inLanguage<T extends { language?: string }>(tracks: readonly T[], wanted: string): T | undefined {
  const tagged = tracks.filter(({ language }) => language);
  if (tagged.length === 0) return undefined;
  const base = (tag: string): string => canonical(tag).split("-")[0];
  return tagged.find(({ language }) => canonical(language!) === canonical(wanted)) ??
    tagged.find(({ language }) => base(language!) === base(wanted)) ??
    tagged.find(({ language }) => languageName(base(language!)).toLowerCase() === wanted.trim().toLowerCase());
}

/** What a menu calls a track. */
export function trackName({ name, language }: { name?: string; language?: string }, number: number): string {
  const spoken = language ? languageName(language) : "";
  if (!name) return spoken || `Track ${number}`;
  return spoken && !name.toLowerCase().includes(spoken.toLowerCase()) ? `${name} (${spoken})` : name;
}
