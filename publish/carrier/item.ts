import { crc32 } from "node:zlib";
import { BioscopeError } from "../../engine/errors.ts";
import { readError } from "../../engine/source/file-error.ts";

/** The rows of the size table, in its order. */
export const PARTS = ["reels", "extras", "web", "player", "runtime", "decoder", "sdl", "texts"] as const;

/** Which row of the size table a file counts in. */
export type Part = typeof PARTS[number];

/** A file to put on a carrier. */
export interface Item {
  /** From the carrier's root, with `/`. */
  readonly path: string;
  readonly part: Part;
  /** The file to copy, or the content. */
  readonly source: string | Uint8Array;
  readonly bytes: number;
  readonly executable?: boolean;
}

/** Hears of each piece that has been written. */
export type OnBytes = (bytes: number) => void;

const PIECE_BYTES = 2 * 1024 * 1024;

/** An item that is a copy of a file. */
export function copied(path: string, part: Part, source: string, executable = false): Item {
  try {
    return { path, part, source, bytes: Deno.statSync(source).size, executable };
  } catch (error) {
    throw readError(source, error);
  }
}

/** An item with this content. */
export function made(path: string, part: Part, content: string | Uint8Array, executable = false): Item {
  const source = typeof content === "string" ? new TextEncoder().encode(content) : content;
  return { path, part, source, bytes: source.length, executable };
}

/** The permission bits that an item gets, whatever its source has. */
export function modeOf({ executable }: Pick<Item, "executable">): number {
  return executable ? 0o755 : 0o644;
}

/** The size of some items together. */
export function totalBytes(items: readonly Item[]): number {
  return items.reduce((sum, { bytes }) => sum + bytes, 0);
}

/** An item's content, piece by piece. Each piece is overwritten by the next. */
export async function* piecesOf({ source, bytes }: Item): AsyncGenerator<Uint8Array> {
  if (typeof source !== "string") return yield source;
  let doneBytes = 0;
  try {
    using file = await Deno.open(source);
    const buffer = new Uint8Array(Math.min(PIECE_BYTES, bytes + 1));
    for (let count; doneBytes <= bytes && (count = await file.read(buffer)); doneBytes += count) {
      yield buffer.subarray(0, count);
    }
  } catch (error) {
    throw readError(source, error);
  }
  if (doneBytes !== bytes) throw new BioscopeError("input", "input-changed", `${source} changed while it was copied.`);
}

/** An item's CRC-32. */
export async function crcOf(item: Item): Promise<number> {
  let crc = 0;
  for await (const piece of piecesOf(item)) crc = crc32(piece, crc);
  return crc;
}
