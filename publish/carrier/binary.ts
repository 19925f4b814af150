import { Buffer } from "node:buffer";

/** Reads a part of a file. It is cut short at the file's end. */
export type ReadAt = (offset: number, length: number) => Buffer;

const MAX_TABLE_BYTES = 16 * 1024 * 1024;

/** Parses the tables of a program or library. Undefined for a file that cannot be read, or that makes `parse` throw. */
export function parseBinary<T>(path: string, parse: (read: ReadAt) => T | undefined): T | undefined {
  try {
    using file = Deno.openSync(path);
    return parse((offset, length) => {
      const bytes = Buffer.alloc(Math.min(length, MAX_TABLE_BYTES));
      file.seekSync(offset, Deno.SeekMode.Start);
      return bytes.subarray(0, file.readSync(bytes) ?? 0);
    });
  } catch {
    return undefined;
  }
}
