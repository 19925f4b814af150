// As much of an OpenType file as laying out text needs: which characters it has, and how wide they are.

const COLLECTION = 0x74746366;
const MOST_TABLE_BYTES = 8 * 1024 * 1024;

/** The width of a character in ems, or undefined when the font lacks it. */
export type Advances = (codePoint: number) => number | undefined;

function readAt(file: Deno.FsFile, offset: number, length: number): DataView {
  if (length > MOST_TABLE_BYTES) throw new RangeError("a font's table is too large");
  const bytes = new Uint8Array(length);
  file.seekSync(offset, Deno.SeekMode.Start);
  for (let done = 0, count; done < length && (count = file.readSync(bytes.subarray(done))); done += count);
  return new DataView(bytes.buffer);
}

/** The first of `count` ranges that ends at or after a character. */
function rangeOf(count: number, endOf: (index: number) => number, codePoint: number): number | undefined {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (endOf(middle) < codePoint) low = middle + 1;
    else high = middle;
  }
  return low < count ? low : undefined;
}

function glyphInFormat4(cmap: DataView, at: number, codePoint: number): number {
  const bytes = cmap.getUint16(at + 6);
  const index = rangeOf(bytes / 2, (one) => cmap.getUint16(at + 14 + 2 * one), codePoint);
  if (index === undefined) return 0;
  const column = (number: number): number => at + 16 + number * bytes + 2 * index;
  const [start, delta, offset] = [1, 2, 3].map((number) => cmap.getUint16(column(number)));
  if (codePoint < start) return 0;
  const glyph = offset === 0 ? codePoint : cmap.getUint16(column(3) + offset + 2 * (codePoint - start));
  return glyph && (glyph + delta) & 0xffff;
}

function glyphInFormat12(cmap: DataView, at: number, codePoint: number): number {
  const index = rangeOf(cmap.getUint32(at + 12), (one) => cmap.getUint32(at + 20 + 12 * one), codePoint);
  const start = index === undefined ? Infinity : cmap.getUint32(at + 16 + 12 * index);
  return codePoint < start ? 0 : cmap.getUint32(at + 24 + 12 * index!) + codePoint - start;
}

/** Reads a font, or the first of a collection. Throws for one that is damaged or has no outlines. */
export function readAdvances(path: string): Advances {
  using file = Deno.openSync(path);
  const head = readAt(file, 0, 16);
  const start = head.getUint32(0) === COLLECTION ? head.getUint32(12) : 0;
  const directory = readAt(file, start + 12, 16 * readAt(file, start + 4, 2).getUint16(0));
  const places = new Map<string, [number, number]>();
  for (let at = 0; at < directory.byteLength; at += 16) {
    const tag = String.fromCharCode(...new Uint8Array(directory.buffer, at, 4));
    places.set(tag, [directory.getUint32(at + 8), directory.getUint32(at + 12)]);
  }
  if (!places.has("glyf") && !places.has("CFF ")) throw new TypeError("the font has no outlines");
  const [cmap, hmtx, hhea, header] = ["cmap", "hmtx", "hhea", "head"].map((tag) => readAt(file, ...places.get(tag)!));
  const subtables = Array.from({ length: cmap.getUint16(2) }, (_, index) => cmap.getUint32(8 + 8 * index));
  const [wide, narrow] = [12, 4].map((format) => subtables.find((at) => cmap.getUint16(at) === format));
  const [unitsPerEm, widths] = [header.getUint16(18), hhea.getUint16(34)];
  return (codePoint) => {
    try {
      const glyph = wide ? glyphInFormat12(cmap, wide, codePoint) : narrow && glyphInFormat4(cmap, narrow, codePoint);
      return glyph ? hmtx.getUint16(4 * Math.min(glyph, widths - 1)) / unitsPerEm : undefined;
    } catch {
      return undefined;
    }
  };
}
