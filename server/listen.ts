import { BioscopeError, messageOf } from "../engine/errors.ts";
import type { Log, ServerContext } from "./context.ts";
import { Health } from "./health.ts";
import { Api, type Env } from "./http/api.ts";
import { HttpError } from "./http/refusal.ts";
import { Metrics } from "./metrics.ts";
import { checkOptions, LOG_LEVELS, type ServerOptions } from "./options.ts";
import { PARTS } from "./parts.ts";
import { openStore, type Store } from "./store.ts";

/** A server that is listening. Disposing it lets requests finish, and closes its database. */
export interface Listening extends AsyncDisposable {
  readonly url: string;
  readonly store: Store;
}

/** How long a stopping server waits for unfinished requests. */
const GRACE_MS = 5000;
/** Shorter than that, and than a player waits: a request to a frozen database is still answered. */
const DATABASE_DEADLINE_MS = 4000;

function repeat(seconds: number, chore: () => Promise<void>): () => Promise<void> {
  let running: Promise<void> | undefined;
  const timer = setInterval(() => running ??= chore().finally(() => running = undefined), seconds * 1000);
  return async () => {
    clearInterval(timer);
    await running;
  };
}

function bind({ app }: Api, { host = "127.0.0.1", port = 8080 }: ServerOptions): { url: string } & AsyncDisposable {
  const drained = Promise.withResolvers<void>();
  let [underWay, stopping] = [0, false];
  async function answer(request: Request, connection: Env["Bindings"]): Promise<Response> {
    if (stopping) return new HttpError(503, "stopping", "The server is stopping. Ask again.", 1).response();
    underWay++;
    try {
      return await app.fetch(request, connection);
    } finally {
      if (--underWay === 0 && stopping) drained.resolve();
    }
  }
  let server: Deno.HttpServer<Deno.NetAddr>;
  try {
    server = Deno.serve({ hostname: host, port, onListen: () => {} }, answer);
  } catch (cause) {
    const reason = cause instanceof Deno.errors.AddrInUse ? "another program has that port" : messageOf(cause);
    throw new BioscopeError("failed", "cannot-listen", `Cannot listen on ${host}:${port}: ${reason}.`, { cause });
  }
  return {
    url: `http://${host.includes(":") ? `[${host}]` : host}:${server.addr.port}`,
    async [Symbol.asyncDispose](): Promise<void> {
      const { promise: late, resolve } = Promise.withResolvers<void>();
      const timer = setTimeout(resolve, GRACE_MS);
      stopping = true;
      // Deno's own shutdown cuts off a body that is still arriving.
      if (underWay > 0) await Promise.race([drained.promise, late]);
      await Promise.race([server.shutdown(), late]);
      clearTimeout(timer);
    },
  };
}

/** Opens the store, and serves every part on it. */
export async function listen(options: ServerOptions): Promise<Listening> {
  checkOptions(options);
  const { now = Date.now } = options;
  const api = new Api(options, now);
  const logged = new Set(LOG_LEVELS.slice(LOG_LEVELS.indexOf(options.logLevel ?? "debug")));
  const log: Log = (level, event, fields) => {
    if (logged.has(level)) options.log?.({ time: new Date(now()).toISOString(), level, event, ...fields });
  };
  await using stack = new AsyncDisposableStack();
  const store = stack.use(await openStore(options, now));
  store.database.setDeadline(DATABASE_DEADLINE_MS);
  const every: ServerContext["every"] = (seconds, name, chore) => {
    const report = (error: unknown): void => log("error", "failure", { chore: name, message: messageOf(error) });
    stack.defer(repeat(seconds, () => chore().catch(report)));
  };
  const context = { store, options, api, log, metrics: new Metrics(), health: new Health(store), every };
  for (const part of PARTS) part(context);
  const { url } = stack.use(bind(api, options));
  log("info", "listening", { url, dashboard: `${url}/dashboard/`, database: store.database.kind });
  const owned = stack.move();
  return { url, store, [Symbol.asyncDispose]: () => owned.disposeAsync() };
}
