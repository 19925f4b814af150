import { type BoundedFile, tagAt, viewOf } from "./chapter-marks.ts";

/** A box's type, and where its content lies. */
export interface Box {
  type: string;
  start: number;
  end: number;
}

/** Reads the start of a box from its first 16 bytes. A size of 0 stands for all that is left. */
export function boxHeader(
  header: Uint8Array,
  leftBytes: number,
): { type: string; headerBytes: number; bytes: number } | undefined {
  const short = header.length < 8 ? 0 : viewOf(header).getUint32(0);
  const headerBytes = short === 1 ? 16 : 8;
  if (header.length < headerBytes) return undefined;
  const bytes = short === 1 ? Number(viewOf(header).getBigUint64(8)) : short || leftBytes;
  return bytes < headerBytes ? undefined : { type: tagAt(header, 4, 4), headerBytes, bytes };
}

/** The boxes in a range of an MP4 file. */
export async function* boxesIn(file: BoundedFile, { start, end }: Omit<Box, "type">): AsyncGenerator<Box> {
  for (let offset = start; offset + 8 <= end;) {
    const box = boxHeader(await file.bytes(offset, 16), end - offset);
    if (!box) return;
    yield { type: box.type, start: offset + box.headerBytes, end: Math.min(end, offset + box.bytes) };
    offset += box.bytes;
  }
}

/** The first box along a path of types. */
export async function findBox(
  file: BoundedFile,
  parent: Omit<Box, "type">,
  [type, ...rest]: readonly string[],
): Promise<Box | undefined> {
  for await (const box of boxesIn(file, parent)) {
    if (box.type === type) return rest.length > 0 ? findBox(file, box, rest) : box;
  }
}
