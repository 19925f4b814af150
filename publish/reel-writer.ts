import { Buffer } from "node:buffer";
import { ENTRY_BYTES, type Span, writeEntry } from "../engine/reel/chunk-table.ts";
import { sealParts, TAG_BYTES } from "../engine/reel/cipher.ts";
import { sha256 } from "../engine/reel/crypto.ts";
import { HEADER_BYTES, signedHeader } from "../engine/reel/header.ts";
import { chunkBinding, type TitlePlace } from "../engine/reel/key-schedule.ts";
import { MAX_CHUNK_BYTES } from "../engine/reel/limits.ts";
import type { Part } from "../engine/reel/manifest.ts";
import type { Source } from "../engine/source/source.ts";
import { toHex } from "../engine/util/bytes.ts";
import { writeAll, writeError } from "../platform/files/whole-output.ts";

/** Chunks are hashed and written a batch at a time, on other threads, while the next batch is sealed. */
const BATCH_BYTES = 8 * MAX_CHUNK_BYTES;

/** A title's chunks, and how to seal them. */
export interface ChunkJob {
  source: Source;
  chunks: readonly Span[];
  place: TitlePlace;
  /** Left out for an `open` title. */
  keyOf?: (period: number) => Uint8Array;
  /** Told of each batch's clear bytes. It may throw, to give up. */
  onBatch(bytes: number): void;
}

function clearBytes(source: Source, { sourceOffset, bytes }: Span): Uint8Array {
  const first = source.readSync!(sourceOffset, bytes);
  if (first.length === bytes) return first;
  const rest = { sourceOffset: sourceOffset + first.length, bytes: bytes - first.length, period: 0, seconds: 0 };
  return Buffer.concat([first.slice(), clearBytes(source, rest)]);
}

/** Writes a reel's body, in any order. The header comes last, so that an unfinished file is never a reel. */
export class ReelWriter {
  readonly #bodyOffset: number;

  /** `name` is what errors call the file. */
  constructor(private readonly file: Deno.FsFile, private readonly name: string, manifestBytes: number) {
    this.#bodyOffset = HEADER_BYTES + manifestBytes;
  }

  /** Writes a part at its place, and notes its hash in it. */
  writePart(part: Part, bytes: Uint8Array): void {
    part.sha256 = toHex(sha256(bytes));
    this.#write(this.#bodyOffset + part.offset, bytes);
  }

  /** Writes a title's chunks, and their table before them. */
  async writeChunks(part: Part, { source, chunks, place, keyOf, onBatch }: ChunkJob): Promise<void> {
    this.file.seekSync(this.#bodyOffset + part.offset + part.bytes, Deno.SeekMode.Start);
    const table = new Uint8Array(chunks.length * ENTRY_BYTES);
    const buffers = [new Uint8Array(BATCH_BYTES), new Uint8Array(BATCH_BYTES)];
    let pending: Promise<unknown> = Promise.resolve();
    try {
      for (let index = 0; index < chunks.length;) {
        const [buffer] = buffers.reverse();
        const hashes: Promise<void>[] = [];
        let filled = 0;
        for (; index < chunks.length && filled + MAX_CHUNK_BYTES <= BATCH_BYTES; index++) {
          const [number, chunk, start] = [index, chunks[index], filled];
          const clear = clearBytes(source, chunk);
          const binding = chunkBinding(place, chunk.sourceOffset);
          for (const part of keyOf ? sealParts(keyOf(chunk.period), clear, index, binding) : [clear]) {
            buffer.set(part, filled);
            filled += part.length;
          }
          const hashing = crypto.subtle.digest("SHA-256", buffer.subarray(start, filled));
          hashes.push(hashing.then((hash) => writeEntry(table, number, chunk, new Uint8Array(hash))));
        }
        await pending;
        pending = Promise.all([this.#writeBatch(buffer.subarray(0, filled)), ...hashes]);
        onBatch(filled - (keyOf ? TAG_BYTES * hashes.length : 0));
      }
    } finally {
      await pending;
    }
    this.writePart(part, table);
  }

  /** Signs the reel, and makes sure that it is on the disc. */
  async finish(manifest: Uint8Array, bodyBytes: number, signingKey: Uint8Array, version: number): Promise<void> {
    this.#write(HEADER_BYTES, manifest);
    this.#write(0, signedHeader(signingKey, manifest, bodyBytes, version));
    await this.file.syncData().catch((error) => Promise.reject(writeError(this.name, error)));
  }

  #write(offset: number, bytes: Uint8Array): void {
    try {
      this.file.seekSync(offset, Deno.SeekMode.Start);
      writeAll(this.file, bytes);
    } catch (error) {
      throw writeError(this.name, error);
    }
  }

  async #writeBatch(bytes: Uint8Array): Promise<void> {
    try {
      for (let written = 0; written < bytes.length;) written += await this.file.write(bytes.subarray(written));
    } catch (error) {
      throw writeError(this.name, error);
    }
  }
}
