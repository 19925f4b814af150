/// <reference lib="dom" />
// What the shared code uses and browsers of 2023 lack. The bundle runs this first.

/** The bundler's: it runs a module at the first call, and not at the start. */
declare function require(path: string): unknown;

const NEEDED = [
  Array.fromAsync,
  globalThis.DisposableStack,
  globalThis.AsyncDisposableStack,
  globalThis.Iterator?.prototype.toArray,
  Map.groupBy,
  Promise.withResolvers,
  "".toWellFormed,
  Uint8Array.prototype.toHex,
];
// Even where it has nothing to add, core-js takes a while to find that out.
if (!NEEDED.every(Boolean)) require("./core-js.ts");

URL.parse ??= (address, base) => {
  try {
    return new URL(address, base);
  } catch {
    return null;
  }
};

AbortSignal.any ??= (signals: AbortSignal[]): AbortSignal => {
  const any = new AbortController();
  for (const signal of signals) {
    if (signal.aborted) any.abort(signal.reason);
    signal.addEventListener("abort", () => any.abort(signal.reason), { signal: any.signal });
  }
  return any.signal;
};

(ReadableStream.prototype as AsyncIterable<unknown>)[Symbol.asyncIterator] ??= async function* (this: ReadableStream) {
  const reader = this.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    reader.cancel().catch(() => {});
  }
};
