import { join } from "node:path";
import { readError } from "../../engine/source/file-error.ts";

/** What systems leave in folders by themselves. */
const LITTER = /^(\..*|thumbs\.db|desktop\.ini|__macosx)$/i;

/** The files in and below a folder, in the order people count: 2 before 10. Links to folders are not followed. */
export function* filesIn(folder: string): Generator<string> {
  let entries: Deno.DirEntry[];
  try {
    entries = [...Deno.readDirSync(folder)].filter(({ name }) => !LITTER.test(name));
  } catch (error) {
    throw readError(folder, error);
  }
  const byNumber = new Intl.Collator("en", { numeric: true });
  for (const { name, isDirectory } of entries.sort((a, b) => byNumber.compare(a.name, b.name))) {
    if (isDirectory) yield* filesIn(join(folder, name));
    else yield join(folder, name);
  }
}
