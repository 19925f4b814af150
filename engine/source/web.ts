import type { Work } from "../sync/clock.ts";
import { publicName } from "./http/address.ts";
import type { Remote } from "./http/open.ts";
import type { HttpOptions, Source } from "./source.ts";

/** An input from the web. The code for HTTP is loaded when it is opened. */
export class WebSource implements Source {
  readonly name: string;
  /** Present once open. */
  remote: Remote | undefined;

  constructor(private readonly input: URL | Request | Response, private readonly options: HttpOptions) {
    const url = input instanceof URL ? input : URL.parse(input.url);
    this.name = url?.protocol.startsWith("http") ? publicName(url) : "the response";
  }

  get size(): number | undefined {
    return this.remote?.source.size;
  }

  get seekable(): boolean {
    return this.remote?.source.seekable ?? true;
  }

  async open(work: Work): Promise<void> {
    this.remote ??= await (await import("./http/open.ts")).remoteOf(this.input, this.name, this.options);
    work.signal.throwIfAborted();
    await this.remote.source.open?.(work);
  }

  read(offset: number, length: number, work: Work): Promise<Uint8Array> {
    return this.remote!.source.read(offset, length, work);
  }

  async close(): Promise<void> {
    await this.remote?.source.close?.();
  }
}
