import { BioscopeError } from "../../errors.ts";
import type { Work } from "../../sync/clock.ts";
import { realWork } from "../../sync/real-clock.ts";
import { concatBytes } from "../../util/bytes.ts";
import type { Source } from "../source.ts";
import { SMALL_FILE_BYTES, StreamSource, streamSource } from "../stream.ts";
import { publicName } from "./address.ts";
import type { HttpClient, HttpRequest } from "./client.ts";
import { decodedBody } from "./encoding.ts";
import { FileIdentity } from "./identity.ts";
import { type Part, requestPart } from "./part.ts";

/** Reading on through a gap this small is cheaper than a new request. */
const SKIPPED_BYTES = 256 * 1024;
const FLOW_PART_BYTES = 1024 * 1024;
/** Sniffing reads the start several times. That would cost a request each, and a live manifest changes between two. */
const KEPT_START_BYTES = 512 * 1024;
const NOTHING = new Uint8Array(0);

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
  /** Where the latest request ended up, after redirects. */
  url: URL;
  #connection = new AbortController();
  #body: Body | undefined;
  #file: Part | undefined;
  #start: Uint8Array = NOTHING;
  readonly #identity: FileIdentity;
  /** Serves the reads where the server cannot: it has no ranges, or the file is compressed. */
  #stream: Source | undefined;
  readonly #lifetime = new AbortController();

  constructor(
    private readonly address: URL,
    readonly client: HttpClient,
    private readonly request: Pick<HttpRequest, "method" | "body"> = {},
  ) {
    this.name = publicName(address);
    this.url = address;
    this.#identity = new FileIdentity(this.name);
  }

  get size(): number | undefined {
    return (this.#stream ?? this.#file)?.size;
  }

  get seekable(): boolean {
    return this.#stream?.seekable ?? true;
  }

  async open(work: Work): Promise<void> {
    // After a failure there is nothing to do here: the next read connects again.
    if (this.#file) return;
    const { ranges, size, encoding } = await this.#persist(async () => {
      await this.#connect(0, work);
      return this.#file!;
    }, work);
    if (ranges && !encoding) return;
    let offset = 0;
    const next = async (work: Work): Promise<Uint8Array | undefined> => {
      const bytes = await this.#persist(() => this.#readOnce(offset, FLOW_PART_BYTES, work), work);
      offset += bytes.length;
      return bytes.length > 0 ? bytes : undefined;
    };
    if (encoding) {
      // The decompressor pulls when it likes, so no one read's signal may abort it.
      const ownWork = realWork(this.#lifetime.signal);
      const raw = new ReadableStream<Uint8Array>({
        async pull(controller) {
          const bytes = await next(ownWork);
          bytes ? controller.enqueue(bytes) : controller.close();
        },
      });
      const hold = size !== undefined && size <= SMALL_FILE_BYTES;
      this.#stream = streamSource(decodedBody(raw, encoding, this.name), this.name, { hold });
    } else {
      const flow = { size, next, close: () => this.#disconnect() };
      this.#stream = new StreamSource(flow, this.name, { alwaysBytes: SMALL_FILE_BYTES });
    }
    await this.#stream.open?.(work);
  }

  async read(offset: number, length: number, work: Work): Promise<Uint8Array> {
    if (this.#stream) return await this.#stream.read(offset, length, work);
    if (offset < this.#start.length) return this.#start.slice(offset, offset + length);
    const bytes = await this.#persist(() => this.#readOnce(offset, length, work), work);
    if (offset === this.#start.length && offset < KEPT_START_BYTES) this.#start = concatBytes([this.#start, bytes]);
    return bytes;
  }

  async close(): Promise<void> {
    this.#lifetime.abort();
    this.#disconnect();
    await this.#stream?.close?.();
  }

  #persist<T>(attempt: () => Promise<T>, work: Work): Promise<T> {
    const disconnecting = (): Promise<T> =>
      attempt().catch((error) => {
        this.#disconnect();
        throw error;
      });
    return this.client.retrying(this.address, disconnecting, work);
  }

  async #readOnce(offset: number, length: number, work: Work): Promise<Uint8Array> {
    if (offset >= (this.#file?.size ?? Infinity)) return NOTHING;
    let body = this.#body;
    const near = body && offset >= body.offset && offset <= body.offset + body.unread.length + SKIPPED_BYTES;
    if (!body || !near || offset >= (body.end ?? Infinity)) body = await this.#connect(offset, work);
    while (offset >= body.offset + body.unread.length) {
      const part = body.reader && (await this.client.timed(this.address, body.reader.read(), work)).value;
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
    this.#identity.note(offset, bytes);
    return bytes;
  }

  async #connect(offset: number, work: Work): Promise<Body> {
    this.#disconnect();
    if (this.#lifetime.signal.aborted) throw new BioscopeError("input", "unreadable", `${this.name} is closed.`);
    const { signal } = this.#connection;
    const request = (first: number, last?: number): Promise<Part> =>
      requestPart(this.client, this.address, { ...this.request, signal }, first, last, work);
    const part = await request(offset);
    const body = this.#body = { reader: part.body?.getReader(), unread: NOTHING, offset: part.start, end: part.end };
    const known = this.#file ??= part;
    if (known.size === undefined && !known.ranges && !part.version && offset > 0) {
      // With no length and no version it may be a live stream, whose bytes at this offset are others by now.
      throw new BioscopeError("input", "connection-lost", `${this.name} cannot be read: the connection was lost.`);
    }
    const timed = <T>(promise: Promise<T>): Promise<T> => this.client.timed(this.address, promise, work);
    await this.#identity.check(part, request, timed);
    this.url = part.url;
    return body;
  }

  #disconnect(): void {
    this.#body?.reader?.cancel().catch(() => {});
    this.#body = undefined;
    this.#connection.abort();
    this.#connection = new AbortController();
  }
}
