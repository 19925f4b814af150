import { basename, dirname, extname, join } from "node:path";
import { languageIn, SUBTITLES } from "../../../platform/files/subtitle-name.ts";
import { readText } from "../../../platform/files/text.ts";
import type { SubtitleSource } from "../../core/subtitles/caption.ts";
import { fromText } from "../../core/subtitles/sources.ts";

/** A subtitle file. */
export function fileSource(path: string, language: string | undefined = languageIn(path)): SubtitleSource {
  const name = language ? undefined : basename(path);
  return { origin: path, name, language, preferred: true, open: fromText(async () => (await readText(path)).text) };
}

/** The files beside a video that have its name, with or without something more before the extension. */
export async function besideFile(path: string): Promise<SubtitleSource[]> {
  const plain = (name: string): string => name.normalize().toLowerCase();
  const stem = plain(basename(path, extname(path)));
  const entries = await Array.fromAsync(Deno.readDir(dirname(path))).catch(() => []);
  return entries.map(({ name }) => name).filter((name) => SUBTITLES.test(name) && plain(name).startsWith(`${stem}.`))
    .sort((a, b) => a.length - b.length || (a < b ? -1 : 1))
    .map((name) => fileSource(join(dirname(path), name), languageIn(plain(name).slice(stem.length)) ?? ""));
}
