import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync, zstdCompressSync } from "node:zlib";
import { realWork } from "../../../engine/sync/real-clock.ts";
import { readFully } from "../../../engine/source/source.ts";

export const work = realWork();

/** Bytes in which any misplaced run shows. */
export function pattern(length, seed = 1) {
  const bytes = new Uint8Array(length);
  for (let i = 0, state = seed; i < length; i++) bytes[i] = (state = Math.imul(state, 1664525) + 1013904223) >>> 24;
  return bytes;
}

/** Opens a source, and closes it on dispose. */
export async function opened(source) {
  try {
    await source.open?.(work);
  } catch (error) {
    await source.close?.();
    throw error;
  }
  return Object.assign(source, { [Symbol.asyncDispose]: async () => await source.close?.() });
}

export const readAt = (source, offset, length) => readFully(source, offset, length, work);

export async function readAll(source) {
  const parts = [];
  for (let offset = 0;; offset += parts.at(-1).length) {
    parts.push(await source.read(offset, 50_000, work));
    if (parts.at(-1).length === 0) return await new Blob(parts).bytes();
  }
}

/** Each name in `Content-Encoding`, with a compressor that servers use for it. */
export const ENCODERS = [
  ["gzip", gzipSync],
  ["X-GZIP", gzipSync],
  ["deflate", deflateSync],
  ["deflate", deflateRawSync],
  ["br", brotliCompressSync],
  ["zstd", zstdCompressSync],
];
