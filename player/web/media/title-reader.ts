import { asBioscopeError, type BioscopeError } from "../../../engine/errors.ts";
import type { KeyProvider } from "../../../engine/decrypt/keys.ts";
import type { TitleSource } from "../../../engine/reel/title-source.ts";
import type { Title } from "../../../engine/source/title.ts";
import type { Work } from "../../../engine/sync/clock.ts";
import { Turns } from "../../../engine/util/turns.ts";

/** A title's bytes as a demuxer wants them: any range at any time, and always whole. */
export class TitleReader {
  readonly size: number;
  /** Why bytes were made up since the last `reopen`. */
  padded: BioscopeError | undefined;
  readonly #title: Title;
  #refusedOffset: number | undefined;
  readonly #turns = new Turns();

  constructor(readonly source: TitleSource, keys: KeyProvider | undefined, private readonly work: Work) {
    this.#title = source.asTitle(keys);
    this.size = source.size;
  }

  /** Where the free part ends, while there is a part that is not. */
  get previewSeconds(): number | undefined {
    return this.source.partlyLocked ? this.#title.previewSeconds : undefined;
  }

  /** Where playback has to stop, after a refused read. */
  get limitSeconds(): number {
    return this.#title.limit!()?.seconds ?? Infinity;
  }

  /** Gets ready to read. After a refused read, it throws unless that one works now. */
  reopen(): Promise<void> {
    return this.#turns.run(async () => {
      await this.source.open(this.work);
      if (this.#refusedOffset !== undefined) await this.source.read(this.#refusedOffset, 1, this.work);
      this.padded = this.#refusedOffset = undefined;
    });
  }

  /** Forgets a refused read, because playback has gone elsewhere. */
  forget(): void {
    this.#refusedOffset = undefined;
  }

  /**
   * A range that runs from free bytes into locked ones is filled up with zeros, since Matroska is read a cluster at a
   * time and the preview may end within one. Locked bytes start where a packet does, so such a packet is all zeros.
   */
  read(start: number, end: number): Promise<Uint8Array> {
    return this.#turns.run(async () => {
      const bytes = new Uint8Array(end - start);
      for (let at = start; at < end;) {
        try {
          const part = await this.source.read(at, end - at, this.work);
          // A probe gets nothing of a locked chunk.
          if (part.length === 0) break;
          bytes.set(part, at - start);
          at += part.length;
        } catch (cause) {
          const error = asBioscopeError(cause, "input", "unreadable", `${this.source.name} cannot be read`);
          this.#refusedOffset = at;
          if (at === start || error.kind !== "locked") throw error;
          if (!this.source.probing) this.padded = error;
          break;
        }
      }
      return bytes;
    });
  }
}
