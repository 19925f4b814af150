import { BioscopeError, messageOf } from "../../errors.ts";

/** Those of RFC 9110 and 8470, and those by which CDNs and proxies say that the origin is away for now. */
const TRANSIENT_STATUSES = [408, 425, 429, 500, 502, 503, 504, 520, 521, 522, 523, 524, 525, 527, 529, 530, 598, 599];
const MAX_RETRY_AFTER_SECONDS = 60;

/** What the system says, our words for it, and whether the host was reached at all. */
const NETWORK_CAUSES: readonly (readonly [RegExp, string, boolean])[] = [
  [/dns error|lookup address|ENOTFOUND/i, "its host name is not known", false],
  [/connection refused|ECONNREFUSED/i, "the connection was refused", false],
  [/unreachable|no route/i, "there is no route to the host", false],
  [/certificate/i, "its TLS certificate is not trusted", false],
  [/\btls\b|handshake|corrupt message/i, "a TLS connection could not be made", false],
  [/port \d+ are blocked|requires net access/i, "this program may not connect to it", false],
];

/** A failure that a retry may get past. */
export class TransientError extends BioscopeError {
  /** `reached` is false when no server answered, which at the first request is not worth a retry. */
  constructor(code: string, message: string, readonly reached: boolean, readonly retryAfterSeconds: number = 0) {
    super("input", code, message);
  }
}

/** The messages of an error and its causes, without the URLs in them. */
export function systemMessage(error: unknown): string {
  let said = "";
  for (let inner = error; inner; inner = (inner as Error).cause) said += ` ${messageOf(inner)}`;
  return said.replace(/https?:\/\/\S+/g, "");
}

/** Puts a failure of `fetch` into words of our own. Its message and cause are dropped, as they hold the whole URL. */
export function networkError(name: string, error: unknown): BioscopeError {
  if (error instanceof BioscopeError) return error;
  const said = systemMessage(error);
  const [, cause, reached] = NETWORK_CAUSES.find(([pattern]) => pattern.test(said)) ??
    [undefined, "the connection was lost", true];
  return new TransientError(reached ? "connection-lost" : "unreachable", `${name} cannot be read: ${cause}.`, reached);
}

/** The wait that `Retry-After` asks for. A date counts from the server's own `Date`, as clocks differ. */
function retryAfterSeconds(headers: Headers): number {
  const text = headers.get("retry-after")?.trim() ?? "";
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  // The oldest form of an HTTP date names no zone.
  const milliseconds = (date: string): number =>
    /\d:\d/.test(date) ? Date.parse(date.replace(/( GMT)?$/, " GMT")) : NaN;
  const now = milliseconds(headers.get("date") ?? "") || Date.now();
  return Math.max(0, (milliseconds(text) - now) / 1000) || 0;
}

/** The error for a response that holds no media. */
export function statusError(name: string, { status, headers }: Response): BioscopeError {
  if (status === 404 || status === 410) {
    return new BioscopeError("input", "not-found", `${name} does not exist (HTTP ${status}). Check the address.`);
  }
  const what = status === 401 || status === 403 ? "refuses access" : "answered with an error";
  const message = `${name} cannot be read: the server ${what} (HTTP ${status}).`;
  if (!TRANSIENT_STATUSES.includes(status)) return new BioscopeError("input", "http-error", message);
  const waitSeconds = retryAfterSeconds(headers);
  if (waitSeconds <= MAX_RETRY_AFTER_SECONDS) return new TransientError("http-error", message, true, waitSeconds);
  const advice = `It asks for a wait of ${Math.ceil(waitSeconds)} s, over the limit of ${MAX_RETRY_AFTER_SECONDS} s.`;
  return new BioscopeError("input", "http-error", `${message} ${advice} Try again later.`);
}
