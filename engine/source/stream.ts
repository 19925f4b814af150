import { asBioscopeError, BioscopeError } from "../errors.ts";
import { REEL_MAGIC } from "../reel/magic.ts";
import type { Work } from "../sync/clock.ts";
import { readFully, type Source } from "./source.ts";
import { abortable } from "../util/abortable.ts";

/** The most that is held in memory of a stream which cannot be played from front to back. */
export const MAX_HELD_BYTES = 1024 ** 3;
/** From a server without ranges, a file up to this size is held in memory, so that it can seek. */
export const SMALL_FILE_BYTES = 32 * 1024 * 1024;
/** The start of a stream, which may be read twice. */
const HEAD_BYTES = 64 * 1024;
const BOX_HEADER_BYTES = 8;
const FIRST_BOXES = ["ftyp", "mdat", "free", "skip", "wide", "pnot"];

/** Bytes that come in order. */
export interface Flow {
  /** The length, if it is known beforehand. */
  readonly size?: number;
  /** The next bytes, or undefined at the end. A call that is aborted loses nothing. */
  next(work: Work): Promise<Uint8Array | undefined>;
  close(): void | Promise<void>;
}

/** How much a `StreamSource` holds. */
export interface HoldLimits {
  /** A flow known to be no longer than this is held whatever its format, so that it can seek. */
  alwaysBytes?: number;
  /** Hold it whatever its format and length. */
  hold?: boolean;
  mostBytes?: number;
}

/** Why the source cannot be played from front to back, if it cannot. It reads only the head. */
async function whyHeld(source: Source, work: Work): Promise<string | undefined> {
  for (let offset = 0; offset + BOX_HEADER_BYTES <= HEAD_BYTES;) {
    const box = await readFully(source, offset, BOX_HEADER_BYTES, work);
    if (box.length < BOX_HEADER_BYTES) return undefined;
    if (offset === 0 && REEL_MAGIC.every((byte, index) => box[index] === byte)) return "is a reel";
    const type = String.fromCharCode(...box.subarray(4));
    if (type === "moov" || type === "moof" || (offset === 0 && !FIRST_BOXES.includes(type))) return undefined;
    const boxBytes = new DataView(box.buffer, box.byteOffset).getUint32(0);
    if (type === "mdat" || boxBytes < BOX_HEADER_BYTES) break;
    offset += boxBytes;
  }
  return "is an MP4 file with its index at the end";
}

/** A flow as a source. It keeps only its head, unless its format needs seeking: then it keeps all, in memory. */
export class StreamSource implements Source {
  size: number | undefined;
  seekable = false;
  /** The head (or everything, when held), and after it the latest part. */
  #parts: { offset: number; bytes: Uint8Array }[] = [];
  #received = 0;
  #ended = false;

  constructor(private readonly flow: Flow, readonly name: string, private readonly limits: HoldLimits = {}) {
    this.size = flow.size;
  }

  async open(work: Work): Promise<void> {
    const { alwaysBytes = 0, mostBytes = MAX_HELD_BYTES } = this.limits;
    if (this.size !== undefined && this.size <= alwaysBytes) {
      this.seekable = true;
      return;
    }
    const reason = this.limits.hold ? "is compressed" : await whyHeld(this, work);
    if (!reason) return;
    this.seekable = true;
    while (this.size === undefined && this.#received <= mostBytes) await this.#receive(work);
    if ((this.size ?? this.#received) <= mostBytes) return;
    const message = `${this.name} ${reason}, which needs seeking, and is larger than the limit of ` +
      `${mostBytes / 1024 ** 2} MiB for holding it in memory. Play it from a file, or from a server with ranges.`;
    throw new BioscopeError("input", "too-large", message);
  }

  async read(offset: number, length: number, work: Work): Promise<Uint8Array> {
    while (offset >= this.#received) {
      if (this.#ended) return new Uint8Array(0);
      await this.#receive(work);
    }
    let [low, high] = [0, this.#parts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.#parts[middle].offset <= offset) low = middle;
      else high = middle - 1;
    }
    const start = offset - (this.#parts[low]?.offset ?? 0);
    const bytes = this.#parts[low]?.bytes.subarray(start, start + length);
    if (bytes?.length) return bytes;
    throw new BioscopeError("input", "not-seekable", `${this.name} can only be read from front to back.`);
  }

  async #receive(work: Work): Promise<void> {
    const bytes = await this.flow.next(work);
    if (!bytes) {
      this.#ended = true;
      if (this.seekable) this.size = this.#received;
    } else if (bytes.length > 0) {
      if (!this.seekable && (this.#parts.at(-1)?.offset ?? 0) >= HEAD_BYTES) this.#parts.pop();
      this.#parts.push({ offset: this.#received, bytes });
      this.#received += bytes.length;
    }
  }

  async close(): Promise<void> {
    this.#parts = [];
    await this.flow.close();
  }
}

/** A web stream as a source. Closing the source cancels the stream. */
export function streamSource(
  stream: ReadableStream<Uint8Array>,
  name: string,
  limits?: HoldLimits,
  size?: number,
): Source {
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  let pending: Promise<Uint8Array | undefined> | undefined;
  const receive = async (): Promise<Uint8Array | undefined> => {
    try {
      const { done, value } = await (reader ??= stream.getReader()).read();
      if (!done && !(value instanceof Uint8Array)) throw new TypeError("it gave something other than a Uint8Array");
      return value;
    } catch (error) {
      throw asBioscopeError(error, "input", "unreadable", `${name} cannot be read`);
    }
  };
  const flow: Flow = {
    size,
    async next(work) {
      const bytes = await abortable(pending ??= receive(), work.signal);
      pending = undefined;
      return bytes;
    },
    // Not awaited: cancelling a pipe waits for its writer.
    close: () => void (reader ?? stream).cancel().catch(() => {}),
  };
  return new StreamSource(flow, name, limits);
}
