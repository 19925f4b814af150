import { existsSync } from "node:fs";
import { join } from "node:path";
import { BioscopeError } from "../../engine/errors.ts";
import { readError } from "../../engine/source/file-error.ts";
import { MEDIA_NAME } from "../../platform/files/media-name.ts";
import { MAX_CASES } from "./limits.ts";
import type { CheckedCase } from "./schema.ts";

/** Matches a name that ends as those of HLS and DASH manifests do. */
export const MANIFEST_NAME: RegExp = /\.(m3u8?|mpd)$/i;
const REEL_NAME = /\.reel$/i;
const HASH_LIST_NAME = /\.framemd5$/i;

/** A case of a folder. Its name is its file's path in the folder. */
export type FolderCase = CheckedCase & { name: string };

/** A case for each title of a reel. One that does not open gets a single case, which tells why. */
async function titleCases(path: string, whole: FolderCase): Promise<FolderCase[]> {
  const { Reel } = await import("../../engine/reel/reel.ts");
  await using reel = await Reel.open(path).catch(() => undefined);
  const titles = reel?.titles.filter(({ hidden }) => !hidden) ?? [];
  if (titles.length < 2) return [whole];
  return titles.map(({ number }) => ({ ...whole, name: `${whole.name} title ${number}`, title: number }));
}

function entriesIn(folder: string, prefix: string): Deno.DirEntry[] {
  let entries: Deno.DirEntry[];
  try {
    entries = [...Deno.readDirSync(join(folder, prefix))].filter(({ name }) => !/^\.|^node_modules$/.test(name));
  } catch (error) {
    throw readError(join(folder, prefix), error);
  }
  // By code unit, as a collation would order them differently from one machine to the next.
  return entries.sort((a, b) => a.name < b.name ? -1 : 1);
}

/** The cases that goldens were recorded for. */
function* recordedCases(goldens: string, prefix = ""): Generator<FolderCase> {
  for (const { name, isDirectory } of entriesIn(goldens, prefix)) {
    const [, stem, input = "", title] = /^((.*?)(?: title ([1-9]\d*))?)\.txt$/s.exec(prefix + name) ?? [];
    if (isDirectory) yield* recordedCases(goldens, `${prefix}${name}/`);
    else if (REEL_NAME.test(input) || MEDIA_NAME.test(input) || MANIFEST_NAME.test(input)) {
      yield { name: stem, input, ...title && { title: +title } };
    }
  }
}

async function* casesBelow(folder: string, prefix: string, asPublisher: boolean): AsyncGenerator<FolderCase> {
  const entries = entriesIn(folder, prefix);
  const owners = new Set(
    entries.map(({ name }) => name.toLowerCase()).filter((name) => !HASH_LIST_NAME.test(name))
      .flatMap((name) => [name, name.replace(/\.\w+$/, "")]),
  );
  const byLowerCase = new Map(entries.map(({ name }) => [name.toLowerCase(), name]));
  for (const { name, isDirectory } of entries) {
    const input = prefix + name;
    if (isDirectory) {
      yield* casesBelow(folder, `${input}/`, asPublisher);
    } else if (REEL_NAME.test(name)) {
      yield* await titleCases(join(folder, input), { name: input, input, asPublisher });
    } else if (MEDIA_NAME.test(name) || MANIFEST_NAME.test(name)) {
      const beside = [name, name.replace(/\.\w+$/, "")]
        .map((stem) => byLowerCase.get(`${stem.toLowerCase()}.framemd5`)).find(Boolean);
      yield { name: input, input, expect: beside ? { framemd5: prefix + beside } : {} };
    } else if (HASH_LIST_NAME.test(name) && !owners.has(name.replace(HASH_LIST_NAME, "").toLowerCase())) {
      const missing = input.replace(HASH_LIST_NAME, "");
      yield { name: missing, input: missing, expect: { framemd5: input } };
    }
  }
}

/**
 * Leaves out plain lists of files, and the parts of streams. A part with a framemd5 file of its own stays. Where the
 * goldens are of parts and of no manifest, as the first release `recorded` them, the manifests are left out instead.
 */
async function withoutStreamParts(folder: string, cases: FolderCase[], recorded: FolderCase[]): Promise<FolderCase[]> {
  const pathOf = ({ input }: FolderCase): string => join(folder, input as string);
  const manifests = cases.filter((one) => MANIFEST_NAME.test(pathOf(one)));
  if (manifests.length === 0) return cases;
  const parts = new (await import("../streams/parts.ts")).StreamParts();
  const lists = new Set(manifests.filter((one) => !parts.add(pathOf(one))));
  const isByParts = recorded.some((one) => parts.has(pathOf(one))) &&
    !recorded.some((one) => MANIFEST_NAME.test(pathOf(one)));
  if (isByParts) return cases.filter((one) => !manifests.includes(one));
  return cases.filter((one) => !lists.has(one) && (one.expect?.framemd5 || !parts.has(pathOf(one))));
}

/**
 * A case for each media file, stream and reel in and below a folder, expecting the framemd5 file beside it, if any. Media that
 * has gone and left a golden or a framemd5 file is still a case, which fails.
 */
export async function casesInFolder(
  folder: string,
  goldens: string,
  { asPublisher, record }: { asPublisher: boolean; record?: boolean },
): Promise<FolderCase[]> {
  const cases: FolderCase[] = [];
  const add = (one: FolderCase): void => {
    if (cases.push(one) <= MAX_CASES) return;
    throw new BioscopeError("usage", "too-large", `${folder} holds more than the limit of ${MAX_CASES} cases.`);
  };
  const found = await Array.fromAsync(casesBelow(folder, "", asPublisher));
  const recorded = existsSync(goldens) ? [...recordedCases(goldens)] : [];
  for (const one of await withoutStreamParts(folder, found, record ? [] : recorded)) add(one);
  const names = new Set(cases.map(({ name }) => name.normalize()));
  for (const one of recorded) if (!names.has(one.name.normalize())) add(one);
  if (cases.length === 0) throw new BioscopeError("usage", "no-cases", `${folder} holds no media files or reels.`);
  return cases;
}
