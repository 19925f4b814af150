// All that a reel can put on a screen.
import { TEXT_CODECS } from "../../engine/demux/info.ts";
import { SubtitleReader } from "../../engine/extract/subtitle-reader.ts";
import type { Work } from "../../engine/sync/clock.ts";
import { decodeText } from "../../platform/files/text.ts";
import { loadLanguage } from "../../protocol/catalogue/languages.ts";
import { stemOf } from "../check-plan.ts";
import type { Attached, ReelPlan } from "../plan.ts";

/** Matroska and MP4. Opening other media can take a pass over all of it. */
const MAY_HOLD_TEXT = /\.(mk[av]|webm|mp4|m4[abv]|mov)$/i;

/** The texts of a reel. */
export interface ReelTexts {
  /** Names, sections and subtitles. */
  readonly own: string;
  /** The player's words, in the reel's languages. */
  readonly catalogue: string;
  /** The fonts that its ASS scripts name, in lower case. */
  readonly scriptFonts: ReadonlySet<string>;
}

/** A file that cannot be read is for the player to warn of. */
async function fileText(file: Attached): Promise<string> {
  const bytes = typeof file === "string" ? await Deno.readFile(file) : file.bytes;
  return await decodeText(bytes).then(({ text }) => text, () => "");
}

/** The subtitles, track names and languages inside a media file. Packing reports one that cannot be read. */
async function embedded(path: string, work: Work): Promise<{ texts: string[]; languages: string[] }> {
  const reader = MAY_HOLD_TEXT.test(path) ? await SubtitleReader.open(path, {}, work, true).catch(() => {}) : undefined;
  const streams = reader?.info.streams.filter(({ type }) => type === "subtitle" || type === "audio") ?? [];
  const texts = streams.flatMap(({ title = "", header = "" }) => [title, header]);
  try {
    const hasSubtitles = streams.some(({ codec }) => TEXT_CODECS.has(codec));
    if (hasSubtitles) await reader!.read(0, Infinity, ({ text }) => texts.push(text)).catch(() => {});
  } finally {
    await reader?.close();
  }
  return { texts, languages: streams.flatMap(({ language }) => language ?? []) };
}

/** The player's words in a language, and the name that the language has in itself. */
async function wordsOf(tag: string): Promise<string> {
  try {
    const [language] = Intl.getCanonicalLocales(tag.replace("_", "-"));
    const name = new Intl.DisplayNames(language, { type: "language" }).of(language);
    return `${name} ${Object.values((await loadLanguage(language)).texts).join(" ")}`;
  } catch {
    return "";
  }
}

/** Gathers the texts. A reel's languages are those of its translations, its subtitles and its sound. */
export async function textsOf(plan: ReelPlan, work: Work): Promise<ReelTexts> {
  const languages = new Set(Object.keys(plan.sections?.translations ?? {}));
  const texts = [plan.name ?? "", JSON.stringify(plan.sections ?? {})];
  for (const { file, name = stemOf(file), subtitles = [], sections = {} } of plan.titles) {
    const inside = await embedded(file, work);
    texts.push(name, JSON.stringify(sections), inside.texts.join("\n"));
    for (const { file, name = "" } of subtitles) texts.push(name, await fileText(file));
    for (const tag of [...inside.languages, ...subtitles.flatMap(({ language }) => language ?? [])]) languages.add(tag);
  }
  const own = texts.join("\n").replace(/&#(\d{1,6}|x[\da-f]{1,5});/gi, (_, code) => String.fromCodePoint(+`0${code}`));
  const named = own.matchAll(/^Style:[^,\n]*,([^,\n]*)|\\fn([^\\}\n]*)/gim);
  return {
    own,
    catalogue: (await Promise.all([...languages].map(wordsOf))).join("\n"),
    scriptFonts: new Set(named.map(([, style, tag]) => (style ?? tag).trim().replace(/^@/, "").toLowerCase())),
  };
}
