import type { HttpClient } from "../../source/http/client.ts";
import { encodingOf } from "../../source/http/encoding.ts";
import { networkError, TransientError } from "../../source/http/errors.ts";
import { byteCount, requestPart } from "../../source/http/part.ts";
import { realWork } from "../../sync/real-clock.ts";
import { concatBytes } from "../../util/bytes.ts";
import { checkSize, type Loaded, type LoadRequest, nameOf } from "./loader.ts";

interface Body {
  url: URL;
  body: ReadableStream<Uint8Array> | null;
  /** A server that ignores ranges sends this much before what was asked for. */
  skippedBytes: number;
  statedBytes: number | undefined;
}

async function ask(client: HttpClient, { url, range, body: json }: LoadRequest, signal: AbortSignal): Promise<Body> {
  const work = realWork(signal);
  if (range) {
    const last = range.length < Infinity ? range.offset + range.length - 1 : undefined;
    const { start, end, ...part } = await requestPart(client, url, { signal }, range.offset, last, work);
    const statedBytes = end === undefined ? undefined : Math.max(0, Math.min(range.length, end - range.offset));
    return { ...part, skippedBytes: range.offset - start, statedBytes };
  }
  const post = json !== undefined && { method: "POST", body: json, headers: { "content-type": "application/json" } };
  const answer = await client.timed(url, client.request(url, { ...post, signal }), work);
  const { headers } = answer.response;
  const statedBytes = encodingOf(headers) ? undefined : byteCount(headers.get("content-length"));
  return { url: answer.url, body: client.bodyOf(answer), skippedBytes: 0, statedBytes };
}

/** Makes one try to download something whole. */
export async function download(client: HttpClient, request: LoadRequest): Promise<Loaded> {
  const finished = new AbortController();
  const abort = (): void => finished.abort(request.signal.reason);
  request.signal.addEventListener("abort", abort);
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  try {
    request.signal.throwIfAborted();
    const { url, body, skippedBytes, statedBytes } = await ask(client, request, finished.signal);
    reader = body?.getReader();
    checkSize(statedBytes ?? 0, request);
    request.onProgress?.(0, statedBytes);
    const [parts, work, wantedBytes] = [
      [] as Uint8Array[],
      realWork(finished.signal),
      request.range?.length ?? Infinity,
    ];
    let offset = -skippedBytes;
    while (reader && offset < wantedBytes) {
      const { value } = await client.timed(request.url, reader.read(), work);
      if (!value) break;
      if (offset + value.length > 0) parts.push(value.subarray(Math.max(0, -offset), wantedBytes - offset));
      offset = Math.min(offset + value.length, wantedBytes);
      checkSize(offset, request);
      request.onProgress?.(Math.max(0, offset), statedBytes);
    }
    if (Math.max(0, offset) < (statedBytes ?? 0)) {
      throw new TransientError("connection-lost", `${nameOf(request.url)} cannot be read: it was cut short.`, true);
    }
    return { url, bytes: parts.length === 1 ? parts[0] : concatBytes(parts) };
  } catch (error) {
    request.signal.throwIfAborted();
    finished.abort();
    throw networkError(nameOf(request.url), error);
  } finally {
    request.signal.removeEventListener("abort", abort);
    reader?.cancel().catch(() => {});
  }
}
