import { join } from "node:path";
import { BioscopeError } from "../../engine/errors.ts";
import { readError } from "../../engine/source/file-error.ts";
import { MEDIA_NAME } from "../../platform/files/media-name.ts";
import { MAX_CASES } from "./limits.ts";
import type { CheckedCase } from "./schema.ts";

const REEL_NAME = /\.reel$/i;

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

async function* casesBelow(folder: string, prefix: string, asPublisher: boolean): AsyncGenerator<FolderCase> {
  let entries: Deno.DirEntry[];
  try {
    entries = [...Deno.readDirSync(join(folder, prefix))].filter(({ name }) => !/^\.|^node_modules$/.test(name));
  } catch (error) {
    throw readError(join(folder, prefix), error);
  }
  // By code unit, as a collation would order them differently from one machine to the next.
  entries.sort((a, b) => a.name < b.name ? -1 : 1);
  const byLowerCase = new Map(entries.map(({ name }) => [name.toLowerCase(), name]));
  for (const { name, isDirectory } of entries) {
    const input = prefix + name;
    if (isDirectory) {
      yield* casesBelow(folder, `${input}/`, asPublisher);
    } else if (REEL_NAME.test(name)) {
      yield* await titleCases(join(folder, input), { name: input, input, asPublisher });
    } else if (MEDIA_NAME.test(name)) {
      const beside = [name, name.replace(/\.\w+$/, "")]
        .map((stem) => byLowerCase.get(`${stem.toLowerCase()}.framemd5`)).find(Boolean);
      yield { name: input, input, expect: beside ? { framemd5: prefix + beside } : {} };
    }
  }
}

/** A case for each media file and reel in and below a folder, expecting the framemd5 file beside it, if any. */
export async function casesInFolder(folder: string, asPublisher: boolean): Promise<FolderCase[]> {
  const cases: FolderCase[] = [];
  for await (const one of casesBelow(folder, "", asPublisher)) {
    if (cases.push(one) > MAX_CASES) {
      throw new BioscopeError("usage", "too-large", `${folder} holds more than the limit of ${MAX_CASES} cases.`);
    }
  }
  if (cases.length === 0) throw new BioscopeError("usage", "no-cases", `${folder} holds no media files or reels.`);
  return cases;
}
