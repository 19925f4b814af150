import { Buffer } from "node:buffer";
import { HttpError } from "./refusal.ts";

const BODY_TIMEOUT_MS = 15_000;

/** Most bodies come with their headers, and a timer costs more than reading one. So only the others get theirs. */
const unarmed = /* @__PURE__ */ new Set<() => void>();

function armAll(): void {
  unarmed.forEach((arm) => arm());
  unarmed.clear();
}

async function collect(body: ReadableStream<Uint8Array>, mostBytes: number): Promise<Uint8Array | undefined> {
  const pieces: Uint8Array[] = [];
  let bytes = 0;
  for await (const piece of body.values({ preventCancel: true })) {
    if ((bytes += piece.length) > mostBytes) return undefined;
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

/** A request's body, unless it is too large or too slow in coming. */
export async function readBody(request: Request, mostBytes: number, timeoutMs = BODY_TIMEOUT_MS): Promise<Uint8Array> {
  const tooLarge = (): HttpError =>
    new HttpError(413, "too-large", `This request may have at most ${mostBytes} bytes.`);
  const length = request.headers.has("transfer-encoding") ? null : request.headers.get("content-length");
  if (Number(length) > mostBytes) throw tooLarge();
  const { promise: late, reject } = Promise.withResolvers<never>();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const arm = (): unknown =>
    timer = setTimeout(() => reject(new HttpError(408, "too-slow", "The request came too slowly.")), timeoutMs);
  if (unarmed.size === 0) setImmediate(armAll);
  unarmed.add(arm);
  try {
    // A stated length is enforced by the HTTP server, and reading it whole is much quicker than a stream.
    const reading = length === null && request.body ? collect(request.body, mostBytes) : request.bytes();
    const body = await Promise.race([reading, late]);
    if (!body) throw tooLarge();
    return body;
  } catch (error) {
    throw error instanceof HttpError ? error : new HttpError(400, "invalid-request", "The request was cut short.");
  } finally {
    if (!unarmed.delete(arm)) clearTimeout(timer);
  }
}

const decoder = /* @__PURE__ */ new TextDecoder("utf-8", { fatal: true });

/** Changes a value as JSON is read. `source` is how a number or a string was spelt. */
export type Reviver = (key: string, value: unknown, context: { source?: string }) => unknown;

/** The JSON in a body. */
export function parseJson(body: Uint8Array, revive?: Reviver): unknown {
  try {
    return JSON.parse(decoder.decode(body), revive as Parameters<typeof JSON.parse>[1]);
  } catch {
    throw new HttpError(400, "invalid-request", "The request is not JSON in UTF-8.");
  }
}
