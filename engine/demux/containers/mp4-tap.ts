import { Buffer } from "node:buffer";

const HEADER_BYTES = 16;
const MAX_BOX_BYTES = 64 * 1024 * 1024;
const BLOCK_BYTES = 16 * 1024;
const HIDING_LETTER = "x".charCodeAt(0);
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

/** A box within another. */
export type Box = Pick<TappedBox, "type" | "bytes">;

/** The boxes in a box. */
export function childrenOf(parent: Buffer): Box[] {
  const boxes: Box[] = [];
  for (let at = 8, size; at + 8 <= parent.length && (size = parent.readUInt32BE(at)) >= 8; at += size) {
    boxes.push({ type: parent.toString("latin1", at + 4, at + 8), bytes: parent.subarray(at, at + size) });
  }
  return boxes;
}

/** Whether a box describes or assigns the sample groups of Common Encryption. */
export function isKeyGroupBox({ type, bytes }: Box): boolean {
  return (type === "sgpd" || type === "sbgp") && bytes.toString("latin1", 12, 16) === "seig";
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
  /** Where the names of the boxes start that FFmpeg is not to know, by block of the file. */
  readonly #hidden = new Map<number, number[]>();
  /** The end of the last bytes, as a fragment's start may lie across two reads. */
  #before = { end: 0, bytes: Buffer.alloc(0) };

  /** How many bytes `pass` must be offered at an offset: it needs the rest of an encrypted fragment's header at once. */
  neededBytes(offset: number): number {
    const box = this.#box;
    const inside = box.type === "moof" && offset >= box.offset + HEADER_BYTES && offset <= box.offset + box.filled;
    return inside ? box.offset + box.bytes.length - offset : 0;
  }

  /** Takes the bytes at an offset, of which FFmpeg wants `length`, and gives what to hand it. They are not kept. */
  pass(offset: number, offered: Uint8Array, length: number): Uint8Array {
    if (this.#done) return offered;
    this.#see(offset, offered.subarray(0, Math.max(length, this.neededBytes(offset))));
    const waitsAt = this.#box.type === "moof" ? this.#box.offset + HEADER_BYTES - offset : 0;
    const bytes = offered.subarray(0, waitsAt > 0 ? Math.min(length, waitsAt) : length);
    let changed: Uint8Array | undefined;
    for (let block = Math.floor(offset / BLOCK_BYTES); block * BLOCK_BYTES < offset + bytes.length; block++) {
      for (const at of this.#hidden.get(block) ?? []) {
        if (at >= offset && at < offset + bytes.length) {
          (changed ??= new Uint8Array(bytes))[at - offset] = HIDING_LETTER;
        }
      }
    }
    return changed ?? bytes;
  }

  #see(offset: number, bytes: Uint8Array): void {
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

  /** FFmpeg reads a fragment's IVs at the track's size, and fails where a group gives another. So they are hidden. */
  #keepFragment(offset: number, moof: Buffer): void {
    this.#fragments.add(offset);
    for (const traf of childrenOf(moof).filter(({ type }) => type === "traf")) {
      const boxes = childrenOf(traf.bytes);
      if (!boxes.some(isKeyGroupBox) || !boxes.some(({ type }) => type === "senc")) continue;
      for (const { bytes } of boxes.filter(({ type }) => ["senc", "saiz", "saio"].includes(type))) {
        const at = offset + bytes.byteOffset - moof.byteOffset + 4;
        const block = Math.floor(at / BLOCK_BYTES);
        this.#hidden.set(block, [...this.#hidden.get(block) ?? [], at]);
      }
    }
  }

  #keep({ type, offset, bytes }: TappedBox): void {
    this.encrypted ||= type === "stsd" && bytes.includes("sinf") && /enc[va]/.test(bytes.toString("latin1"));
    if (type === "moof") this.#keepFragment(offset, bytes);
    this.boxes.push({ type, offset, bytes });
    this.#goTo(offset + bytes.length);
  }
}
