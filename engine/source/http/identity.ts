import { BioscopeError } from "../../errors.ts";
import { TransientError } from "./errors.ts";
import type { Part } from "./part.ts";

/** So much of what is read first is kept whole. After it, a sample is kept each time that the amount read doubles. */
const FIRST_BYTES = 1024 * 1024;
const FIRST_SAMPLES = 8;
const SAMPLE_BYTES = 64 * 1024;
/** A load balancer may send a request to a mirror that is already known. */
const TRIES_TO_REACH_MIRROR = 6;

/** Bytes that were read in a row. */
interface Sample {
  readonly offset: number;
  length: number;
  readonly pieces: Uint8Array[];
}

type Requester = (first: number, last: number) => Promise<Part>;
type Timer = <T>(step: Promise<T>) => Promise<T>;

async function holds(part: Part, { offset, length, pieces }: Sample, timed: Timer): Promise<boolean> {
  const expected = await new Blob(pieces as BlobPart[]).bytes();
  const reader = part.body?.getReader();
  if (!reader) return false;
  try {
    const end = Math.min(offset + length, part.end ?? Infinity);
    for (let at = part.start; at < end;) {
      const { value } = await timed(reader.read());
      if (!value) throw new Error("The response ended early");
      for (let i = Math.max(at, offset); i < Math.min(end, at + value.length); i++) {
        if (value[i - at] !== expected[i - offset]) return false;
      }
      at += value.length;
    }
    return true;
  } finally {
    reader.cancel().catch(() => {});
  }
}

/**
 * Makes sure that every response is of the same file, so that two versions are never spliced. Mirrors give the same
 * bytes different ETags, so a new ETag is judged by fetching samples of what has been read, and comparing them.
 */
export class FileIdentity {
  #size: number | undefined;
  readonly #versions = new Set<string>();
  readonly #samples: Sample[] = [];
  #latest: Sample | undefined;
  #readBytes = 0;
  #nextSampleBytes = FIRST_BYTES;

  constructor(private readonly name: string) {}

  /** Takes note of bytes that were given out. */
  note(offset: number, bytes: Uint8Array): void {
    if (this.#versions.size === 0 || bytes.length === 0) return;
    const last = this.#samples.at(-1);
    const sample = (length: number): Sample => ({ offset, length, pieces: [bytes.slice(0, length)] });
    const early = this.#readBytes < FIRST_BYTES;
    this.#readBytes += bytes.length;
    this.#latest = undefined;
    if (early && last && offset >= last.offset && offset + bytes.length <= last.offset + last.length) return;
    if (early && last && offset === last.offset + last.length) {
      last.pieces.push(bytes.slice());
      last.length += bytes.length;
    } else if (early && this.#samples.length < FIRST_SAMPLES) {
      this.#samples.push(sample(bytes.length));
    } else {
      this.#latest = sample(Math.min(bytes.length, SAMPLE_BYTES));
      if (this.#readBytes < this.#nextSampleBytes) return;
      this.#samples.push(this.#latest);
      this.#latest = undefined;
      this.#nextSampleBytes = this.#readBytes * 2;
    }
  }

  /** Throws unless a response is of the file that has been read so far. */
  async check({ size, version }: Part, request: Requester, timed: Timer): Promise<void> {
    this.#checkSize(size);
    if (version === null || this.#versions.has(version)) return;
    for (const sample of [...this.#samples, ...this.#latest ? [this.#latest] : []]) {
      const part = await this.#fromNewMirror(sample, request);
      if (!await holds(part, sample, timed)) throw this.#changed();
    }
    this.#versions.add(version);
  }

  #checkSize(size: number | undefined): void {
    this.#size ??= size;
    if (size !== undefined && size !== this.#size) throw this.#changed();
  }

  async #fromNewMirror({ offset, length }: Sample, request: Requester): Promise<Part> {
    for (let tries = 0; tries < TRIES_TO_REACH_MIRROR; tries++) {
      const part = await request(offset, offset + length - 1);
      this.#checkSize(part.size);
      if (part.version === null || !this.#versions.has(part.version)) return part;
      part.body?.cancel().catch(() => {});
    }
    throw new TransientError("input-changed", this.#changed().message, true);
  }

  #changed(): BioscopeError {
    const message = `${this.name} changed on the server while it was being read. Open it again.`;
    return new BioscopeError("input", "input-changed", message);
  }
}
