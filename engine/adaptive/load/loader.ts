import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { BioscopeError } from "../../errors.ts";
import { publicName } from "../../source/http/address.ts";
import type { ByteRange } from "../manifest/presentation.ts";

/** One request of a stream. */
export interface LoadRequest {
  readonly url: URL;
  /** The manifest that names it. For the input itself, its own address. */
  readonly from: URL;
  readonly purpose: "manifest" | "index" | "init" | "segment" | "key" | "licence" | "time";
  readonly range?: ByteRange;
  /** JSON to post. */
  readonly body?: string;
  /** A larger answer is refused. */
  readonly maxBytes: number;
  /** The answer depends on the time of day, so a real origin is not asked before `wallSeconds()` has really come. */
  readonly live: boolean;
  readonly signal: AbortSignal;
  /** Called when the answer starts, with 0, and as its bytes arrive. */
  onProgress?(receivedBytes: number, totalBytes: number | undefined): void;
}

/** The whole answer to a request. */
export interface Loaded {
  /** After redirects. */
  readonly url: URL;
  readonly bytes: Uint8Array;
}

/**
 * Every request of a stream goes through one of these, and one may wrap another. A loader holds the playback's clock
 * while it does real work, and waits on that clock to simulate a delay.
 */
export interface Loader {
  /** Makes one try. A `TransientError` says that another may succeed. */
  load(request: LoadRequest): Promise<Loaded>;
  /** The time of day, in seconds since 1970. It runs with the playback's clock. */
  wallSeconds(): number;
}

/** What messages call an address: a file's path, or a URL without its secrets. */
export function nameOf(url: URL): string {
  if (url.protocol === "http:" || url.protocol === "https:") return publicName(url);
  if (url.protocol === "input:" && url.pathname === "/") return "The manifest";
  try {
    const path = fileURLToPath(url);
    const near = relative(".", path);
    return near.startsWith("..") ? path : near;
  } catch {
    return url.protocol === "input:" ? url.pathname.slice(1) : `a ${url.protocol} address`;
  }
}

/** Refuses an answer that is over its limit. */
export function checkSize(
  bytes: number,
  { url, maxBytes, purpose }: Pick<LoadRequest, "url" | "maxBytes" | "purpose">,
): void {
  if (bytes <= maxBytes) return;
  const limit = maxBytes >= 2 ** 20 ? `${maxBytes / 2 ** 20} MiB` : `${maxBytes / 2 ** 10} KiB`;
  throw new BioscopeError("input", "too-large", `${nameOf(url)} is larger than the ${purpose} limit of ${limit}.`);
}
