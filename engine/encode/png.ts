import { Buffer } from "node:buffer";
import { promisify } from "node:util";
import { crc32, deflate } from "node:zlib";

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
const BIT_DEPTH = 8;
const TRUE_COLOUR = 2;
const ALPHA = 4;

function uint32(value: number): Uint8Array {
  return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
}

function chunk(type: string, ...parts: Uint8Array[]): Uint8Array {
  const body = Buffer.concat([Buffer.from(type), ...parts]);
  return Buffer.concat([uint32(body.length - type.length), body, uint32(crc32(body))]);
}

/** A PNG file of RGBA pixels: opaque, unless `withAlpha`. */
export async function encodePng(
  { width, height, data }: { width: number; height: number; data: Uint8Array },
  withAlpha = false,
): Promise<Uint8Array> {
  // Each row starts with its filter, and 0 is none.
  const rows = new Uint8Array(height * (1 + width * (withAlpha ? 4 : 3)));
  for (let y = 0, from = 0, to = 0; y < height; y++) {
    to++;
    for (let x = 0; x < width; x++, from += 4) {
      rows[to++] = data[from];
      rows[to++] = data[from + 1];
      rows[to++] = data[from + 2];
      if (withAlpha) rows[to++] = data[from + 3];
    }
  }
  return new Uint8Array(Buffer.concat([
    Uint8Array.from(SIGNATURE),
    chunk(
      "IHDR",
      uint32(width),
      uint32(height),
      Uint8Array.of(BIT_DEPTH, TRUE_COLOUR | (withAlpha ? ALPHA : 0), 0, 0, 0),
    ),
    chunk("IDAT", await promisify(deflate)(rows)),
    chunk("IEND"),
  ]));
}
