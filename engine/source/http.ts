import { BioscopeError } from "../errors.ts";
import { sleep, type Work } from "../sync/clock.ts";
import { RealClock } from "../sync/real-clock.ts";
import { networkError, PassingError, publicName, requestFrom } from "./http-request.ts";
import type { Source } from "./source.ts";
import { StreamSource } from "./stream.ts";
import { abortable } from "../util/abortable.ts";

/** Reading on through a gap this small is cheaper than a new request. */
const SKIPPED_BYTES = 256 * 1024;
/** From a server without ranges, a file up to this size is held in memory, so that it can seek. */
const SMALL_FILE_BYTES = 32 * 1024 * 1024;
const FLOW_PART_BYTES = 1024 * 1024;
const NOTHING = new Uint8Array(0);

/** How long an `HttpSource` tries. */
export interface Patience {
  /** The longest silence of the server. */
  timeoutSeconds: number;
  /** The pause before each further try. Any progress starts the count again. */
  retrySeconds: readonly number[];
}

const PATIENCE: Patience = { timeoutSeconds: 8, retrySeconds: [0.05, 0.25, 1, 2] };

/** A response that is being read. */
interface Body {
  reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  /** Bytes received and not yet given out, and where in the file they start. */
  unread: Uint8Array;
  offset: number;
  /** Where the server said that this response ends. */
  end: number | undefined;
}

/** A file on a web server. One response serves reads for as long as they follow each other. */
export class HttpSource implements Source {
  readonly name: string;
  /** The network takes real time, whichever clock the playback has. */
  readonly #clock = new RealClock();
  #connection = new AbortController();
  #body: Body | undefined;
  #file: { size: number | undefined; version: string | null; ranges: boolean } | undefined;
  #withoutRanges: StreamSource | undefined;
  #closed = false;

  constructor(private readonly url: URL, private readonly patience: Patience = PATIENCE) {
    this.name = publicName(url);
  }

  get size(): number | undefined {
    return this.#withoutRanges?.size ?? this.#file?.size;
  }

  get seekable(): boolean {
    return this.#withoutRanges?.seekable ?? true;
  }

  async open(work: Work): Promise<void> {
    // After a failure there is nothing to do here: the next read connects again.
    if (this.#file) return;
    const { ranges, size } = await this.#persist(async () => {
      await this.#connect(0, work);
      return this.#file!;
    }, work);
    if (ranges) return;
    let offset = 0;
    const next = async (work: Work): Promise<Uint8Array | undefined> => {
      const bytes = await this.#persist(() => this.#readOnce(offset, FLOW_PART_BYTES, work), work);
      offset += bytes.length;
      return bytes.length > 0 ? bytes : undefined;
    };
    const flow = { size, next, close: () => this.#disconnect() };
    this.#withoutRanges = new StreamSource(flow, this.name, { alwaysBytes: SMALL_FILE_BYTES });
    await this.#withoutRanges.open(work);
  }

  read(offset: number, length: number, work: Work): Promise<Uint8Array> {
    return this.#withoutRanges?.read(offset, length, work) ??
      this.#persist(() => this.#readOnce(offset, length, work), work);
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#disconnect();
    await this.#withoutRanges?.close();
  }

  async #persist<T>(attempt: () => Promise<T>, work: Work): Promise<T> {
    for (let retries = 0;; retries++) {
      try {
        return await attempt();
      } catch (cause) {
        this.#disconnect();
        work.signal.throwIfAborted();
        const error = networkError(this.name, cause);
        const pauseSeconds = this.patience.retrySeconds[retries];
        const worthAnotherTry = error instanceof PassingError && (error.reached || this.#file) && !this.#closed;
        if (!worthAnotherTry || pauseSeconds === undefined) throw error;
        await sleep(this.#clock, pauseSeconds, work.signal);
      }
    }
  }

  async #readOnce(offset: number, length: number, work: Work): Promise<Uint8Array> {
    if (offset >= (this.#file?.size ?? Infinity)) return NOTHING;
    let body = this.#body;
    const near = body && offset >= body.offset && offset <= body.offset + body.unread.length + SKIPPED_BYTES;
    if (!body || !near || offset >= (body.end ?? Infinity)) body = await this.#connect(offset, work);
    while (offset >= body.offset + body.unread.length) {
      const part = body.reader && (await this.#timed(body.reader.read(), work)).value;
      body.offset += body.unread.length;
      body.unread = part ?? NOTHING;
      if (part) continue;
      if (body.offset >= (body.end ?? this.#file?.size ?? 0)) return NOTHING;
      throw new Error("The response ended early");
    }
    const start = offset - body.offset;
    const bytes = body.unread.subarray(start, start + length);
    body.unread = body.unread.subarray(start + bytes.length);
    body.offset = offset + bytes.length;
    return bytes;
  }

  async #connect(offset: number, work: Work): Promise<Body> {
    this.#disconnect();
    if (this.#closed) throw new BioscopeError("input", "unreadable", `${this.name} is closed.`);
    const { status, headers, body } = await this.#timed(requestFrom(this.url, offset, this.#connection.signal), work);
    const number = (digits?: string | null): number | undefined =>
      /^\d{1,15}$/.test(digits ?? "") ? +digits! : undefined;
    const range = /^bytes[ =]\s*(?:(\d+)-(\d+)|\*)\/(\d+|\*)$/i.exec(headers.get("content-range") ?? "");
    const [first, last, total] = [1, 2, 3].map((group) => number(range?.[group]));
    const version = headers.get("etag")?.replace(/^W\//, "") ?? headers.get("last-modified");

    if (status === 416) {
      this.#recognize({ size: total ?? (offset === 0 ? 0 : undefined), version: null, ranges: true });
      return this.#body = { reader: undefined, unread: NOTHING, offset, end: undefined };
    }
    const whole = status === 200;
    if (!whole && (first === undefined || last === undefined || first > offset || last < offset)) {
      throw new BioscopeError("input", "http-error", `${this.name} cannot be read: the server sent the wrong range.`);
    }
    const size = whole ? number(headers.get("content-length")) : total;
    if (this.#file && this.#file.size === undefined && !this.#file.ranges && !version && offset > 0) {
      // With no length and no version it may be a live stream, whose bytes at this offset are others by now.
      throw new BioscopeError("input", "connection-lost", `${this.name} cannot be read: the connection was lost.`);
    }
    // Some servers answer a range from 0 with the whole file, and honour all others.
    const ranges = !whole || (size !== undefined && headers.get("accept-ranges") === "bytes");
    this.#recognize({ size, version, ranges });
    const [start, end] = whole ? [0, size] : [first!, last! + 1];
    return this.#body = { reader: body?.getReader(), unread: NOTHING, offset: start, end };
  }

  /** Makes sure that every response is of the same file, so that two versions are never spliced. */
  #recognize(file: { size: number | undefined; version: string | null; ranges: boolean }): void {
    const known = this.#file ??= file;
    if ((file.size ?? known.size) === (known.size ?? file.size)) {
      if ((file.version ?? known.version) === (known.version ?? file.version)) return;
    }
    const message = `${this.name} changed on the server while it was being read. Open it again.`;
    throw new BioscopeError("input", "input-changed", message);
  }

  async #timed<T>(promise: Promise<T>, work: Work): Promise<T> {
    const { timeoutSeconds } = this.patience;
    const { promise: silence, reject } = Promise.withResolvers<never>();
    const cancel = this.#clock.setTimer(this.#clock.now() + timeoutSeconds, () => {
      const message = `${this.name} cannot be read: the server was silent for ${timeoutSeconds} s.`;
      reject(new PassingError("timeout", message, false));
    });
    try {
      return await abortable(Promise.race([promise, silence]), work.signal);
    } finally {
      cancel();
    }
  }

  #disconnect(): void {
    this.#body?.reader?.cancel().catch(() => {});
    this.#body = undefined;
    this.#connection.abort();
    this.#connection = new AbortController();
  }
}
