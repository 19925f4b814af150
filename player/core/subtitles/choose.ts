import type { SubtitleSource } from "./caption.ts";
import { inLanguage } from "./language.ts";

/**
 * The subtitles that show when the viewer has chosen none: those flagged default, or else the forced ones that go with
 * the sound. Forced subtitles in another language belong to another dub.
 */
export function unaskedSubtitles(
  sources: readonly SubtitleSource[],
  viewerLanguage: string,
  soundLanguage: string | undefined,
): SubtitleSource | undefined {
  const preferred = sources.filter((source) => source.preferred);
  const usual = (preferred.length > 1 ? inLanguage(preferred, viewerLanguage) : undefined) ?? preferred[0];
  if (usual && !usual.forced) return usual;
  const forced = sources.filter((source) => source.forced);
  if (!soundLanguage) return usual ?? inLanguage(forced, viewerLanguage) ?? forced[0];
  return inLanguage(forced, soundLanguage) ?? usual ?? forced.find(({ language }) => !language);
}

/** The subtitles in a language. Someone who asks for a language wants all of the speech, so forced ones come last. */
export function subtitlesIn(sources: readonly SubtitleSource[], language: string): SubtitleSource | undefined {
  return inLanguage(sources.filter(({ forced }) => !forced), language) ?? inLanguage(sources, language);
}
