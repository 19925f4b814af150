import { type Box, boxHeader } from "../../demux/containers/mp4-boxes.ts";

/** The MP4 boxes in some bytes. The last may end beyond them, if they are cut short. */
export function* boxesOf(bytes: Uint8Array): Generator<Box> {
  for (let offset = 0; offset < bytes.length;) {
    const box = boxHeader(bytes.subarray(offset, offset + 16), bytes.length - offset);
    if (!box) return;
    yield { type: box.type, start: offset + box.headerBytes, end: offset += box.bytes };
  }
}

/** The content of each box of a type. */
export function contentsOf(bytes: Uint8Array, type: string): Uint8Array[] {
  return [...boxesOf(bytes).filter((box) => box.type === type).map(({ start, end }) => bytes.subarray(start, end))];
}

/** Reads big-endian fields one after another. Past the end it throws a `RangeError`. */
export class Fields {
  #offset = 0;

  constructor(private readonly bytes: Uint8Array) {}

  take(count: number): Uint8Array {
    if (this.#offset + count > this.bytes.length) throw new RangeError("a box is cut short");
    return this.bytes.subarray(this.#offset, this.#offset += count);
  }

  number(bytes: number): number {
    return this.take(bytes).reduce((value, byte) => value * 256 + byte, 0);
  }

  /** Text up to a zero byte. */
  text(): string {
    const end = this.bytes.indexOf(0, this.#offset);
    return new TextDecoder().decode(this.take(end < 0 ? Infinity : end + 1 - this.#offset).subarray(0, -1));
  }

  rest(): Uint8Array {
    return this.take(this.bytes.length - this.#offset);
  }
}
