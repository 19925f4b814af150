import { join } from "node:path";
import { BioscopeError, messageOf } from "../../engine/errors.ts";
import type { Database } from "./database.ts";
import { migrate } from "./migrate.ts";

/** Where the server keeps its data. Give one of the two. */
export interface StoreOptions {
  /** A folder for a SQLite database. The default is `bioscope-data`. */
  data?: string;
  /** The address of a PostgreSQL database, which any number of servers may share. */
  database?: string;
}

/** The data folder when none is named. */
export const DEFAULT_DATA = "bioscope-data";

/** The SQLite file of a data folder. */
export function sqlitePath(data: string = DEFAULT_DATA): string {
  return join(data, "bioscope.db");
}

/** A database's address without its user, password or parameters. */
function publicName(url: string): string {
  const parsed = /^postgres(ql)?:\/\//i.test(url) && URL.parse(url.replace("@/", "@localhost/"));
  if (parsed) return `The database ${parsed.host}${parsed.pathname}`;
  const message = "A database's address looks like postgres://user:password@host/name. For SQLite, give a data folder.";
  throw new BioscopeError("usage", "invalid-database", message);
}

/** Opens a database, and brings it up to date. Close it with `queries.destroy()`. */
export async function openDatabase({ data, database: url }: StoreOptions): Promise<Database> {
  if (data !== undefined && url !== undefined) {
    throw new BioscopeError("usage", "invalid-database", "Give a data folder or a database's address, not both.");
  }
  const name = url === undefined ? sqlitePath(data) : publicName(url);
  let database: Database | undefined;
  try {
    database = url === undefined
      ? (await import("./sqlite.ts")).openSqlite(name)
      : (await import("./postgres.ts")).openPostgres(url);
    await migrate(database, name);
    return database;
  } catch (cause) {
    await database?.queries.destroy();
    if (cause instanceof BioscopeError) throw cause;
    const reason = messageOf(cause).replace(/ \(os error.*/s, "");
    throw new BioscopeError("input", "database-unavailable", `${name} cannot be opened: ${reason}.`, { cause });
  }
}
