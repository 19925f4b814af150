import { freePort, startPostgres } from "../../bench/postgres.ts";
import { until } from "./run.ts";

export { freePort } from "../../bench/postgres.ts";

let shared;

/** One real PostgreSQL for a test file, started on loopback when it is first needed. */
export const postgres = () => shared ??= startPostgres(["fsync=off", "shared_buffers=32MB"]);

let pooler;

/** The address of a database of that cluster through a PgBouncer that pools transactions, and is otherwise as it comes. */
export async function pooled(url) {
  const address = new URL(url);
  address.port = await (pooler ??= startPgBouncer(address.port));
  return address.href;
}

async function startPgBouncer(serverPort) {
  const [port, folder] = [freePort(), Deno.makeTempDirSync({ dir: "/tmp", prefix: "bioscope-pgbouncer-" })];
  Deno.chmodSync(folder, 0o755);
  Deno.writeTextFileSync(`${folder}/users`, '"test" ""\n');
  const settings = [
    "[databases]",
    `* = host=127.0.0.1 port=${serverPort}`,
    "[pgbouncer]",
    "listen_addr = 127.0.0.1",
    `listen_port = ${port}`,
    "unix_socket_dir =",
    "auth_type = trust",
    "auth_file = users",
    "pool_mode = transaction",
    Deno.uid() === 0 ? "user = postgres" : "",
  ];
  Deno.writeTextFileSync(`${folder}/pgbouncer.ini`, settings.join("\n"));
  // The shell stops it when its input closes, which happens however this process ends.
  const args = ["-c", 'pgbouncer pgbouncer.ini & read _; kill -KILL $!; wait; rm -rf "$PWD"'];
  const child = new Deno.Command("sh", { args, cwd: folder, stdin: "piped", stdout: "null", stderr: "null" }).spawn();
  child.unref();
  addEventListener("unload", () => child.stdin.close());
  await until(
    () => Deno.connect({ hostname: "127.0.0.1", port }).then((one) => (one.close(), true), () => false),
    "PgBouncer",
  );
  return port;
}
