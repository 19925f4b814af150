import { readFully, type Source } from "../../source/source.ts";
import type { Work } from "../../sync/clock.ts";

/** The most chapters that are read from one file. */
export const MAX_CHAPTERS = 1000;
const BLOCK_BYTES = 32 * 1024;
const MOST_READS = 2 * MAX_CHAPTERS;
const MOST_BYTES = 32 * 1024 * 1024;
const MOST_STEPS = 100_000;

/** A chapter as its container gives it. */
export interface Mark {
  title: string;
  startSeconds: number;
  endSeconds?: number;
}

/** Reads one kind of container. It yields as it goes, so that damage further on loses nothing already found. */
export type MarkReader = (file: BoundedFile) => AsyncIterable<Mark>;

/** Reads small pieces of a source through a one-block cache, and throws when a file asks for too much. */
export class BoundedFile {
  readonly size: number;
  /** False for a title of a reel, whose preview and hot-spots are timed by the file as it lies, and for a stream. */
  readonly reorderable: boolean;
  #block: Uint8Array = new Uint8Array(0);
  #blockOffset = 0;
  #reads = 0;
  #bytes = 0;
  #steps = 0;

  constructor(private readonly source: Source, private readonly work: Work) {
    this.size = source.size ?? Infinity;
    this.reorderable = source.seekable !== false && !("partlyLocked" in source);
  }

  /** Fewer bytes come back only at the end. `aheadBytes` are read at least, for the calls to come. */
  async bytes(offset: number, length: number, aheadBytes: number = BLOCK_BYTES): Promise<Uint8Array> {
    if (++this.#steps > MOST_STEPS || !Number.isSafeInteger(offset) || offset < 0) throw new RangeError("bad offset");
    const wanted = Math.max(0, Math.min(length, this.size - offset));
    if (wanted > 0 && (offset < this.#blockOffset || offset + wanted > this.#blockOffset + this.#block.length)) {
      const blockBytes = Math.min(Math.max(wanted, aheadBytes), this.size - offset);
      this.#bytes += blockBytes;
      if (++this.#reads > MOST_READS || this.#bytes > MOST_BYTES) throw new RangeError("too much to read");
      this.#block = await readFully(this.source, offset, blockBytes, this.work);
      this.#blockOffset = offset;
    }
    return this.#block.subarray(offset - this.#blockOffset, offset - this.#blockOffset + wanted);
  }
}

/** A view that throws on reading past the bytes. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** A short tag, such as a box's type. */
export function tagAt(bytes: Uint8Array, offset: number, length: number): string {
  return String.fromCharCode(...bytes.subarray(offset, offset + length));
}

/** Text up to its first NUL. A UTF-16 mark overrules `encoding`. */
export function textOf(bytes: Uint8Array, encoding = "utf-8"): string {
  if (bytes[0] === 0xfe && bytes[1] === 0xff) encoding = "utf-16be";
  if (bytes[0] === 0xff && bytes[1] === 0xfe) encoding = "utf-16le";
  return new TextDecoder(encoding).decode(bytes).split("\0", 1)[0];
}
