import { viewOf } from "../containers/chapter-marks.ts";
import type { Handover, Splitter } from "./splitter.ts";

const HEADER_BYTES = 27;
const CAPTURE_PATTERN = 0x4f676753;
const BEGINS_STREAM = 2;

/** Splits chained Ogg. All first pages of a link come before its others (RFC 3533), so a later one starts a new link. */
export class OggSplitter implements Splitter {
  readonly container = "ogg";
  readonly services = [];
  foreign = false;
  readonly #serials = new Set<number>();
  /** Where the link's first pages end. */
  #dataOffset = Infinity;
  #leftInPageBytes = 0;

  scan(bytes: Uint8Array, offset: number): { length: number; ends: boolean } {
    const view = viewOf(bytes);
    let at = this.#leftInPageBytes;
    while (at + HEADER_BYTES <= bytes.length) {
      if (view.getUint32(at) !== CAPTURE_PATTERN || bytes[at + 4] !== 0) {
        at++;
        continue;
      }
      const body = at + HEADER_BYTES + bytes[at + HEADER_BYTES - 1];
      if (body > bytes.length) break;
      const serial = view.getUint32(at + 14, true);
      const first = bytes[at + 5] & BEGINS_STREAM && view.getUint32(at + 18, true) === 0;
      if (first && offset + at > this.#dataOffset) return { length: at, ends: true };
      if (first) this.#serials.add(serial);
      else this.#dataOffset = Math.min(this.#dataOffset, offset + at);
      this.foreign ||= !this.#serials.has(serial);
      at = bytes.subarray(at + HEADER_BYTES, body).reduce((end, size) => end + size, body);
    }
    const length = Math.min(at, bytes.length);
    this.#leftInPageBytes = at - length;
    return { length, ends: false };
  }

  resync(): void {
    this.#leftInPageBytes = 0;
  }

  handover(): Handover {
    return { suffix: new Uint8Array(), prefix: new Uint8Array() };
  }
}
