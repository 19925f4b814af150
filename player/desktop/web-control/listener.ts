import { Buffer } from "node:buffer";
import { timingSafeEqual } from "node:crypto";
import { CLOSE, PROTOCOL } from "../../../protocol/web-control.ts";
import { ID, randomId } from "../../../protocol/audience/messages.ts";

const matches = (given: string, secret: string | undefined): boolean =>
  secret !== undefined && ID.test(given) && timingSafeEqual(Buffer.from(given), Buffer.from(secret));

/** The loopback listener. It lets in the one page that has its key, and after that only the same page again. */
export class ControlListener implements AsyncDisposable {
  /** `PORT.KEY`, for the page's address. */
  readonly ticket: string;
  readonly #server: Deno.HttpServer<Deno.NetAddr>;
  readonly #stop = new AbortController();
  #key: string | undefined = randomId();
  /** What the page that spent the key comes back with, after a reload. */
  #return: { secret: string; origin: string } | undefined;

  constructor(
    private readonly origins: readonly string[],
    private readonly onPage: (socket: WebSocket, resume: string) => void,
  ) {
    this.#server = Deno.serve({
      hostname: "127.0.0.1",
      port: 0,
      signal: this.#stop.signal,
      onListen: () => {},
      onError: () => new Response("That is not a WebSocket request.", { status: 400 }),
    }, (request) => this.#answer(request));
    this.ticket = `${this.#server.addr.port}.${this.#key}`;
  }

  #answer(request: Request): Response {
    const { headers } = request;
    const origin = headers.get("origin") ?? "";
    // Another Host is a page whose own name was pointed at this machine.
    if (headers.get("host") !== `127.0.0.1:${this.#server.addr.port}` || !this.origins.includes(origin)) {
      return new Response("This page may not control the player.", { status: 403 });
    }
    const [protocol, secret = ""] = (headers.get("sec-websocket-protocol") ?? "").split(/\s*,\s*/);
    if (protocol !== PROTOCOL) return new Response(`This player speaks ${PROTOCOL}.`, { status: 400 });
    const { socket, response } = Deno.upgradeWebSocket(request, { protocol });
    if (matches(secret, this.#key)) {
      this.#key = undefined;
      this.#return = { secret: randomId(), origin };
    } else if (origin !== this.#return?.origin || !matches(secret, this.#return.secret)) {
      // A page cannot read an HTTP status, but it can read why a socket was closed.
      socket.onopen = () => socket.close(CLOSE.refused);
      return response;
    }
    const resume = this.#return.secret;
    socket.onopen = () => this.onPage(socket, resume);
    return response;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#stop.abort();
    await this.#server.finished;
  }
}
