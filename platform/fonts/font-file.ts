// As much of an OpenType file as choosing a font needs: which characters it has, its style and its names.

const COLLECTION = 0x74746366;
const MACINTOSH = 1;
const MOST_IN_COLLECTION = 64;
const NAME = { family: 1, full: 4, postScript: 6, licence: 13, licenceUrl: 14 };
const FREE_LICENCE = /Open Font License|\bOFL\b|Apache License|apache\.org\/licenses/i;
const MOST_TABLE_BYTES = 8 * 1024 * 1024;
/** The largest font file that is read. */
export const MAX_FONT_BYTES = 128 * 1024 * 1024;

/** A variable font is set to this `wght`: its own default may be its thinnest. */
export const [WEIGHT_AXIS, USUAL_WEIGHT]: number[] = [0x77676874, 400];

/** What a font offers. */
export interface FontFacts {
  /** How many fonts its file holds. */
  readonly count: number;
  readonly family: string;
  /** All that a subtitle script may call it, in lower case. */
  readonly names: readonly string[];
  /** It says that it is under a licence that lets anyone pass it on. */
  readonly free: boolean;
  readonly bold: boolean;
  readonly italic: boolean;
  /** Its makers forbid putting it into other works. */
  readonly restricted: boolean;
  has(codePoint: number): boolean;
}

type ReadAt = (offset: number, length: number) => Uint8Array;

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

/** The texts of a `name` table that have one of some ids. */
function textsOf(table: DataView, ids: readonly number[]): string[] {
  const bytes = new Uint8Array(table.buffer, table.byteOffset, table.byteLength);
  const texts: string[] = [];
  for (let at = 6; at + 12 <= Math.min(bytes.length, 6 + 12 * table.getUint16(2)); at += 12) {
    if (table.getUint16(at) === MACINTOSH || !ids.includes(table.getUint16(at + 6))) continue;
    const start = table.getUint16(4) + table.getUint16(at + 10);
    texts.push(new TextDecoder("utf-16be").decode(bytes.subarray(start, start + table.getUint16(at + 8))));
  }
  return texts;
}

function factsOf(readAt: ReadAt, fileBytes: number, index: number): FontFacts {
  if (fileBytes > MAX_FONT_BYTES) throw new RangeError(`it is larger than ${MAX_FONT_BYTES / 2 ** 20} MiB`);
  const view = (offset: number, length: number): DataView => {
    if (length > MOST_TABLE_BYTES || offset + length > fileBytes) throw new RangeError("it is damaged");
    const bytes = readAt(offset, length);
    return new DataView(bytes.buffer, bytes.byteOffset, length);
  };
  const tagAt = (data: DataView, at: number): string =>
    String.fromCharCode(...new Uint8Array(data.buffer, data.byteOffset + at, 4));
  const head = view(0, 12);
  const collected = head.getUint32(0) === COLLECTION;
  const start = collected ? view(12 + 4 * index, 4).getUint32(0) : 0;
  const top = view(start, 12);
  if (tagAt(top, 0).startsWith("wOF")) throw new TypeError("it is a WOFF file, and its TTF or OTF file is needed");
  if (!["\0\x01\0\0", "OTTO", "true"].includes(tagAt(top, 0))) throw new TypeError("it is no TTF, OTF or TTC font");
  const directory = view(start + 12, 16 * top.getUint16(4));
  const places = new Map<string, [number, number]>();
  for (let at = 0; at < directory.byteLength; at += 16) {
    const [offset, length] = [directory.getUint32(at + 8), directory.getUint32(at + 12)];
    if (offset + length > fileBytes) throw new RangeError("it is cut short");
    places.set(tagAt(directory, at), [offset, length]);
  }
  if (!["glyf", "CFF ", "CFF2"].some((tag) => places.has(tag))) throw new TypeError("it has no outlines");
  const table = (tag: string, leastBytes: number): DataView => {
    if ((places.get(tag)?.[1] ?? 0) < leastBytes) throw new RangeError("it is damaged");
    return view(...places.get(tag)!);
  };
  const [cmap, style] = [table("cmap", 4), table("head", 54).getUint16(44)];
  const subtables = Array.from({ length: Math.min(cmap.getUint16(2), (cmap.byteLength - 4) >> 3) }, (_, index) => ({
    platform: cmap.getUint16(4 + 8 * index),
    at: cmap.getUint32(8 + 8 * index),
  })).filter(({ platform, at }) => platform !== MACINTOSH && at + 16 <= cmap.byteLength);
  const [wide, narrow] = [12, 4].map((format) => subtables.find(({ at }) => cmap.getUint16(at) === format)?.at);
  if (!wide && !narrow) throw new TypeError("it has no table of Unicode characters");
  const names = places.has("name") ? table("name", 6) : new DataView(new ArrayBuffer(6));
  return {
    count: collected ? Math.min(head.getUint32(8), MOST_IN_COLLECTION) : 1,
    family: textsOf(names, [NAME.family])[0] ?? "",
    names: textsOf(names, [NAME.family, NAME.full, NAME.postScript]).map((name) => name.toLowerCase()),
    free: FREE_LICENCE.test(textsOf(names, [NAME.licence, NAME.licenceUrl]).join()),
    bold: (style & 1) !== 0,
    italic: (style & 2) !== 0,
    restricted: places.has("OS/2") && (table("OS/2", 10).getUint16(8) & 0xf) === 2,
    has(codePoint) {
      try {
        return (wide ? glyphInFormat12(cmap, wide, codePoint) : glyphInFormat4(cmap, narrow!, codePoint)) !== 0;
      } catch {
        return false;
      }
    },
  };
}

/** Reads a font, or one of a collection, from its bytes or a file. Throws the reason why it cannot be used. */
export function readFontFacts(font: string | Uint8Array, index = 0): FontFacts {
  if (typeof font !== "string") {
    return factsOf((offset, length) => font.subarray(offset, offset + length), font.length, index);
  }
  using file = Deno.openSync(font);
  return factsOf(
    (offset, length) => {
      const bytes = new Uint8Array(length);
      file.seekSync(offset, Deno.SeekMode.Start);
      for (let done = 0, count; done < length && (count = file.readSync(bytes.subarray(done))); done += count);
      return bytes;
    },
    file.statSync().size,
    index,
  );
}
