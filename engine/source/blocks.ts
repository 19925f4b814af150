import type { Source } from "./source.ts";

/** Picture and sound may lie apart, and each has a block in use and one ahead. */
const KEPT_BLOCKS = 6;

/** Where a reel's bytes come from, a block at a time. */
export interface Blocks {
  readonly name: string;
  readonly blockBytes: number;
  /** The reel's size, if it is known by now. */
  readonly size: number | undefined;
  /** Only the last block is short, and those after it are empty. */
  load(index: number): Promise<Uint8Array>;
  close?(): void;
}

/** A source on blocks. It keeps a few, and loads the next one while reading moves forward. */
export class BlockSource implements Source {
  /** The one used last comes last. */
  readonly #kept = new Map<number, Promise<Uint8Array>>();

  constructor(private readonly blocks: Blocks) {}

  get name(): string {
    return this.blocks.name;
  }

  get size(): number | undefined {
    return this.blocks.size;
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    const { blockBytes } = this.blocks;
    if (offset >= (this.size ?? Infinity)) return new Uint8Array(0);
    const index = Math.floor(offset / blockBytes);
    const movesForward = this.#kept.has(index - 1);
    const loading = this.#block(index);
    // A read that runs on into the next block need not wait for one after the other.
    if ((index + 1) * blockBytes < Math.min(offset + length, this.size ?? 0)) this.#block(index + 1);
    const block = await loading;
    if (movesForward && block.length === blockBytes && (index + 1) * blockBytes < (this.size ?? Infinity)) {
      this.#block(index + 1);
    }
    const start = offset - index * blockBytes;
    return block.subarray(start, start + length);
  }

  /** After a failed read, nothing that was loaded before is trusted. */
  open(): void {
    this.#kept.clear();
  }

  close(): void {
    this.#kept.clear();
    this.blocks.close?.();
  }

  #block(index: number): Promise<Uint8Array> {
    const kept = this.#kept;
    const block = kept.get(index) ?? this.blocks.load(index);
    block.catch(() => kept.get(index) === block && kept.delete(index));
    kept.delete(index);
    if (kept.set(index, block).size > KEPT_BLOCKS) kept.delete(kept.keys().next().value!);
    return block;
  }
}
