import { manifestText } from "../../demux/manifest-kind.ts";
import { BioscopeError } from "../../errors.ts";
import { TransientError } from "../../source/http/errors.ts";
import { type Clock, sleep } from "../../sync/clock.ts";
import { MAX_KEY_BYTES, MAX_MANIFEST_BYTES, MAX_SEGMENT_BYTES } from "../limits.ts";
import { addressesOf, identityOf, type Resource } from "../manifest/presentation.ts";
import { type Loaded, type Loader, type LoadRequest, nameOf } from "./loader.ts";

/** The pauses before an address is tried again. What is only missing is tried once more, unless the stream is live. */
const RETRY_SECONDS = [0.1, 0.5, 1.5];
/** So many headers, indexes and keys are kept. */
const MOST_KEPT = 64;
const MAX_BYTES: Record<LoadRequest["purpose"], number> = {
  manifest: MAX_MANIFEST_BYTES,
  index: MAX_MANIFEST_BYTES,
  init: MAX_SEGMENT_BYTES,
  segment: MAX_SEGMENT_BYTES,
  key: MAX_KEY_BYTES,
  licence: MAX_KEY_BYTES,
  time: MAX_KEY_BYTES,
};

/** A manifest, and where it came from. */
export interface LoadedText {
  readonly text: string;
  readonly url: URL;
}

/** How to fetch one resource. */
export interface FetchOptions extends Partial<Pick<LoadRequest, "signal" | "body" | "onProgress">> {
  /** False for one try at each address. */
  retry?: boolean;
  /** Gives what is to be kept of the bytes. Throws for bad ones, which counts as a failed request. */
  accept?(loaded: Loaded): Uint8Array | Promise<Uint8Array>;
}

function dataOf(url: URL, from: URL): Uint8Array {
  const [, type, content] = /^([^,]*),(.*)/s.exec(url.href) ?? [];
  try {
    const text = content.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
    const plain = /;base64$/i.test(type) ? atob(text.replaceAll("-", "+").replaceAll("_", "/")) : text;
    return Uint8Array.from(plain, (character) => character.charCodeAt(0));
  } catch {
    throw new BioscopeError("input", "invalid-manifest", `${nameOf(from)} holds a data: address that is malformed.`);
  }
}

/** Fetches what a manifest names: with retries, and then from its other addresses. */
export class Fetcher {
  /** All that has arrived, also of requests that were given up. */
  bytes = 0;
  /** See `LoadRequest.live`. */
  live = false;
  /** A server is simulated, so a failed request is retried even where its address is a file's. */
  simulated = false;
  readonly #kept = new Map<string, Promise<Uint8Array>>();
  /** The base URL that last stood in for another. It is tried first from then on. */
  #preferredBase: string | undefined;

  constructor(private readonly loader: Loader, readonly clock: Clock, readonly signal: AbortSignal) {}

  wallSeconds(): number {
    return this.loader.wallSeconds();
  }

  async text(resource: Resource): Promise<LoadedText> {
    const { bytes, url } = await this.fetch(resource, "manifest");
    return { text: manifestText(bytes), url };
  }

  /** Fetches what many segments share, and keeps it. */
  once(resource: Resource, purpose: LoadRequest["purpose"], accept?: FetchOptions["accept"]): Promise<Uint8Array> {
    const identity = `${purpose} ${identityOf(resource)}`;
    const bytes = this.#kept.get(identity) ??
      this.fetch(resource, purpose, { accept }).then(({ bytes }) => bytes, (error) => {
        this.#kept.delete(identity);
        throw error;
      });
    this.#kept.delete(identity);
    this.#kept.set(identity, bytes);
    if (this.#kept.size > MOST_KEPT) this.#kept.delete(this.#kept.keys().next().value!);
    return bytes;
  }

  async fetch(resource: Resource, purpose: LoadRequest["purpose"], options: FetchOptions = {}): Promise<Loaded> {
    const { signal = this.signal } = options;
    const bases = resource.bases.toSorted((a, b) =>
      Number(b.href === this.#preferredBase) - Number(a.href === this.#preferredBase)
    );
    let failure: unknown;
    for (const url of addressesOf({ ...resource, bases })) {
      try {
        const loaded = await this.#retrying(url, resource, purpose, options);
        if (failure) {
          this.#preferredBase = bases.find((base) => URL.parse(resource.reference, base.href)?.href === url.href)?.href;
        }
        return loaded;
      } catch (error) {
        signal.throwIfAborted();
        failure ??= error;
      }
    }
    throw failure ??
      new BioscopeError("input", "invalid-manifest", `${nameOf(resource.from)} holds an address that is no valid URL.`);
  }

  async #retrying(
    url: URL,
    { from, range }: Resource,
    purpose: LoadRequest["purpose"],
    options: FetchOptions,
  ): Promise<Loaded> {
    const { signal = this.signal, body, accept = ({ bytes }) => bytes } = options;
    if (url.protocol === "data:") return { url: from, bytes: await accept({ url, bytes: dataOf(url, from) }) };
    for (let retries = 0;; retries++) {
      let countedBytes = 0;
      const count = (receivedBytes: number): void => {
        this.bytes += receivedBytes - countedBytes;
        countedBytes = receivedBytes;
      };
      const onProgress: LoadRequest["onProgress"] = (receivedBytes, totalBytes) => {
        count(receivedBytes);
        options.onProgress?.(receivedBytes, totalBytes);
      };
      try {
        const { live } = this;
        const loaded = await this.loader.load({
          url,
          from,
          purpose,
          range,
          body,
          maxBytes: MAX_BYTES[purpose],
          live,
          signal,
          onProgress,
        });
        signal.throwIfAborted();
        count(loaded.bytes.length);
        return { url: loaded.url, bytes: await accept(loaded) };
      } catch (error) {
        signal.throwIfAborted();
        if (options.retry === false || retries >= this.#retriesAfter(error, url)) throw error;
        const askedSeconds = error instanceof TransientError ? error.retryAfterSeconds : 0;
        await sleep(this.clock, Math.max(RETRY_SECONDS[retries], askedSeconds), signal);
      }
    }
  }

  #retriesAfter(error: unknown, url: URL): number {
    if (!(error instanceof BioscopeError) || (url.protocol === "file:" && !this.live && !this.simulated)) return 0;
    if (error.code === "timeout") return 1;
    if (error instanceof TransientError) return RETRY_SECONDS.length;
    if (!["not-found", "http-error", "damaged-segment"].includes(error.code)) return 0;
    return this.live ? RETRY_SECONDS.length : 1;
  }
}
