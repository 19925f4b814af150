import { BioscopeError } from "../../errors.ts";
import { sleep, type Work } from "../../sync/clock.ts";
import { RealClock } from "../../sync/real-clock.ts";
import { abortable } from "../../util/abortable.ts";
import type { HttpOptions } from "../source.ts";
import { basicAuthorization, publicName, redirectTarget } from "./address.ts";
import type { Cookies } from "./cookies.ts";
import { decodedBody, encodingOf } from "./encoding.ts";
import { networkError, statusError, systemMessage, TransientError } from "./errors.ts";

const MAX_REDIRECTS = 10;
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];
/** The network takes real time, whichever clock the playback has. */
const REAL_CLOCK = new RealClock();

/** How long a client tries. */
export interface Patience {
  /** The longest silence of the server. */
  timeoutSeconds: number;
  /** The pause before each retry, unless the server asks for a longer one. */
  retrySeconds: readonly number[];
}

const PATIENCE: Patience = { timeoutSeconds: 8, retrySeconds: [0.05, 0.25, 1, 2] };

/** What holds for all of a client's requests. */
export interface ClientOptions extends HttpOptions {
  patience?: Patience;
  /** Is asked before each request and each redirect, and throws a `BioscopeError` to refuse it. */
  vet?(url: URL): void | Promise<void>;
  /** `fetch` is a simulation that follows the playback's clock, so pauses and timeouts follow that clock too. */
  simulated?: boolean;
  /** Aborts every request. */
  signal?: AbortSignal;
}

/** One request. */
export interface HttpRequest {
  method?: string;
  body?: Uint8Array<ArrayBuffer> | string;
  /** Sent to every origin on the way, so they must hold no secret. */
  headers?: Record<string, string>;
  /** Aborts the request, and the reading of its body. */
  signal?: AbortSignal;
}

/** A response with a status of 2xx or 416, and the URL that gave it. */
export interface Answer {
  readonly response: Response;
  readonly url: URL;
}

/** Checks the `headers` option. The error repeats no value, as it may be a secret. */
export function headersOf(init: HeadersInit | undefined): Headers {
  try {
    return new Headers(init);
  } catch {
    throw new BioscopeError("usage", "invalid-header", "A header has a name or a value that HTTP does not allow.");
  }
}

/** Makes the requests for one input. It follows redirects, keeps cookies, and gives credentials to one origin only. */
export class HttpClient {
  readonly #headers: Headers;
  readonly #patience: Patience;
  #session: { cookies?: Promise<Cookies>; answered: boolean } = { answered: false };

  /** `input` is what the user named: its origin gets the headers, and its user and password. */
  constructor(private readonly input: URL | undefined, readonly options: ClientOptions = {}) {
    this.#headers = headersOf(options.headers);
    this.#patience = options.patience ?? PATIENCE;
    const authorization = input && basicAuthorization(input);
    if (authorization && !this.#headers.has("authorization")) this.#headers.set("authorization", authorization);
  }

  /** A client with some other options, and the same cookies. */
  with(options: ClientOptions): HttpClient {
    const client = new HttpClient(this.input, { ...this.options, ...options });
    client.#session = this.#session;
    return client;
  }

  /** Makes one try, with no timeout. A `TransientError` says that a retry may succeed. */
  async request(start: URL, request: HttpRequest = {}): Promise<Answer> {
    const name = publicName(start);
    const signal = AbortSignal.any([request.signal, this.options.signal].filter((signal) => signal !== undefined));
    let { method = "GET", body } = request;
    for (let url = start, redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      await this.options.vet?.(url);
      const headers = await this.#headersFor(url, request.headers);
      const response = await this.#send(url, { method, body, headers, signal, redirect: "manual" }).catch((error) => {
        signal.throwIfAborted();
        throw networkError(name, error);
      });
      this.#session.answered = true;
      await this.#keepCookies(url, response);
      const { status } = response;
      // A `fetch` of the caller's own may have followed redirects itself.
      if (response.ok || status === 416) return { response, url: response.redirected ? new URL(response.url) : url };
      response.body?.cancel().catch(() => {});
      const location = response.headers.get("location");
      if (!REDIRECT_STATUSES.includes(status) || !location) throw statusError(name, response);
      const next = redirectTarget(location, url);
      if (next?.protocol !== "http:" && next?.protocol !== "https:") {
        throw new BioscopeError("input", "bad-redirect", `${name} redirects to something other than an http(s) URL.`);
      }
      if (status < 307) [method, body] = ["GET", undefined];
      url = next;
    }
    throw new BioscopeError(
      "input",
      "bad-redirect",
      `${name} redirects more than the limit of ${MAX_REDIRECTS} times.`,
    );
  }

  /** The body of an answer to a request without `Range`, with any `Content-Encoding` undone. */
  bodyOf({ response, url }: Answer): ReadableStream<Uint8Array> {
    const [body, encoding] = [response.body ?? new Blob().stream(), encodingOf(response.headers)];
    return encoding ? decodedBody(body, encoding, publicName(url), true) : body;
  }

  /** Waits for a step of a request, and fails when the server is silent for too long. */
  async timed<T>(url: URL, step: Promise<T>, work: Work): Promise<T> {
    const { timeoutSeconds } = this.#patience;
    const clock = this.options.simulated ? work.clock : REAL_CLOCK;
    const { promise: silence, reject } = Promise.withResolvers<never>();
    const cancel = clock.setTimer(clock.now() + timeoutSeconds, () => {
      const message = `${publicName(url)} cannot be read: the server was silent for ${timeoutSeconds} s.`;
      reject(new TransientError("timeout", message, false));
    });
    try {
      return await abortable(Promise.race([step, silence]), work.signal);
    } finally {
      cancel();
    }
  }

  /** Runs `attempt`, and again after a pause while it fails with a transient error. */
  async retrying<T>(url: URL, attempt: () => Promise<T>, work: Work): Promise<T> {
    for (let retries = 0;; retries++) {
      try {
        return await attempt();
      } catch (cause) {
        work.signal.throwIfAborted();
        this.options.signal?.throwIfAborted();
        const error = networkError(publicName(url), cause);
        const pauseSeconds = this.#patience.retrySeconds[retries];
        const worthRetrying = error instanceof TransientError && (error.reached || this.#session.answered);
        if (!worthRetrying || pauseSeconds === undefined) throw error;
        const seconds = Math.max(pauseSeconds, error.retryAfterSeconds);
        await (this.options.simulated ? work.sleep(seconds) : sleep(REAL_CLOCK, seconds, work.signal));
      }
    }
  }

  async #headersFor(url: URL, own: Record<string, string> = {}): Promise<Headers> {
    const headers = new Headers(url.origin === this.input?.origin ? this.#headers : undefined);
    headers.delete("range");
    for (const [name, value] of Object.entries(own)) headers.set(name, value);
    const authorization = basicAuthorization(url);
    if (authorization && !headers.has("authorization")) headers.set("authorization", authorization);
    const cookie = (await this.#session.cookies)?.headerFor(url, headers.get("cookie"));
    if (cookie) headers.set("cookie", cookie);
    return headers;
  }

  async #keepCookies(url: URL, { headers }: Response): Promise<void> {
    const lines = headers.getSetCookie();
    if (lines.length === 0) return;
    this.#session.cookies ??= import("./cookies.ts").then(({ Cookies }) => new Cookies());
    (await this.#session.cookies).keep(url, lines);
  }

  async #send(address: URL, init: RequestInit & { headers: Headers; signal: AbortSignal }): Promise<Response> {
    const url = new URL(address);
    url.username = url.password = url.hash = "";
    const { fetch: own } = this.options;
    if (own) return await own(url.href, init);
    try {
      return await fetch(url, init);
    } catch (error) {
      if (init.method !== "GET" || !/invalid HTTP version/i.test(systemMessage(error))) throw error;
      return await (await import("./shoutcast.ts")).fetchShoutcast(url, init.headers, init.signal);
    }
  }
}
