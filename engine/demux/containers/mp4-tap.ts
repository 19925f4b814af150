import { Buffer } from "node:buffer";

const HEADER_BYTES = 16;
const MAX_BOX_BYTES = 64 * 1024 * 1024;
const CONTAINERS = ["moov", "trak", "mdia", "minf", "stbl", "mvex"];
/** What every file is searched for, and what an encrypted one is also. */
const ALWAYS_KEPT = ["tkhd", "stsd", "trex"];
const KEPT_IF_ENCRYPTED = ["moof", "sgpd", "sbgp", "stsz", "stsc", "stco", "co64", "senc"];
/** How a fragment goes on after its size: it starts with a header of 16 bytes. */
const FRAGMENT_START = Buffer.from("moof\0\0\0\x10mfhd", "latin1");

/** A box that was read whole. */
export interface TappedBox {
  readonly type: string;
  /** Where in the file its header starts. */
  readonly offset: number;
  /** With its header. */
  readonly bytes: Buffer;
}

/**
 * Watches the bytes on their way to FFmpeg, and keeps the boxes of an MP4 file that say how it is encrypted, which
 * FFmpeg does not pass on. Reading them again would cost a request each, and cannot be done in a pipe.
 */
export class Mp4Tap {
  /** Whether some track is encrypted. It is known once the header has been read. */
  encrypted = false;
  /** Whether the header announces fragments. */
  fragmented = false;
  /** In the order in which they were read. Their reader takes them out. */
  readonly boxes: TappedBox[] = [];
  #done = false;
  #inMovie = false;
  /** The box whose header or content is being collected. */
  #box = { offset: 0, bytes: Buffer.alloc(HEADER_BYTES), filled: 0, type: "" };
  readonly #fragments = new Set<number>();
  /** The end of the last bytes, as a fragment's start may lie across two reads. */
  #before = { end: 0, bytes: Buffer.alloc(0) };

  /** Takes the bytes that are being read: at most `length` of them. They are not kept. */
  see(offset: number, offered: Uint8Array, length: number): void {
    if (this.#done) return;
    const bytes = offered.subarray(0, length);
    if (!this.encrypted) this.#walk(offset, bytes);
    if (!this.encrypted) return;
    const joined = Buffer.concat(this.#before.end === offset ? [this.#before.bytes, bytes] : [bytes]);
    const start = offset + bytes.length - joined.length;
    this.#before = { end: offset + bytes.length, bytes: joined.subarray(-HEADER_BYTES) };
    this.#walk(start, joined);
    // After a seek the walk has lost its place, and finds it again at a fragment.
    for (let at = 0; (at = joined.indexOf(FRAGMENT_START, at + 4)) >= 0;) {
      if (this.#fragments.has(start + at - 4) || this.#box.offset === start + at - 4) continue;
      this.#goTo(start + at - 4);
      this.#walk(start, joined);
    }
  }

  /** Says that the header has been read, after which a clear file costs nothing more. */
  opened(): void {
    this.#done = !this.encrypted;
    if (this.#done) this.boxes.length = 0;
  }

  #goTo(offset: number): void {
    this.#box = { offset, bytes: Buffer.alloc(HEADER_BYTES), filled: 0, type: "" };
  }

  #walk(offset: number, bytes: Uint8Array): void {
    while (true) {
      const box = this.#box;
      const from = box.offset + box.filled - offset;
      if (from < 0 || from > bytes.length) return;
      const piece = bytes.subarray(from, from + box.bytes.length - box.filled);
      box.bytes.set(piece, box.filled);
      box.filled += piece.length;
      if (box.filled < box.bytes.length) return;
      if (box.type) this.#keep(box);
      else this.#enter(box.offset, box.bytes);
    }
  }

  #enter(offset: number, header: Buffer): void {
    const type = header.toString("latin1", 4, 8);
    const large = header.readUInt32BE(0) === 1;
    const size = large ? Number(header.readBigUInt64BE(8)) : header.readUInt32BE(0);
    this.#inMovie ||= type === "moov";
    this.fragmented ||= type === "mvex";
    const wanted = ALWAYS_KEPT.includes(type) || (this.encrypted && KEPT_IF_ENCRYPTED.includes(type));
    if (size < 8 || !/^[ -~\xa9]{4}$/.test(type)) this.#goTo(Infinity);
    else if (CONTAINERS.includes(type)) this.#goTo(offset + (large ? 16 : 8));
    else if (!this.#inMovie || !wanted || large || size < HEADER_BYTES || size > MAX_BOX_BYTES) {
      this.#goTo(offset + size);
    } else if (this.#fragments.has(offset)) this.#goTo(offset + size);
    else this.#box = { offset, bytes: Buffer.concat([header], size), filled: HEADER_BYTES, type };
    // The next header may start within this one.
    if (!this.#box.type && this.#box.offset < offset + HEADER_BYTES) this.#walk(offset, header);
  }

  #keep({ type, offset, bytes }: TappedBox): void {
    this.encrypted ||= type === "stsd" && bytes.includes("sinf") && /enc[va]/.test(bytes.toString("latin1"));
    if (type === "moof") this.#fragments.add(offset);
    this.boxes.push({ type, offset, bytes });
    this.#goTo(offset + bytes.length);
  }
}
