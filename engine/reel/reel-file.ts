import { toHex } from "../util/bytes.ts";
import { clockTime } from "../util/clock-time.ts";
import { Turns } from "../util/turns.ts";
import { BioscopeError, messageOf } from "../errors.ts";
import { readFully, type Source } from "../source/source.ts";
import type { Work } from "../sync/clock.ts";
import { type Chunk, ChunkTable } from "./chunk-table.ts";
import { sha256, sha256Soon } from "./crypto.ts";
import { parseFingerprint } from "./fingerprint.ts";
import { HEADER_BYTES, parseHeader, REEL_VERSION } from "./header.ts";
import { MAX_MANIFEST_BYTES } from "./limits.ts";
import { looksLikeReel } from "./magic.ts";
import { type Manifest, parseManifest, type Part } from "./manifest.ts";

function damaged(name: string, cause: string, where = ""): BioscopeError {
  return new BioscopeError("damaged", "reel-damaged", `${name} is damaged${where} (${cause}). Copy the file again.`);
}

/** Refuses a reel that is signed by another than the expected publisher, if one is expected. */
export function checkPublisher(name: string, signer: string, expected: string | undefined): void {
  if (expected === undefined || parseFingerprint(expected) === signer) return;
  const message = `${name} is from another publisher: it is signed by ${signer}, not by ${parseFingerprint(expected)}.`;
  throw new BioscopeError("damaged", "wrong-publisher", message);
}

/** A reel's stored bytes. It needs no key, and gives out nothing that the signature does not cover. */
export class ReelFile {
  /** Reads take turns, because several titles may play from one source. */
  readonly #turns = new Turns();

  private constructor(
    readonly source: Source,
    readonly name: string,
    readonly manifest: Manifest,
    readonly publisher: string,
    private readonly bodyOffset: number,
    readonly size: number,
  ) {}

  /** Checks the signature of an open source, and that it is `expectedPublisher`'s, if one is given. */
  static async open(source: Source, work: Work, expectedPublisher?: string): Promise<ReelFile> {
    const name = source.name ?? "The reel";
    const head = await readFully(source, 0, HEADER_BYTES, work);
    if (!looksLikeReel(head, name)) {
      throw new BioscopeError("input", "not-a-reel", `${name} is ${head.length === 0 ? "empty" : "not a reel"}.`);
    }
    const header = parseHeader(head);
    if (!header) throw damaged(name, "it does not start with a reel's header");
    if (source.seekable === false) {
      throw new BioscopeError("input", "not-seekable", `${name} is a reel, which cannot be read from front to back.`);
    }
    const { version, manifestBytes, bodyBytes, publisher } = header;
    const newer = version > REEL_VERSION ? `; it says it is of version ${version}, which needs a newer Bioscope` : "";
    const bodyOffset = HEADER_BYTES + manifestBytes;
    if (manifestBytes > MAX_MANIFEST_BYTES || !Number.isSafeInteger(bodyOffset + bodyBytes)) {
      throw damaged(name, `its header claims a size beyond the limits of a reel${newer}`);
    }
    if (bodyOffset > (source.size ?? Infinity)) throw damaged(name, `it is cut short, within its manifest${newer}`);
    const bytes = await readFully(source, HEADER_BYTES, manifestBytes, work);
    if (!await header.signs(bytes)) throw damaged(name, `its signature does not match${newer}`);
    checkPublisher(name, publisher, expectedPublisher);
    if (version < 1 || version > REEL_VERSION) {
      const message = `${name} is a reel of version ${version}, and this Bioscope reads up to version ` +
        `${REEL_VERSION}. Get a newer one.`;
      throw new BioscopeError("input", "reel-version", message);
    }
    let manifest: Manifest;
    try {
      manifest = parseManifest(bytes, bodyBytes);
    } catch (error) {
      throw damaged(name, `its manifest is invalid: ${messageOf(error)}`);
    }
    const file = new ReelFile(source, name, manifest, publisher, bodyOffset, bodyOffset + bodyBytes);
    await file.#checkSize(work);
    return file;
  }

  /** Gives back a title's number, if the reel has that title. */
  checkTitle(title: number): number {
    const { titles } = this.manifest;
    if (titles[title - 1]) return title;
    const has = titles.length === 1 ? "only one" : `titles 1 to ${titles.length}`;
    throw new BioscopeError("usage", "no-such-title", `${this.name} has no title ${title}: it has ${has}.`);
  }

  /** What messages call a title. */
  describe(title: number): string {
    return `title ${title} ("${this.manifest.titles[title - 1].name}")`;
  }

  /** The checked bytes of a part. `what` names it in an error. */
  async part({ offset, bytes, sha256: hash }: Part, what: string, work: Work, where = ""): Promise<Uint8Array> {
    const stored = await this.#read(this.bodyOffset + offset, bytes, work);
    if (toHex(await sha256Soon(stored)) !== hash) throw damaged(this.name, `${what} fails its hash`, where);
    return stored;
  }

  async table(title: number, work: Work): Promise<ChunkTable> {
    const { table: part, keys, storedBytes, bytes } = this.manifest.titles[title - 1];
    const stored = await this.part(part, "its chunk table", work, this.#where(title, 0));
    try {
      const table = new ChunkTable(stored, keys !== undefined);
      if (table.sourceBytes === bytes && table.storedBytes === storedBytes) return table;
      throw new TypeError("its sizes do not add up");
    } catch (error) {
      throw damaged(this.name, `its chunk table is invalid: ${messageOf(error)}`, this.#where(title, 0));
    }
  }

  /** The checked, still sealed bytes of a chunk. */
  async chunk(title: number, chunk: Chunk, work: Work): Promise<Uint8Array> {
    const stored = await this.#read(this.#offsetOf(title, chunk), chunk.storedBytes, work);
    return this.#checked(title, chunk, stored, await sha256Soon(stored));
  }

  /** The same from a source that has `readSync`. */
  chunkSync(title: number, chunk: Chunk): Uint8Array {
    const offset = this.#offsetOf(title, chunk);
    let part = this.source.readSync!(offset, chunk.storedBytes);
    if (part.length === chunk.storedBytes) return this.#checked(title, chunk, part);
    const stored = new Uint8Array(chunk.storedBytes);
    for (let filled = 0; part.length > 0;) {
      stored.set(part, filled);
      filled += part.length;
      if (filled === stored.length) break;
      part = this.source.readSync!(offset + filled, stored.length - filled);
    }
    return this.#checked(title, chunk, stored);
  }

  /** The error for a bad chunk. */
  damagedChunk(title: number, { index, seconds }: Chunk, cause: string): BioscopeError {
    return damaged(this.name, `chunk ${index} ${cause}`, this.#where(title, seconds));
  }

  /** Opens the source again after a failed read. */
  recover(work: Work): Promise<void> {
    return this.#turns.run(async () => await this.source.open?.(work));
  }

  #offsetOf(title: number, chunk: Chunk): number {
    const { table } = this.manifest.titles[title - 1];
    return this.bodyOffset + table.offset + table.bytes + chunk.storedOffset;
  }

  async #checkSize(work: Work): Promise<void> {
    // Where the source states no size, its last byte must be there, and none after it.
    const excess = this.source.size === undefined
      ? (await this.#read(this.size - 1, 2, work)).length - 1
      : this.source.size - this.size;
    if (excess === 0) return;
    const sizes = this.source.size === undefined
      ? ""
      : `: it has ${this.source.size} bytes, and should have ${this.size}`;
    const cause = `it is ${excess < 0 ? "cut short" : "too long"}${sizes}`;
    throw damaged(this.name, cause, await this.#whereShifted(work));
  }

  /** Missing or added bytes spoil every chunk after them, so halving finds the place. */
  async #whereShifted(work: Work): Promise<string> {
    for (let title = 1; title <= this.manifest.titles.length; title++) {
      const table = await this.table(title, work).catch(() => undefined);
      if (!table) return this.#where(title, 0);
      const isSound = (index: number): Promise<unknown> =>
        this.chunk(title, table.chunk(index), work).catch(() => false);
      let [low, high] = [0, table.count - 1];
      if (await isSound(high)) continue;
      while (low < high) {
        const middle = (low + high) >> 1;
        if (await isSound(middle)) low = middle + 1;
        else high = middle;
      }
      return this.#where(title, table.chunk(low).seconds);
    }
    return " after its last title";
  }

  #where(title: number, seconds: number): string {
    return ` at ${clockTime(seconds)} in ${this.describe(title)}`;
  }

  #checked(title: number, chunk: Chunk, stored: Uint8Array, hash: Uint8Array = sha256(stored)): Uint8Array {
    if (toHex(hash) !== toHex(chunk.sha256)) throw this.damagedChunk(title, chunk, "fails its hash");
    return stored;
  }

  #read(offset: number, length: number, work: Work): Promise<Uint8Array> {
    if (length === 0) return Promise.resolve(new Uint8Array(0));
    return this.#turns.run(() => readFully(this.source, offset, length, work));
  }
}
