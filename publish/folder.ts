import { basename } from "node:path";
import { BioscopeError } from "../engine/errors.ts";
import { filesIn } from "../platform/files/folder.ts";
import { MEDIA_NAME } from "../platform/files/media-name.ts";
import { CompanionFinder } from "./companions.ts";
import type { TitlePlan } from "./plan.ts";

/** What publishing itself puts into a folder, and nobody would take for lost. */
const OWN_FILES = /^project\.jsonc$|\.(reel|key)$/i;

/** The media in and below a folder, in the order people count (2 before 10), with the posters and subtitles beside it. */
export function titlesInFolder(folder: string, notice: (text: string) => void): TitlePlan[] {
  const [files, finder] = [[...filesIn(folder)], new CompanionFinder()];
  const titles = files.filter((file) => MEDIA_NAME.test(file)).map((file) => ({ file, ...finder.beside(file) }));
  const used = new Set(
    titles.flatMap(({ file, poster, subtitles }) => [file, poster, ...subtitles.map((one) => one.file)]),
  );
  for (const file of files) {
    if (used.has(file) || OWN_FILES.test(basename(file))) continue;
    notice(`Left out ${file}: it is not media, or a title's poster or subtitles.`);
  }
  if (titles.length === 0) throw new BioscopeError("input", "no-media", `${folder} holds no media files.`);
  return titles;
}
