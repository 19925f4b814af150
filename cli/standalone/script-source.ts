import { join } from "node:path";
import { BioscopeError } from "../../engine/errors.ts";
import { type Blocks, BlockSource } from "../../engine/source/blocks.ts";
import { readError } from "../../engine/source/file-error.ts";
import type { Source } from "../../engine/source/source.ts";
import { bytesInPart, decodePart, PART_BYTES, partName } from "../../protocol/script-parts.ts";

/** A reel that a carrier holds as the web player's scripts. They are read as data, and never run. */
export function scriptSource(folder: string, name: string, size: number): Source {
  const load: Blocks["load"] = async (index) => {
    const path = join(folder, partName(index));
    const script = await Deno.readFile(path).catch((error) => Promise.reject(readError(path, error)));
    const bytes = decodePart(script, bytesInPart(index, size));
    if (bytes) return bytes;
    throw new BioscopeError("damaged", "reel-damaged", `${path} is damaged. Copy all the files again.`);
  };
  return new BlockSource({ name, size, blockBytes: PART_BYTES, load });
}
