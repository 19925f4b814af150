import { BioscopeError } from "../../errors.ts";
import type { HttpOptions, Source } from "../source.ts";
import { SMALL_FILE_BYTES, streamSource } from "../stream.ts";
import { headersOf, HttpClient } from "./client.ts";
import { decodedBody, encodingOf } from "./encoding.ts";
import { statusError } from "./errors.ts";
import { byteCount } from "./part.ts";
import { HttpSource } from "./source.ts";

/** A web input's bytes, and what is needed to fetch the files that they name. */
export interface Remote {
  readonly source: Source;
  /** Where the bytes came from, after redirects. A `Response` that a program made has no URL. */
  readonly url: URL | undefined;
  /** It holds the input's headers and cookies. */
  readonly client: HttpClient;
}

async function responseSource(response: Response, name: string): Promise<Source> {
  if (response.bodyUsed || response.body?.locked) {
    throw new BioscopeError("usage", "invalid-input", "The Response's body has already been read.");
  }
  if (!response.ok) {
    await response.body?.cancel();
    throw statusError(name, response);
  }
  const body = response.body ?? new Blob().stream();
  const size = byteCount(response.headers.get("content-length"));
  const encoding = encodingOf(response.headers);
  if (!encoding) return streamSource(body, name, { alwaysBytes: SMALL_FILE_BYTES }, size);
  const hold = size !== undefined && size <= SMALL_FILE_BYTES;
  return streamSource(decodedBody(body, encoding, name, true), name, { hold });
}

/** Prepares to read an input from the web. No request is made yet. */
export async function remoteOf(input: URL | Request | Response, name: string, options: HttpOptions): Promise<Remote> {
  const { fetch } = options;
  const headers = headersOf(options.headers);
  if (input instanceof Response) {
    const url = URL.parse(input.url) ?? undefined;
    return { source: await responseSource(input, name), url, client: new HttpClient(url, { headers, fetch }) };
  }
  const request = input instanceof Request ? input : undefined;
  for (const [name, value] of request?.headers ?? []) if (!headers.has(name)) headers.set(name, value);
  const url = new URL(request?.url ?? input as URL);
  const client = new HttpClient(url, { headers, fetch, signal: request?.signal });
  const body = request?.body ? await request.clone().bytes() : undefined;
  const source = new HttpSource(url, client, { method: request?.method, body });
  return {
    source,
    client,
    get url(): URL {
      return source.url;
    },
  };
}
