/// <reference lib="dom" />
import { BioscopeError } from "../../../engine/errors.ts";
import { concatBytes } from "../../../engine/util/bytes.ts";
import type { Blocks } from "../../../engine/source/blocks.ts";

const BLOCK_BYTES = 256 * 1024;
const SILENCE_SECONDS = 30;
const NOTHING = new Uint8Array(0);

/** A whole file as it arrives. It is kept in blobs, which a browser may move to its disk. */
class Download {
  readonly #blocks: Blob[] = [];
  readonly #done: Promise<void>;
  #grown = Promise.withResolvers<void>();
  #isComplete = false;

  constructor(body: ReadableStream<Uint8Array>) {
    this.#done = this.#receive(body);
    this.#done.catch(() => {});
  }

  async block(index: number): Promise<Uint8Array> {
    while (index >= this.#blocks.length && !this.#isComplete) await Promise.race([this.#grown.promise, this.#done]);
    return this.#blocks[index] ? new Uint8Array(await this.#blocks[index].arrayBuffer()) : NOTHING;
  }

  async #receive(body: ReadableStream<Uint8Array>): Promise<void> {
    let rest = new Uint8Array(0);
    for await (const piece of body) {
      for (rest = concatBytes([rest, piece]); rest.length >= BLOCK_BYTES; rest = rest.subarray(BLOCK_BYTES)) {
        this.#blocks.push(new Blob([rest.subarray(0, BLOCK_BYTES)]));
        this.#grown.resolve();
        this.#grown = Promise.withResolvers();
      }
    }
    this.#blocks.push(new Blob([rest]));
    this.#isComplete = true;
  }
}

/** A reel on a web host, read by ranges. From a host that has none, it is downloaded once, and plays meanwhile. */
export class RangeBlocks implements Blocks {
  readonly blockBytes = BLOCK_BYTES;
  readonly name: string;
  /** Another origin tells it only if it exposes `Content-Range`. */
  size: number | undefined;
  readonly #closed = new AbortController();
  #download: Download | undefined;

  constructor(private readonly url: URL) {
    this.name = url.pathname.split("/").at(-1) || url.host;
  }

  async load(index: number): Promise<Uint8Array> {
    if (this.url.protocol === "file:") {
      const message = `A page that is opened from a disc or folder may not read ${this.name}. ` +
        "Put both on a web host, or make a carrier with: bioscope carrier --target web";
      throw new BioscopeError("input", "needs-host", message);
    }
    try {
      return await (this.#download?.block(index) ?? this.#request(index));
    } catch (cause) {
      this.#download = undefined;
      if (cause instanceof BioscopeError) throw cause;
      const advice = this.url.origin === location.origin ? "" : ", and that its host allows this site (CORS)";
      const message = `${this.name} cannot be loaded. Check the connection${advice}.`;
      throw new BioscopeError("input", "connection-lost", message, { cause });
    }
  }

  close(): void {
    this.#closed.abort();
  }

  async #request(index: number): Promise<Uint8Array> {
    const silent = new AbortController();
    const timer = setTimeout(() => silent.abort(), SILENCE_SECONDS * 1000);
    try {
      const response = await fetch(this.url, {
        headers: { range: `bytes=${index * BLOCK_BYTES}-${(index + 1) * BLOCK_BYTES - 1}` },
        signal: AbortSignal.any([this.#closed.signal, silent.signal]),
      });
      const { ok, status, headers, body } = response;
      if (status === 416) return NOTHING;
      if (!ok) {
        const message = `${this.name} cannot be loaded: its host answers ${status}. Tell whoever made this page.`;
        throw new BioscopeError("input", status === 404 ? "not-found" : "http-error", message);
      }
      if (status !== 206) return (this.#download = new Download(body!)).block(index);
      const bytes = new Uint8Array(await response.arrayBuffer());
      const stated = Number(headers.get("content-range")?.split("/")[1]);
      this.size = stated || (bytes.length < BLOCK_BYTES ? index * BLOCK_BYTES + bytes.length : this.size);
      return bytes;
    } finally {
      clearTimeout(timer);
    }
  }
}
