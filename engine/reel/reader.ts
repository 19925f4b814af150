import { BioscopeError } from "../errors.ts";
import type { Source } from "../source/source.ts";
import { realWork } from "../sync/real-clock.ts";
import { fromHex } from "../util/bytes.ts";
import { unseal } from "./cipher.ts";
import { attachmentKey } from "./key-schedule.ts";
import { Keyring } from "./keyring.ts";
import { factsOf, seriesOf, type TitleFacts } from "./manifest.ts";
import type { ReelFile } from "./reel-file.ts";
import { TitleSource } from "./title-source.ts";

/** A title of a reel. */
export interface ReelTitle extends TitleFacts {
  /** Its place in the reel, from 1. */
  readonly number: number;
}

/** How to check a whole reel. */
export interface VerifyOptions {
  /** Told how far the check has come. */
  onProgress?: (doneBytes: number, totalBytes: number) => void;
  /** Gives up checking. */
  signal?: AbortSignal;
}

/** An open reel and its keys. It needs only a `Source`, so it runs in a browser too. */
export class ReelReader implements AsyncDisposable {
  /** 32 random hex digits, new at each packing. */
  readonly id: string;
  /** The id that all its editions share: that of the first. */
  readonly seriesId: string;
  /** Which edition it is, from 1. */
  readonly edition: number;
  /** The keys that it plays with by default: `classic` for a reel of the first release. */
  readonly keymap: "standard" | "classic";
  /** What the publisher calls it. */
  readonly name: string;
  /** The fingerprint of the identity that signed it. */
  readonly publisher: string;
  /** The address of its licence and audience server. */
  readonly server: string | undefined;
  /** The publisher's X25519 public key, to which a viewer's answers are sealed. */
  readonly inbox: Uint8Array;
  /** Its titles, hidden ones too. */
  readonly titles: readonly ReelTitle[];
  /** Further signed data, by name. Check its shape before use. */
  readonly sections: Readonly<Record<string, unknown>>;
  /** Its size. */
  readonly bytes: number;
  readonly #file: ReelFile;
  readonly #keyring: Keyring;
  #closed = false;

  /** Takes over a file whose signature has been checked. */
  constructor(file: ReelFile) {
    const { manifest } = this.#file = file;
    this.#keyring = new Keyring(file);
    this.id = manifest.id;
    this.seriesId = seriesOf(manifest);
    this.edition = manifest.edition?.number ?? 1;
    this.keymap = (manifest.keymap ?? "classic") === "classic" ? "classic" : "standard";
    this.name = manifest.name;
    this.publisher = file.publisher;
    this.server = manifest.server;
    this.inbox = fromHex(manifest.inbox);
    this.sections = manifest.sections;
    this.bytes = file.size;
    this.titles = manifest.titles.map((entry, index) => ({ number: index + 1, ...factsOf(entry) }));
  }

  /**
   * Unlocks with a code as a viewer typed it, or with the publisher's `playerKey` or `ownerKey`, and gives the numbers
   * of the titles that it opens. A code that opens none throws `code-mistyped` or `code-wrong`.
   */
  async unlock(codeOrKey: string | Uint8Array): Promise<number[]> {
    if (typeof codeOrKey !== "string") return this.#keyring.addHolderKey(codeOrKey);
    return await this.#keyring.addCode(codeOrKey, realWork());
  }

  /** Unlocks titles by their own keys, as a web carrier lists them: `TITLE:HEX`, with spaces between. */
  unlockTitles(keys: string): void {
    for (const [, title, key] of keys.matchAll(/\b(\d+):([0-9a-f]{64})\b/g)) {
      this.#keyring.addTitleKey(Number(title), fromHex(key));
    }
  }

  /** Whether all of a title plays with no further key. */
  isUnlocked(title: number): boolean {
    return this.titles[this.#file.checkTitle(title) - 1].access === "open" || this.titleKey(title) !== undefined;
  }

  /** The key of a title that has been unlocked, for a licence server to keep. An `open` title has none. */
  titleKey(title: number): Uint8Array | undefined {
    return this.#keyring.titleKey(title)?.slice();
  }

  /** A title's media, to give to one `Playback`. Closing it leaves the reel open. */
  source(title: number): Source {
    return new TitleSource(this.#file, this.#keyring, this.#file.checkTitle(title));
  }

  /** The names of the attached files. */
  get attachments(): string[] {
    return Object.keys(this.#file.manifest.attachments);
  }

  /** The checked bytes of a poster, a subtitle file or another attachment. */
  async attachment(name: string): Promise<Uint8Array> {
    const part = this.#file.manifest.attachments[name];
    if (!part) throw new BioscopeError("input", "not-found", `${this.#file.name} has no attachment "${name}".`);
    const stored = await this.#file.part(part, `the attachment "${name}"`, realWork());
    if (part.title === undefined) return stored;
    const free = this.#keyring.freeKey(part.title);
    const clear = free && unseal(attachmentKey(free, this.id, name), stored);
    if (clear) return clear;
    throw new BioscopeError("locked", "title-locked", `"${name}" is locked with ${this.#file.describe(part.title)}.`);
  }

  /** Checks every byte, without any key. It throws at the first that is wrong. */
  async verify({ onProgress, signal }: VerifyOptions = {}): Promise<void> {
    const file = this.#file;
    const work = realWork(signal);
    let doneBytes = 0;
    for (const { number } of this.titles) {
      const table = await file.table(number, work);
      for (let index = 0; index < table.count; index++) {
        signal?.throwIfAborted();
        doneBytes += (await file.chunk(number, table.chunk(index), work)).length;
        onProgress?.(doneBytes, this.bytes);
      }
    }
    const { codes, attachments } = file.manifest;
    for (const part of codes) await file.part(part, "its table of codes", work);
    for (const [name, part] of Object.entries(attachments)) await file.part(part, `the attachment "${name}"`, work);
    onProgress?.(this.bytes, this.bytes);
  }

  /** Closes its input. Dispose the playbacks of its titles first. */
  async [Symbol.asyncDispose](): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    await this.#file.source.close?.();
  }
}
