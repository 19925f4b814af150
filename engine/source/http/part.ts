import { BioscopeError } from "../../errors.ts";
import type { Work } from "../../sync/clock.ts";
import { publicName } from "./address.ts";
import type { HttpClient, HttpRequest } from "./client.ts";
import { decodedBody, encodingOf } from "./encoding.ts";

/** A server's answer to a request for some of a file. */
export interface Part {
  /** After redirects. */
  readonly url: URL;
  readonly body: ReadableStream<Uint8Array> | null;
  /** Where in the file the body starts, which may be before what was asked for, and where it ends. */
  readonly start: number;
  readonly end: number | undefined;
  /** The length of the whole file. */
  readonly size: number | undefined;
  /** Its ETag, or else its date. */
  readonly version: string | null;
  /** Whether the server honours ranges. */
  readonly ranges: boolean;
  /** How the file is compressed. All of the above is then about the compressed bytes. */
  readonly encoding?: readonly string[];
}

/** A header's number of bytes. */
export function byteCount(digits?: string | null): number | undefined {
  return /^\d{1,15}$/.test(digits ?? "") ? Number(digits) : undefined;
}

/** Asks for the bytes from `offset` to `lastOffset`, or to the end. */
export async function requestPart(
  client: HttpClient,
  address: URL,
  request: HttpRequest,
  offset: number,
  lastOffset: number | undefined,
  work: Work,
): Promise<Part> {
  const asked = { "range": `bytes=${offset}-${lastOffset ?? ""}`, "accept-encoding": "identity" };
  const { response, url } = await client.timed(address, client.request(address, { ...request, headers: asked }), work);
  const { status, headers, body } = response;
  const range = /^bytes[ =]\s*(?:(\d+)-(\d+)|\*)\/(\d+|\*)$/i.exec(headers.get("content-range") ?? "");
  const [first, last, total] = [1, 2, 3].map((group) => byteCount(range?.[group]));
  const length = byteCount(headers.get("content-length"));
  const version = headers.get("etag")?.replace(/^W\//, "") ?? headers.get("last-modified");
  const encoding = encodingOf(headers);
  const name = publicName(address);

  if (status === 416) {
    await body?.cancel();
    const size = total ?? (offset === 0 ? 0 : undefined);
    return { url, body: null, start: offset, end: undefined, size, version: null, ranges: true };
  }
  if (status !== 206) {
    // Some servers answer a range from 0 with the whole file, and honour all others.
    const ranges = length !== undefined && headers.get("accept-ranges") === "bytes";
    return { url, body, start: 0, end: length, size: length, version, ranges, encoding };
  }
  if (first === undefined || last === undefined || first > offset || last < offset) {
    await body?.cancel();
    throw new BioscopeError("input", "http-error", `${name} cannot be read: the server sent the wrong range.`);
  }
  const part = { url, start: first, end: last + 1, size: total, version, ranges: true };
  // A range is of the compressed file. But some proxies cut the range first and then compress it, to another length.
  if (body && encoding && length !== last + 1 - first) return { ...part, body: decodedBody(body, encoding, name) };
  return { ...part, body, encoding };
}
