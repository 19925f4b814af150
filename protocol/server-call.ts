import { BioscopeError } from "../engine/errors.ts";
import { concatBytes } from "../engine/util/bytes.ts";

/** How to call a reel's server. */
export interface CallOptions {
  readonly signal?: AbortSignal;
  /** For the whole exchange. The default is 10. */
  readonly timeoutSeconds?: number;
  /** The largest answer. The default is 1 MiB. */
  readonly mostBytes?: number;
  /** The default is the global one. */
  readonly fetch?: typeof fetch;
}

/** The server's reason for saying no. */
export interface ServerRefusal {
  readonly status: number;
  readonly code: string;
  readonly message: string;
  readonly retryAfterSeconds?: number;
}

/** What a server answered. Check the shape of `value` before use. */
export type ServerAnswer = { value: unknown; refusal?: undefined } | { refusal: ServerRefusal };

const MAX_ANSWER_BYTES = 1024 * 1024;
const LONGEST_MESSAGE = 500;

/** The error for a server that gives no usable answer. Trying again may help. */
export function unreachable(server: string, cause?: unknown): BioscopeError {
  const reasons = cause instanceof Error ? `${cause.message} ${cause.cause}` : "";
  const advice = /invalid peer certificate/.test(reasons)
    ? "Its certificate is not trusted. Check this computer's date, or tell the publisher."
    : "Check the connection.";
  const message = `The server at ${new URL(server).host} cannot be reached. ${advice}`;
  return new BioscopeError("locked", "server-unreachable", message, { cause });
}

/** Whether an error is that one. */
export function isUnreachable(error: unknown): boolean {
  return error instanceof BioscopeError && error.code === "server-unreachable";
}

async function jsonOf({ body }: Response, mostBytes: number): Promise<unknown> {
  const pieces: Uint8Array[] = [];
  let bytes = 0;
  for await (const piece of body ?? []) {
    if ((bytes += piece.length) > mostBytes) throw new RangeError("The answer is too large.");
    pieces.push(piece);
  }
  return JSON.parse(new TextDecoder().decode(concatBytes(pieces)));
}

/**
 * Posts JSON to a path under a reel's signed `server`, and follows no redirect. Whatever is neither a success nor the
 * server's own refusal (a proxy's error, a hotel's log-in page, silence) throws `server-unreachable`.
 */
export async function callServer(
  server: string,
  path: string,
  request: unknown,
  { signal, timeoutSeconds = 10, mostBytes = MAX_ANSWER_BYTES, fetch = globalThis.fetch }: CallOptions = {},
): Promise<ServerAnswer> {
  const url = new URL(server);
  url.pathname = url.pathname.replace(/\/+$/, "") + path;
  const late = new AbortController();
  const timer = setTimeout(() => late.abort(), timeoutSeconds * 1000);
  try {
    const response = await fetch(url, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(request),
      redirect: "error",
      signal: signal ? AbortSignal.any([signal, late.signal]) : late.signal,
    });
    const { ok, status } = response;
    const value = await jsonOf(response, mostBytes);
    if (ok) return { value };
    const { code, message, retryAfterSeconds: wait } = (value as { error: Record<string, unknown> }).error;
    if (status >= 500 || status === 408 || typeof code !== "string" || typeof message !== "string") {
      throw new Error(`The answer has status ${status}.`);
    }
    const retryAfterSeconds = typeof wait === "number" && wait > 0 ? wait : undefined;
    return {
      refusal: { status, code: code.slice(0, 64), message: message.slice(0, LONGEST_MESSAGE), retryAfterSeconds },
    };
  } catch (cause) {
    signal?.throwIfAborted();
    throw unreachable(server, cause);
  } finally {
    clearTimeout(timer);
  }
}
