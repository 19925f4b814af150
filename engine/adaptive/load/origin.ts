import type { HttpClient } from "../../source/http/client.ts";
import { TransientError } from "../../source/http/errors.ts";
import { type Clock, sleep } from "../../sync/clock.ts";
import { RealClock } from "../../sync/real-clock.ts";
import { readBelow } from "./disc.ts";
import type { AddressGuard } from "./guard.ts";
import type { Loaded, Loader, LoadRequest } from "./loader.ts";

/** The manifest that the user named. It has been read already, to find out what it is. */
export interface InputManifest extends Loaded {
  /** As it was named, before redirects. One that is neither a file nor on the web is at `input:/`. */
  readonly address: URL;
  /** Gives the client that has its headers and cookies. */
  client(): Promise<HttpClient>;
}

/** The disc and the network, behind the guard. */
export class Origin implements Loader {
  readonly #epochSeconds: number;
  #unread = true;

  constructor(
    private readonly input: InputManifest,
    private readonly guard: AddressGuard,
    private readonly clock: Clock,
  ) {
    this.#epochSeconds = Date.now() / 1000 - clock.now();
  }

  wallSeconds(): number {
    return this.#epochSeconds + this.clock.now();
  }

  async load(request: LoadRequest): Promise<Loaded> {
    const { clock } = this;
    if (!clock.virtual) return await this.#load(request);
    // Timers fire in the order in which they were set, once no real work is left. So do the answers, on every run.
    const turn = sleep(clock, 0);
    const release = clock.hold();
    try {
      if (request.live) await reallyWait(this.wallSeconds() - Date.now() / 1000, request.signal);
      return await this.#load({ ...request, onProgress: undefined });
    } catch (error) {
      if (error instanceof TransientError) await reallyWait(error.retryAfterSeconds, request.signal);
      throw error;
    } finally {
      release();
      await turn;
    }
  }

  async #load(request: LoadRequest): Promise<Loaded> {
    const { input, guard } = this;
    const { url, from } = request;
    if (
      url.href === input.address.href && request.purpose === "manifest" && (this.#unread || url.protocol === "input:")
    ) {
      this.#unread = false;
      return { url: input.url, bytes: input.bytes };
    }
    if (url.protocol !== "http:" && url.protocol !== "https:") {
      await guard.check(from, url);
      return { url, bytes: await readBelow(input.address, request) };
    }
    const [{ download }, client] = await Promise.all([import("./web.ts"), input.client()]);
    // After a redirect, the server that made it has named the next address as much as the manifest has.
    let previous: URL | undefined;
    const vet = async (next: URL): Promise<void> => {
      await guard.check(from, next);
      if (previous) await guard.check(previous, next);
      previous = next;
    };
    return await download(client.with({ vet }), request);
  }
}

/** A real server cannot follow virtual time. */
async function reallyWait(seconds: number, signal: AbortSignal): Promise<void> {
  if (seconds > 0) await sleep(new RealClock(), seconds, signal);
}
