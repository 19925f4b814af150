import type { Work } from "../sync/clock.ts";

/** Where a playback's bytes come from. The engine makes one call at a time, and reads ahead by itself. */
export interface Source {
  /** What messages call it. Its extension is a hint at the container. */
  readonly name?: string;
  /** The length in bytes, once `open` has finished; undefined when nobody knows. */
  readonly size?: number;
  /** False when it can only be read from front to back (its first 64 KiB may be read twice). The default is true. */
  readonly seekable?: boolean;
  /** Called before the first read, and again to recover after a failed one. */
  open?(work: Work): void | Promise<void>;
  /** Gives between 1 and `length` bytes from `offset`, or none at the end. The engine keeps the array. */
  read(offset: number, length: number, work: Work): Promise<Uint8Array>;
  /**
   * The same without waiting, for bytes that are at hand, or on a local disc. It makes virtual-clock runs faster.
   * On the real clock it only completes a packet, until a call takes 20 ms. The array need only stay valid until the
   * next call.
   */
  readSync?(offset: number, length: number): Uint8Array;
  /** Called once, when the playback is disposed. */
  close?(): void | Promise<void>;
}

/** What can be played: a path, a `file:` or `http(s)` URL, a web type that holds bytes, or a `Source` of your own. */
export type Input = string | URL | Request | Response | Blob | Uint8Array | ReadableStream<Uint8Array> | Source;

/** How an `http(s)` input is fetched. */
export interface HttpOptions {
  /** Sent with each request to the input's origin, and never to another. */
  headers?: HeadersInit;
  /** Makes each request, in place of the global `fetch`. Redirects come back to it one at a time. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

/** Reads `length` bytes, or fewer only where the source ends. */
export async function readFully(source: Source, offset: number, length: number, work: Work): Promise<Uint8Array> {
  const first = await source.read(offset, length, work);
  if (first.length === length || first.length === 0) return first;
  const bytes = new Uint8Array(length);
  let filled = 0;
  for (let part = first; part.length > 0; part = await source.read(offset + filled, length - filled, work)) {
    bytes.set(part, filled);
    filled += part.length;
    if (filled === length) break;
  }
  return bytes.subarray(0, filled);
}
