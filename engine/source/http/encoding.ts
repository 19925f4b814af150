import { asBioscopeError, BioscopeError } from "../../errors.ts";

type Bytes = ReadableStream<Uint8Array>;

/** The compressions that `Content-Encoding` can name. Other words in it, such as `UTF-8`, are mistakes and mean nothing. */
const CODINGS = ["gzip", "x-gzip", "deflate", "br", "zstd", "compress", "x-compress"];

/** The compressions of a response, in the order in which they were applied. */
export function encodingOf(headers: Headers): string[] | undefined {
  const words = headers.get("content-encoding")?.toLowerCase().split(/\s*,\s*/) ?? [];
  const codings = words.filter((word) => CODINGS.includes(word)).map((word) => word.replace("x-", ""));
  return codings.length > 0 ? codings : undefined;
}

/** The first bytes of a stream, and the whole stream again. */
async function peek(stream: Bytes, count: number): Promise<[number[], Bytes]> {
  const reader = stream.getReader();
  const [head, parts]: [number[], Uint8Array[]] = [[], []];
  while (head.length < count) {
    const { value } = await reader.read();
    if (!value) break;
    head.push(...value.subarray(0, count));
    parts.push(value);
  }
  return [head, streamOf(async () => parts.shift() ?? (await reader.read()).value, () => reader.cancel())];
}

function streamOf(next: () => Promise<Uint8Array | undefined>, cancel: () => Promise<void>): Bytes {
  return new ReadableStream({
    async pull(controller) {
      const bytes = await next();
      bytes ? controller.enqueue(bytes) : controller.close();
    },
    cancel,
  }, { highWaterMark: 0 });
}

async function throughZlib(
  stream: Bytes,
  decoder: "createInflate" | "createInflateRaw" | "createZstdDecompress",
): Promise<Bytes> {
  const [zlib, { Duplex }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  return stream.pipeThrough(Duplex.toWeb(zlib[decoder]()) as unknown as ReadableWritablePair);
}

/** `fetch` undoes some compressions, and leaves the header in place. So the bytes decide, where they have a signature. */
async function undo(encoded: Bytes, coding: string, fetchDecodes: boolean): Promise<Bytes> {
  const [[a, b, c, d], stream] = await peek(encoded, 4);
  const through = (format: string): Bytes =>
    stream.pipeThrough(new DecompressionStream(format as CompressionFormat) as ReadableWritablePair);
  if (coding === "gzip") return a === 0x1f && b === 0x8b ? through("gzip") : stream;
  if (coding === "br") return fetchDecodes ? stream : through("brotli");
  // `DecompressionStream` takes a deflated body that is cut short for a whole one, as zlib does a Brotli one.
  if (coding === "deflate") {
    return throughZlib(stream, (a & 15) === 8 && (a * 256 + b) % 31 === 0 ? "createInflate" : "createInflateRaw");
  }
  if (coding !== "zstd") throw new Error("that encoding is not supported");
  return a === 0x28 && b === 0xb5 && c === 0x2f && d === 0xfd ? throughZlib(stream, "createZstdDecompress") : stream;
}

/** A body with its compressions undone. `fetchDecodes` is true where the request had no `Range`. */
export function decodedBody(body: Bytes, codings: readonly string[], name: string, fetchDecodes = false): Bytes {
  const open = async (): Promise<ReadableStreamDefaultReader<Uint8Array>> => {
    let stream = body;
    for (const coding of codings.toReversed()) stream = await undo(stream, coding, fetchDecodes);
    return stream.getReader();
  };
  let opening: ReturnType<typeof open> | undefined;
  const next = async (): Promise<Uint8Array | undefined> => {
    try {
      return (await (await (opening ??= open())).read()).value;
    } catch (error) {
      if (error instanceof BioscopeError || (error as Error).name === "AbortError") throw error;
      const context = `${name} cannot be decompressed (Content-Encoding: ${codings.join(", ")})`;
      throw asBioscopeError(error, "input", "http-error", context);
    }
  };
  return streamOf(next, async () => await (await opening ?? body).cancel());
}
