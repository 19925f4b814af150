import { BioscopeError } from "../errors.ts";
import type { KeyProvider } from "../decrypt/keys.ts";
import type { Source } from "../source/source.ts";
import type { GuardedSource, Limit, Title } from "../source/title.ts";
import type { Work } from "../sync/clock.ts";
import { ChunkKeys } from "./chunk-keys.ts";
import type { Chunk, ChunkTable } from "./chunk-table.ts";
import { unseal } from "./cipher.ts";
import { chunkBinding } from "./key-schedule.ts";
import type { Keyring } from "./keyring.ts";
import type { TitleEntry } from "./manifest.ts";
import { checkPublisher, type ReelFile } from "./reel-file.ts";

/** A demuxer hops between picture and sound, and should not pay for a chunk twice. */
const KEPT_CHUNKS = 4;
const LAST_MOMENT_SECONDS = 0.1;
const NOTHING = new Uint8Array(0);

/** The bytes that were packed as one title: each chunk is checked and unsealed when it is first read. */
export class TitleSource implements GuardedSource {
  readonly name: string;
  readonly size: number;
  /** Set while a demuxer looks around the file. No key is fetched for that, as a key may cost the viewer a play. */
  probing = false;
  /** Set where the playback owns the reel. */
  close?: () => Promise<void>;
  readonly #entry: TitleEntry;
  readonly #kept: { sourceOffset: number; clear: Uint8Array }[] = [];
  #keys: ChunkKeys;
  #table: ChunkTable | undefined;
  #limit: Limit | undefined;
  #sourceFailed = false;

  constructor(
    private readonly file: ReelFile,
    private readonly keyring: Keyring,
    private readonly title: number,
  ) {
    this.#entry = file.manifest.titles[title - 1];
    this.name = `${file.name}: ${this.#entry.fileName}`;
    this.size = this.#entry.bytes;
    this.#keys = new ChunkKeys(file, keyring, title);
  }

  get partlyLocked(): boolean {
    return this.#entry.keys !== undefined && !this.#keys.hasAll;
  }

  checkPublisher(expected: string | undefined): void {
    checkPublisher(this.file.name, this.file.publisher, expected);
  }

  /** Makes this what a playback plays, with its keys. */
  asTitle(provider?: KeyProvider): Title {
    this.#keys = new ChunkKeys(this.file, this.keyring, this.title, provider);
    return {
      source: this,
      durationSeconds: this.#entry.durationSeconds,
      previewSeconds: this.#entry.previewSeconds,
      limit: () => this.#limit?.error.kind === "locked" && this.#keys.anyPaid ? undefined : this.#limit,
      seekOffset: (seconds) => this.#table?.chunkNear(seconds).sourceOffset,
    };
  }

  async open(work: Work): Promise<void> {
    this.#limit = undefined;
    if (this.#sourceFailed) await this.file.recover(work);
    this.#sourceFailed = false;
    this.#table ??= await this.file.table(this.title, work);
  }

  async read(offset: number, length: number, work: Work): Promise<Uint8Array> {
    const kept = this.#fromKept(offset, length);
    if (kept) return kept;
    const table = this.#table ??= await this.file.table(this.title, work);
    const chunk = table.chunkAt(offset);
    if (this.#isSideTrip(offset, chunk)) return NOTHING;
    try {
      // With no preview, the headers alone may not tell enough about the streams.
      const mayFetch = !this.probing || !this.#entry.keys?.free ||
        (this.#entry.previewSeconds === 0 && chunk.index === table.firstLocked()?.index);
      const key = this.#entry.keys &&
        (this.#keys.held(chunk.period) ?? (mayFetch ? await this.#keys.fetch(chunk.period, work) : undefined));
      if (this.#entry.keys && !key) throw this.#keys.missing(chunk);
      this.#keep(chunk, await this.file.chunk(this.title, chunk, work), key);
    } catch (error) {
      throw this.#noted(error, chunk);
    }
    return this.#fromKept(offset, length)!;
  }

  get readSync(): Source["readSync"] {
    const mayWait = this.#entry.keys && this.#keys.mayWait;
    return this.file.source.readSync && this.#table && !mayWait ? this.#readSync : undefined;
  }

  readonly #readSync = (offset: number, length: number): Uint8Array => {
    const kept = this.#fromKept(offset, length);
    if (kept) return kept;
    const chunk = this.#table!.chunkAt(offset);
    if (this.#isSideTrip(offset, chunk)) return NOTHING;
    try {
      const key = this.#entry.keys && this.#keys.held(chunk.period);
      if (this.#entry.keys && !key) throw this.#keys.missing(chunk);
      const stored = this.file.chunkSync(this.title, chunk);
      // The source may use its array again.
      this.#keep(chunk, key ? stored : new Uint8Array(stored), key);
    } catch (error) {
      throw this.#noted(error, chunk);
    }
    return this.#fromKept(offset, length)!;
  };

  /** A probe that jumps into a locked chunk is after a length or a tag. It copes with finding the file's end. */
  #isSideTrip(offset: number, { sourceOffset, period }: Chunk): boolean {
    return this.probing && offset > sourceOffset && this.#entry.keys?.free !== undefined && !this.#keys.held(period);
  }

  #fromKept(offset: number, length: number): Uint8Array | undefined {
    if (offset >= this.size) return NOTHING;
    for (const { sourceOffset, clear } of this.#kept) {
      const start = offset - sourceOffset;
      if (start >= 0 && start < clear.length) return clear.subarray(start, start + length);
    }
  }

  #keep(chunk: Chunk, stored: Uint8Array, key: Uint8Array | undefined): void {
    const { index, sourceOffset } = chunk;
    const clear = key ? unseal(key, stored, index, chunkBinding(this.#keys.place, sourceOffset)) : stored;
    if (!clear) throw this.#keys.rejected(chunk);
    if (this.#kept.unshift({ sourceOffset, clear }) > KEPT_CHUNKS) this.#kept.pop();
  }

  /** Works out from a failed read where playback has to stop. */
  #noted(error: unknown, chunk: Chunk): unknown {
    const { previewSeconds, durationSeconds } = this.#entry;
    const kind = error instanceof BioscopeError ? error.kind : undefined;
    this.#sourceFailed ||= kind !== "locked";
    if (kind === "locked" && !this.probing && !this.#keys.anyPaid) {
      // A little more than the preview is free, because demuxers read ahead. It is not shown.
      this.#limit = { seconds: previewSeconds, error: error as BioscopeError };
    } else if (kind === "damaged" && this.probing) {
      // Playback may never read this chunk again, and must not end as if all were well.
      const seconds = Math.max(0, Math.min(chunk.seconds, durationSeconds - LAST_MOMENT_SECONDS));
      this.#limit = { seconds, error: error as BioscopeError };
    }
    return error;
  }
}
