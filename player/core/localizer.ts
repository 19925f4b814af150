import type { Reel } from "../../engine/reel/reel.ts";
import { loadLanguage } from "../../protocol/catalogue/languages.ts";
import type { Words } from "../../protocol/catalogue/words.ts";
import { wordsOfReel } from "../../protocol/sections/translations.ts";

/** Gives the words of a reel, or of a plain file, in the viewer's language. */
export type Localizer = (reel: Reel | undefined) => Words;

/** Loads a language. One that cannot be loaded, as from a disc that was pulled out, is English. */
export async function loadLocalizer(wanted: string, warn: (message: string) => void): Promise<Localizer> {
  const language = await loadLanguage(wanted).catch(() => loadLanguage("en"));
  const known = new Map<Reel | undefined, Words>();
  // The warning is shown, which asks for the words again.
  const warnLater = (message: string): void => queueMicrotask(() => warn(message));
  return (reel) => known.get(reel) ?? known.set(reel, wordsOfReel(reel, wanted, language, warnLater)).get(reel)!;
}
