import { Buffer } from "node:buffer";
import { BioscopeError } from "../../errors.ts";
import type { Source } from "../../source/source.ts";
import { type Tail, tailOf } from "../../source/tail.ts";
import type { GuardedSource } from "../../source/title.ts";
import type { Work } from "../../sync/clock.ts";
import type { Handover, Service, Splitter } from "./splitter.ts";

const READ_BYTES = 256 * 1024;
const DIRECT_READ_BYTES = 32 * 1024;
const NOTHING = new Uint8Array();

/** Whether a link itself is at fault, and not the reading of it. */
export const isUnplayable = (error: unknown): boolean =>
  error instanceof BioscopeError && ["not-media", "damaged-header", "no-streams"].includes(error.code);

/** Where a link lies in its file. Reading it finds its end. */
export interface LinkBytes {
  readonly start: number;
  /** Tables that it needs, from before its start. */
  readonly prefix: Uint8Array;
  /** Set once another link has been found to follow. */
  end?: Handover & { offset: number };
}

/** One link of a file, as a file of its own. Closing it leaves the file open. */
export class LinkSource implements GuardedSource {
  /** The latest bytes of the file. */
  #window: Uint8Array;
  #windowOffset: number;
  /** The window is known to belong to the link up to this offset. */
  #scannedOffset: number;
  /** The link ends where scanning has stopped, and the handover needs more bytes. */
  #ending = false;
  #probing = false;

  /**
   * `atHand` has been read already, from the link's start on. Unless it is `alone`, or its end is known, it tells no
   * size while it is probed, since FFmpeg would look for its length at the file's end.
   */
  constructor(
    private readonly file: Source,
    private readonly link: LinkBytes,
    readonly splitter: Splitter,
    private readonly alone: boolean,
    atHand: Uint8Array = NOTHING,
  ) {
    splitter.scan(link.prefix, link.start - link.prefix.length);
    this.#window = atHand;
    this.#windowOffset = this.#scannedOffset = link.start;
  }

  get name(): string | undefined {
    return this.file.name;
  }

  get seekable(): boolean | undefined {
    return this.file.seekable;
  }

  get size(): number | undefined {
    const { start, prefix, end } = this.link;
    const endOffset = end ? end.offset + end.suffix.length : this.alone || !this.#probing ? this.file.size : undefined;
    return endOffset && prefix.length + endOffset - start;
  }

  get probing(): boolean {
    return this.#probing;
  }

  set probing(probing: boolean) {
    this.#probing = probing;
    if ("probing" in this.file) this.file.probing = probing;
  }

  get partlyLocked(): boolean {
    return (this.file as GuardedSource).partlyLocked ?? false;
  }

  get tail(): Tail | undefined {
    return tailOf(this.file);
  }

  get services(): Service[] {
    return this.splitter.services;
  }

  /** What has been read of the next link. A stream cannot give it again. */
  get beyondEnd(): Uint8Array {
    const start = this.link.end!.offset - this.#windowOffset;
    return start >= 0 ? this.#window.subarray(start) : NOTHING;
  }

  open(work: Work): void | Promise<void> {
    return this.file.open?.(work);
  }

  async read(offset: number, length: number, work: Work): Promise<Uint8Array> {
    for (let more: Uint8Array | undefined;; more = await this.#fetch(work)) {
      const bytes = this.#give(offset, length, more);
      if (bytes) return bytes;
    }
  }

  /** Reads on until the link's end is known, or the file's is reached. */
  async skipToEnd(work: Work): Promise<void> {
    const { link } = this;
    for (let offset = link.prefix.length + this.#scannedOffset - link.start; !link.end;) {
      const { length } = await this.read(offset, READ_BYTES, work);
      if (length === 0) break;
      offset += length;
    }
  }

  get readSync(): Source["readSync"] {
    return this.file.readSync && this.#readSync;
  }

  readonly #readSync = (offset: number, length: number): Uint8Array => {
    // The file may use its array again.
    for (let more;; more = Buffer.from(this.file.readSync!(this.#windowEnd, DIRECT_READ_BYTES))) {
      const bytes = this.#give(offset, length, more);
      if (bytes) return bytes;
    }
  };

  get #windowEnd(): number {
    return this.#windowOffset + this.#window.length;
  }

  #fetch(work: Work): Promise<Uint8Array> {
    const leftBytes = (this.file.size ?? Infinity) - this.#windowEnd;
    if (leftBytes <= 0 && !this.tail) return Promise.resolve(NOTHING);
    return this.file.read(this.#windowEnd, leftBytes > 0 ? Math.min(READ_BYTES, leftBytes) : READ_BYTES, work);
  }

  /** The bytes at an offset, or undefined if `more` is needed: what follows the window. */
  #give(offset: number, length: number, more: Uint8Array | undefined): Uint8Array | undefined {
    const { link, link: { prefix } } = this;
    if (offset < prefix.length) return prefix.subarray(offset, offset + length);
    const at = link.start + offset - prefix.length;
    if (link.end && at >= link.end.offset) return link.end.suffix.subarray(at - link.end.offset).subarray(0, length);
    if (at < this.#windowOffset || at > this.#windowEnd) {
      [this.#window, this.#windowOffset, this.#scannedOffset, this.#ending] = [NOTHING, at, at, false];
      this.splitter.resync();
    }
    if (more?.length) {
      const kept = this.#window.subarray(this.#scannedOffset - this.#windowOffset);
      [this.#window, this.#windowOffset] = [kept.length > 0 ? Buffer.concat([kept, more]) : more, this.#scannedOffset];
    }
    const last = more?.length === 0;
    if (at >= this.#scannedOffset) this.#scan(last);
    if (link.end && at >= link.end.offset) return this.#give(offset, length, undefined);
    // What is left at the file's end is too short to start a link.
    const endOffset = Math.min(last ? this.#windowEnd : this.#scannedOffset, link.end?.offset ?? Infinity, at + length);
    if (at < endOffset || last) return this.#window.subarray(at - this.#windowOffset, endOffset - this.#windowOffset);
  }

  #scan(last: boolean): void {
    const unscanned = (): Uint8Array => this.#window.subarray(this.#scannedOffset - this.#windowOffset);
    if (!this.#ending) {
      const { length, ends } = this.splitter.scan(unscanned(), this.#scannedOffset);
      this.#scannedOffset += length;
      this.#ending = ends;
    }
    const handover = this.#ending && this.splitter.handover(unscanned(), last);
    if (handover && this.#scannedOffset < (this.link.end?.offset ?? Infinity)) {
      this.link.end = { ...handover, offset: this.#scannedOffset };
    }
  }
}
