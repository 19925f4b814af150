import { basename, dirname, join, resolve } from "node:path";
import { sql } from "kysely";
import { BioscopeError } from "../../engine/errors.ts";
import { Draft, writeError } from "../../platform/files/whole-output.ts";
import type { Database } from "./database.ts";
import { sqlitePath, type StoreOptions } from "./open.ts";

/** Takes the password out of a database's address, where it may follow the user's name or be a parameter. */
export function splitPassword(given: string): { address: string; password?: string } {
  let password: string | undefined;
  const address = given
    .replace(/^([^/]*\/\/[^:/@]*):([^/]*)@/, (_, head, text) => (password = text, `${head}@`))
    .replace(/([?&])password=([^&]*)&?/, (_, mark, text) => (password = text, mark))
    .replace(/[?&]$/, "");
  return { address, password: password && decodeURIComponent(password) };
}

async function dumpPostgres(url: string, path: string): Promise<void> {
  // Other users can read a program's arguments, but not its environment.
  const { address, password } = splitPassword(url);
  const env = password === undefined ? undefined : { PGPASSWORD: password };
  const args = ["--format=custom", "--no-password", `--file=${path}`, `--dbname=${address}`];
  let output: Deno.CommandOutput;
  try {
    output = await new Deno.Command("pg_dump", { args, env }).output();
  } catch (cause) {
    throw new BioscopeError("failed", "no-pg-dump", "A backup of PostgreSQL needs pg_dump. Install it.", { cause });
  }
  if (!output.success) throw new Error(new TextDecoder().decode(output.stderr).trim());
}

function isOwnFile(path: string, data: string | undefined): boolean {
  try {
    const real = join(Deno.realPathSync(dirname(path)), basename(path));
    return real.replace(/-(wal|shm)$/, "") === Deno.realPathSync(sqlitePath(data));
  } catch {
    return false;
  }
}

/** Writes a consistent copy of a database that may be in use: a SQLite file, or an archive for `pg_restore`. */
export async function backUp(database: Database, options: StoreOptions, path: string, force = false): Promise<void> {
  if (database.kind === "sqlite" && isOwnFile(path, options.data)) {
    throw new BioscopeError("usage", "output-is-input", `${path} is the database itself. Give another name.`);
  }
  using draft = new Draft(path, { force, mode: 0o600 });
  try {
    using file = draft.createFile();
    if (options.database === undefined) await sql`vacuum into ${resolve(draft.path)}`.execute(database.queries);
    else await dumpPostgres(options.database, draft.path);
    file.syncDataSync();
  } catch (error) {
    throw writeError(path, error);
  }
  draft.commit();
}
