import { join } from "node:path";
import { BioscopeError } from "../engine/errors.ts";
import { readError } from "../engine/source/file-error.ts";
import { MEDIA_NAME } from "../platform/files/media-name.ts";
import { languageIn, SUBTITLES } from "../platform/files/subtitle-name.ts";
import { stemOf } from "./check-plan.ts";
import type { TitlePlan } from "./plan.ts";

const POSTER = /\.(png|jpe?g)$/i;
/** What systems leave in folders by themselves. */
const LITTER = /^(\..*|thumbs\.db|desktop\.ini|__macosx)$/i;

function collect(folder: string, notice: (text: string) => void): TitlePlan[] {
  let entries: Deno.DirEntry[];
  try {
    entries = [...Deno.readDirSync(folder)].filter(({ name }) => !LITTER.test(name));
  } catch (error) {
    throw readError(folder, error);
  }
  const byNumber = new Intl.Collator("en", { numeric: true });
  entries.sort((a, b) => byNumber.compare(a.name, b.name));
  const unused = new Set(entries.filter(({ isDirectory }) => !isDirectory).map(({ name }) => name));
  const names = [...unused];
  const plain = (name: string): string => name.normalize().toLowerCase();
  const use = (name: string): string => (unused.delete(name), join(folder, name));

  const titles = entries.flatMap(({ name, isDirectory }): TitlePlan[] => {
    if (isDirectory) return collect(join(folder, name), notice);
    if (!MEDIA_NAME.test(name)) return [];
    const isOwn = (other: string): boolean => plain(stemOf(other)) === plain(stemOf(name));
    const poster = names.find((other) => POSTER.test(other) && isOwn(other));
    const subtitles = names
      .filter((other) => SUBTITLES.test(other) && (isOwn(other) || (languageIn(other) && isOwn(stemOf(other)))))
      .map((other) => ({ file: use(other), language: isOwn(other) ? undefined : languageIn(other) }));
    return [{ file: use(name), poster: poster && use(poster), subtitles }];
  });
  for (const name of unused) {
    notice(`Left out ${join(folder, name)}: it is not media, or a title's poster or subtitles.`);
  }
  return titles;
}

/** The media in and below a folder, in the order people count (2 before 10), with the posters and subtitles beside it. */
export function titlesInFolder(folder: string, notice: (text: string) => void): TitlePlan[] {
  const titles = collect(folder, notice);
  if (titles.length === 0) throw new BioscopeError("input", "no-media", `${folder} holds no media files.`);
  return titles;
}
