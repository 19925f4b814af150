// A page opened from a disc may load scripts, and nothing else. So a web carrier holds each reel as a folder of scripts,
// each of one string. They are UTF-16, two bytes of the reel to a character; the byte order mark overrules a host's charset.

/** How much of a reel one script holds. */
export const PART_BYTES = 512 * 1024;
/** The global function that each script calls with its string. */
export const PART_CALLBACK = "bioscopePart";

const HEAD = `\ufeff${PART_CALLBACK}("`;
const TAIL = '")';
/** A unit that cannot stand in a string is written as this, and then the unit with `FLIP` flipped. */
const [ESCAPE, FLIP] = [0x0001, 0x4000];

const needsEscape = (unit: number): boolean =>
  (unit & 0xf800) === 0xd800 || unit === 0x22 || unit === 0x5c || unit === 0x0a || unit === 0x0d || unit === ESCAPE;

/** The file name of a part, counted from 0. */
export function partName(index: number): string {
  return `${String(index).padStart(5, "0")}.js`;
}

/** How many of a reel's bytes a part holds. */
export function bytesInPart(index: number, reelBytes: number): number {
  return Math.max(0, Math.min(PART_BYTES, reelBytes - index * PART_BYTES));
}

/** The script that holds some bytes. */
export function encodePart(bytes: Uint8Array): Uint8Array {
  const script = new DataView(new ArrayBuffer(2 * (HEAD.length + bytes.length + 1 + TAIL.length)));
  let end = 0;
  const put = (unit: number): void => script.setUint16((end += 2) - 2, unit, true);
  for (const character of HEAD) put(character.charCodeAt(0));
  for (let at = 0; at < bytes.length; at += 2) {
    const unit = bytes[at] | (bytes[at + 1] ?? 0) << 8;
    if (needsEscape(unit)) put(ESCAPE);
    put(needsEscape(unit) ? unit ^ FLIP : unit);
  }
  for (const character of TAIL) put(character.charCodeAt(0));
  return new Uint8Array(script.buffer, 0, end);
}

/** The `length` bytes in a script's string; undefined if it holds more or fewer. */
export function decodePartText(text: string, length: number): Uint8Array | undefined {
  // Every machine that runs a browser or Deno is little-endian.
  const units = new Uint16Array(Math.ceil(length / 2));
  let count = 0;
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    units[count++] = unit === ESCAPE ? text.charCodeAt(++at) ^ FLIP : unit;
  }
  return count === units.length ? new Uint8Array(units.buffer, 0, length) : undefined;
}

/** The same from the script's file, without running it. */
export function decodePart(script: Uint8Array, length: number): Uint8Array | undefined {
  const text = new TextDecoder("utf-16le", { ignoreBOM: true }).decode(script);
  if (!text.startsWith(HEAD) || !text.endsWith(TAIL)) return undefined;
  return decodePartText(text.slice(HEAD.length, -TAIL.length), length);
}
