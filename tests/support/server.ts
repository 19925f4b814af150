import { listen } from "../../server/listen.ts";
import { pooled, postgres } from "./postgres.ts";
import { BIOSCOPE, tempFolder, until } from "./run.ts";
import { testWith } from "./system.ts";

export const ADMIN_TOKEN = "a-token-for-the-tests";

/** An empty database: `options` for `listen` and `openStore`, `flags` for the command line, and a scratch `folder`. */
export async function freshDatabase(kind) {
  const folder = tempFolder();
  const url = kind !== "sqlite" && await (await postgres()).newDatabase();
  const options = url ? { database: kind === "pgbouncer" ? await pooled(url) : url } : { data: folder.file("data") };
  const flags = Object.entries(options).flatMap(([name, value]) => [`--${name}`, value]);
  return { kind, options, flags, folder, [Symbol.dispose]: folder[Symbol.dispose] };
}

const NEEDS = { sqlite: [], postgres: ["postgresql"], pgbouncer: ["postgresql", "pgbouncer"] };

/** Defines a test twice, and gives it a fresh database of each kind. */
export const testOnBoth = (...args) => testOn(["sqlite", "postgres"], ...args);

/** The same for some of `sqlite`, `postgres` and `pgbouncer`. */
export function testOn(kinds, name, fn, packages = []) {
  for (const kind of kinds) {
    testWith([...packages, ...NEEDS[kind]], `${name} [${kind}]`, async () => {
      using database = await freshDatabase(kind);
      await fn(database);
    });
  }
}

/** Sends JSON (or a string or bytes as they are), and gives the status, headers and parsed body of the answer. */
export async function call(url, method, path, body, headers = {}) {
  const isRaw = body === undefined || typeof body === "string" || body instanceof Uint8Array;
  const response = await fetch(url + path, { method, headers, body: isRaw ? body : JSON.stringify(body) });
  const text = await response.text();
  const isJson = response.headers.get("content-type")?.includes("json");
  return { status: response.status, headers: response.headers, body: isJson ? JSON.parse(text) : text };
}

/** A server in this process, with its `store`, its `logs`, and a clock that `skip(seconds)` moves on. */
export async function testServer(database, options = {}) {
  const logs = [];
  let skippedMs = 0;
  const server = await listen({
    ...database.options,
    port: 0,
    adminToken: ADMIN_TOKEN,
    log: (entry) => logs.push(entry),
    now: () => Date.now() + skippedMs,
    ...options,
  });
  return {
    ...server,
    logs,
    skip: (seconds) => skippedMs += Math.round(seconds * 1000),
    call: (...args) => call(server.url, ...args),
    admin: (method, path, body) => call(server.url, method, path, body, { authorization: `Bearer ${ADMIN_TOKEN}` }),
  };
}

/** `bioscope serve` as a process, once it listens. `stop(signal)` gives its exit code and its log. */
export async function serveProcess(flags, env = {}) {
  const [command, ...args] = [...BIOSCOPE, "serve", ...flags].map(String);
  const child = new Deno.Command(command, { args, env, stdin: "null", stdout: "piped", stderr: "piped" }).spawn();
  let stdout = "";
  let ended = false;
  const result = Promise.all([
    child.status.finally(() => ended = true),
    new Response(child.stderr).text(),
    child.stdout.pipeThrough(new TextDecoderStream()).pipeTo(new WritableStream({ write: (text) => stdout += text })),
  ]).then(([{ code }, stderr]) => ({ code, stderr }));
  const stop = (signal = "SIGKILL") => {
    if (!ended) child.kill(signal);
    return result;
  };
  await until(() => ended || stdout.includes("\n"), "the server to listen", 90).catch(() => {});
  const url = /http:\S+/.exec(stdout)?.[0];
  if (!url) throw new Error(`The server did not start:\n${(await stop()).stderr}`);
  return { url, pid: child.pid, stop, call: (...args) => call(url, ...args), [Symbol.asyncDispose]: () => stop() };
}
