// Folders and M3U lists, as the files that they stand for.
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { BioscopeError, messageOf } from "../../engine/errors.ts";
import { filesIn } from "../../platform/files/folder.ts";
import { MEDIA_NAME } from "../../platform/files/media-name.ts";
import { findProjectFile } from "../../platform/files/paths.ts";
import { readText } from "../../platform/files/text.ts";

/** The most files in a folder or a list. */
export const MAX_LISTED_FILES = 10_000;

/** A file to play, and what its list calls it. */
export interface Listed {
  readonly path: string;
  readonly name?: string;
}

/** One entry of a list, as it is written. */
export interface M3uEntry {
  readonly line: number;
  readonly location: string;
  readonly name: string | undefined;
}

/** The entries of a list; undefined for an HLS manifest, which has the same form. */
export function parseM3u(text: string): M3uEntry[] | undefined {
  if (/^[ \t]*#EXT-X-/im.test(text)) return undefined;
  const entries: M3uEntry[] = [];
  let name: string | undefined;
  text.split("\n").map((line) => line.trim()).forEach((line, index) => {
    // Attributes may come before the comma, with commas of their own between quotes.
    if (/^#EXTINF:/i.test(line)) name = /^(?:[^",]|"[^"]*")*,(.*)/s.exec(line.slice(0, 2000))?.[1].trim() || undefined;
    if (line === "" || line.startsWith("#")) return;
    entries.push({ line: index + 1, location: line.replace(/^"(.*)"$/s, "$1"), name });
    name = undefined;
  });
  return entries;
}

function isFile(path: string): boolean {
  try {
    return Deno.statSync(path).isFile;
  } catch {
    return false;
  }
}

/** Throws the reason why an entry is not a file to play. */
function fileOf(list: string, location: string): string {
  const typed = /^file:\/\/(localhost)?\//i.test(location) ? fileURLToPath(location) : location;
  if (/^([a-z][a-z\d+.-]+:\/\/|[\\/]{2})/i.test(typed)) throw new Error("a list may name only files on this computer.");
  if (/\.m3u8?$/i.test(typed)) throw new Error("a list may not name another list.");
  let path: string;
  try {
    path = findProjectFile(list, typed);
  } catch (error) {
    // Some players write each entry as a relative URL.
    if (!/%[\da-f]{2}/i.test(typed)) throw error;
    path = findProjectFile(list, decodeURIComponent(typed));
  }
  if (!isFile(path)) throw new Error(`"${location}" is not a file.`);
  // So that an entry such as "-" stays a file.
  return resolve(path);
}

function withinLimit<Item>(input: string, items: Item[]): Item[] {
  if (items.length <= MAX_LISTED_FILES) return items;
  throw new BioscopeError("input", "too-large", `${input} has more files than the limit of ${MAX_LISTED_FILES}.`);
}

/** The media and reels in and below a folder. */
export function filesOfFolder(folder: string): Listed[] {
  const paths = filesIn(folder).filter((path) => (MEDIA_NAME.test(path) || /\.reel$/i.test(path)) && isFile(path));
  const files = withinLimit(folder, paths.take(MAX_LISTED_FILES + 1).map((path) => ({ path })).toArray());
  if (files.length === 0) throw new BioscopeError("input", "no-media", `${folder} holds no media files.`);
  return files;
}

/** The files of a list, or a manifest itself. An entry that cannot be played is skipped, and `notice` is told why. */
export async function filesOfList(list: string, notice: (text: string) => void): Promise<Listed[]> {
  const entries = parseM3u((await readText(list)).text);
  if (!entries) return [{ path: list }];
  const problems: string[] = [];
  const files = withinLimit(list, entries).flatMap(({ line, location, name }) => {
    try {
      return { path: fileOf(list, location), name };
    } catch (error) {
      problems.push(`line ${line}: ${messageOf(error).slice(0, 300)}`);
      return [];
    }
  });
  if (files.length === 0) {
    const cause = problems.length > 0 ? `, as on ${problems[0]}` : ".";
    throw new BioscopeError("input", "playlist", `${list} is a playlist with nothing to play${cause}`);
  }
  for (const problem of problems) notice(`Skipped ${list}, ${problem}`);
  return files;
}
