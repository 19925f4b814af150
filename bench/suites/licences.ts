// How many keys the licence server gives a second, and how soon, beside a Hono route that does nothing.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { StoreOptions } from "../../server/database/open.ts";
import { type Exchange, load } from "../licences/load.ts";
import { publish, seat, type Viewers } from "../licences/viewers.ts";
import { BIOSCOPE, cpuMsOf, MEDIA_FOLDER, percentile, printFigure, printRatio } from "../measure.ts";
import { postgresVersion, startPostgres } from "../postgres.ts";

const BARE = [Deno.execPath(), "run", "-A", fileURLToPath(import.meta.resolve("../licences/bare.ts"))];
const VIEWERS = 30_000;
const NEWCOMERS = 500;
const WARM_UP = 3000;
const AT_FULL_SPEED = 10_000;
/** What those viewers ask at periods of 30 s. */
const STEADY_PER_SECOND = 1000;
const STEADY_SECONDS = 10;

interface Running extends AsyncDisposable {
  port: number;
  cpuMs(): number;
}

async function start([program, ...args]: string[]): Promise<Running> {
  const child = new Deno.Command(program, { args, stdout: "piped", stderr: "null" }).spawn();
  const output = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  const port = Number(/:(\d+)/.exec((await output.read()).value ?? "")?.[1]);
  if (!port) throw new Error(`${args.join(" ")} did not start`);
  return {
    port,
    cpuMs: () => cpuMsOf(child.pid),
    async [Symbol.asyncDispose](): Promise<void> {
      child.kill("SIGTERM");
      await Promise.all([child.status, output.cancel()]);
    },
  };
}

function serve({ data, database }: StoreOptions): Promise<Running> {
  return start([...BIOSCOPE, "serve", "--port", "0", ...data ? ["--data", data] : ["--database", database!]]);
}

async function fullSpeed(server: Running, exchanges: Exchange[]): Promise<{ perSecond: number; cpuMs: number }> {
  const before = server.cpuMs();
  const { perSecond } = await load(server.port, exchanges);
  return { perSecond, cpuMs: (server.cpuMs() - before) / exchanges.length };
}

async function keyFigures(server: Running, keys: Viewers["keys"]): Promise<Record<string, number>> {
  await load(server.port, keys(WARM_UP));
  const fastest = await fullSpeed(server, keys(AT_FULL_SPEED));
  const { latenciesMs } = await load(server.port, keys(STEADY_PER_SECOND * STEADY_SECONDS), STEADY_PER_SECOND);
  return { ...fastest, p50: percentile(latenciesMs, 0.5), p99: percentile(latenciesMs, 0.99) };
}

async function bareFigures(like: Exchange): Promise<Record<string, number>> {
  await using server = await start(BARE);
  return await keyFigures(server, (count) => Array(count).fill({ ...like, check: () => {} }));
}

async function onSqlite(options: StoreOptions, viewers: Viewers): Promise<void> {
  const bare = await bareFigures(viewers.keys(1)[0]);
  await using server = await serve(options);
  const ours = await keyFigures(server, viewers.keys);
  printFigure("  Keys at full speed", ours.perSecond, "a second", { atLeast: STEADY_PER_SECOND });
  printFigure(`  p99 at ${STEADY_PER_SECOND} a second`, ours.p99, "ms", { atMost: 50 });
  printRatio("    Full speed", ours.perSecond, "bare Hono", bare.perSecond, "a second", { atLeast: 0.2 });
  printRatio("    CPU time for each", ours.cpuMs, "bare Hono", bare.cpuMs, "ms");
  for (const name of ["p50", "p99"]) printRatio(`    ${name}`, ours[name], "bare Hono", bare[name], "ms");
  printFigure("  Sessions opened", (await fullSpeed(server, viewers.openings(NEWCOMERS))).perSecond, "a second");
}

/** The database shares the cores with the replica and the load, so the replica's own CPU time says most. */
async function onPostgres(options: StoreOptions, viewers: Viewers): Promise<void> {
  await using server = await serve(options);
  await load(server.port, viewers.keys(WARM_UP / 2));
  const { perSecond, cpuMs } = await fullSpeed(server, viewers.keys(AT_FULL_SPEED / 4));
  printFigure("  Keys at full speed", perSecond, "a second");
  printFigure("  The replica's CPU time for each", cpuMs, "ms");
  printFigure("  Sessions opened", (await fullSpeed(server, viewers.openings(NEWCOMERS))).perSecond, "a second");
}

/** Runs the suite. Every key is opened and compared with the true one. */
export async function run(): Promise<void> {
  await Deno.mkdir(MEDIA_FOLDER, { recursive: true });
  const folder = await Deno.makeTempDir({ dir: MEDIA_FOLDER });
  try {
    const published = await publish(folder);
    const fill = (name: string, options: StoreOptions, codes: number): Promise<Viewers> => {
      console.log(`${name}, ${VIEWERS.toLocaleString("en")} viewers, ${codes.toLocaleString("en")} codes`);
      return seat(options, published, { codes, viewers: VIEWERS, newcomers: NEWCOMERS });
    };
    for (const codes of [VIEWERS + NEWCOMERS, 1_000_000]) {
      const options = { data: join(folder, String(codes)) };
      await onSqlite(options, await fill("SQLite", options, codes));
    }
    if (!postgresVersion()) return console.log("PostgreSQL is not installed.");
    await using cluster = await startPostgres();
    const options = { database: await cluster.newDatabase() };
    await onPostgres(options, await fill(`PostgreSQL ${postgresVersion()}`, options, VIEWERS + NEWCOMERS));
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}
