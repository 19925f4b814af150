import { basename, dirname, extname, join } from "node:path";
import { languageIn, PICTURE_SUBTITLES, SUBTITLES } from "../../../platform/files/subtitle-name.ts";
import { readText } from "../../../platform/files/text.ts";
import type { SubtitleSource } from "../../core/subtitles/caption.ts";
import { fromText } from "../../core/subtitles/sources.ts";

/** The subtitles in a file. A DVD's index has one for each of its languages. */
async function fileSources(path: string, language: string | undefined = languageIn(path)): Promise<SubtitleSource[]> {
  const facts = { origin: path, name: language ? undefined : basename(path), language, preferred: true };
  if (PICTURE_SUBTITLES.test(path)) return (await import("./picture-files.ts")).pictureFileSources(path, facts);
  return [{ ...facts, open: fromText(async () => (await readText(path)).text) }];
}

/** The files beside a video that have its name, with or without something more before the extension. */
export async function besideFile(path: string): Promise<SubtitleSource[]> {
  const plain = (name: string): string => name.normalize().toLowerCase();
  const stem = plain(basename(path, extname(path)));
  const entries = await Array.fromAsync(Deno.readDir(dirname(path))).catch(() => []);
  const sources = entries.map(({ name }) => name)
    .filter((name) => (SUBTITLES.test(name) || PICTURE_SUBTITLES.test(name)) && plain(name).startsWith(`${stem}.`))
    .sort((a, b) => a.length - b.length || (a < b ? -1 : 1))
    .map((name) => fileSources(join(dirname(path), name), languageIn(plain(name).slice(stem.length)) ?? ""));
  return (await Promise.all(sources)).flat();
}

/** A subtitle file: of a DVD's, the first language. */
export async function fileSource(path: string): Promise<SubtitleSource> {
  return (await fileSources(path))[0];
}
