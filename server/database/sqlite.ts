import { dirname } from "node:path";
import { DatabaseSync, type SQLInputValue } from "node:sqlite";
import {
  CompiledQuery,
  type DatabaseConnection,
  Kysely,
  type SqliteDatabase,
  SqliteDialect,
  SqliteDriver,
  type SqliteStatement,
} from "kysely";
import { Checkpoints } from "./checkpoints.ts";
import { type Database, DatabaseUnavailable } from "./database.ts";
import type { Tables } from "./tables.ts";

const BUSY_TIMEOUT_MS = 10_000;
const CACHE_KIB = 64 * 1024;
/** Under steady writing, only the writer's own checkpoint lets the log start again. This is 32 MiB. */
const CHECKPOINT_PAGES = 8192;
const MOST_STATEMENTS = 200;

/** SQLite's result codes for a file that is busy, read-only, failing or full. */
const [BUSY, READ_ONLY, IO_ERROR, FULL] = [5, 8, 10, 13];

function classifying<T>(step: () => T): T {
  try {
    return step();
  } catch (error) {
    const code = Number((error as { errcode?: number }).errcode) & 0xff;
    throw [BUSY, READ_ONLY, IO_ERROR, FULL].includes(code) ? new DatabaseUnavailable(error, code >= IO_ERROR) : error;
  }
}

/** Gives `node:sqlite` the shape that Kysely expects, and keeps prepared statements. */
function adapt(file: DatabaseSync, checkpoints: Checkpoints): SqliteDatabase {
  const statements = new Map<string, SqliteStatement>();
  const prepare = (text: string): SqliteStatement => {
    const statement = file.prepare(text);
    // The driver's own rows are dictionaries, which are slow to make and to read.
    statement.setReturnArrays(true);
    const names = statement.columns().map(({ name }) => name);
    const blank = Object.fromEntries(names.map((name) => [name, null]));
    const rowOf = (cells: unknown): object => {
      const row: Record<string, unknown> = { ...blank };
      for (let at = 0; at < names.length; at++) row[names[at]] = (cells as unknown[])[at];
      return row;
    };
    return {
      reader: names.length > 0,
      all: (values) => classifying(() => statement.all(...values as SQLInputValue[])).map(rowOf),
      run(values): ReturnType<SqliteStatement["run"]> {
        const result = classifying(() => statement.run(...values as SQLInputValue[]));
        checkpoints.note(Number(result.changes));
        return result;
      },
      iterate: (values) => statement.iterate(...values as SQLInputValue[]).map(rowOf),
    };
  };
  return {
    get inTransaction(): boolean {
      return file.isTransaction;
    },
    // `FileDriver` closes it, for that has to wait.
    close: () => {},
    prepare(text: string): SqliteStatement {
      if (!statements.has(text)) {
        if (statements.size >= MOST_STATEMENTS) statements.clear();
        statements.set(text, prepare(text));
      }
      return statements.get(text)!;
    },
  };
}

class FileDriver extends SqliteDriver {
  constructor(database: SqliteDatabase, private readonly checkpoints: Checkpoints) {
    super({ database });
  }

  /** A transaction takes the write lock first. One that read first would fail, not wait, if `admin` wrote meanwhile. */
  override async beginTransaction(connection: DatabaseConnection): Promise<void> {
    await connection.executeQuery(CompiledQuery.raw("begin immediate"));
  }

  override destroy(): Promise<void> {
    return this.checkpoints.close();
  }
}

function dialectOf(file: DatabaseSync, checkpoints: Checkpoints): SqliteDialect {
  const database = adapt(file, checkpoints);
  return Object.assign(new SqliteDialect({ database }), { createDriver: () => new FileDriver(database, checkpoints) });
}

/**
 * A commit is in the log, or was synced by the checkpoint that moved it. Asking for a checkpoint would not do: one that
 * a reader holds up syncs nothing. SQLite locks no part of the log, so closing it here drops no lock.
 */
async function syncLog(path: string): Promise<void> {
  using log = await Deno.open(`${await Deno.realPath(path)}-wal`, { write: true });
  await log.syncData();
}

/** Opens a SQLite file, and makes it if it is not there. It holds title keys, so only its owner may read it. */
export function openSqlite(path: string): Database {
  Deno.mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  try {
    Deno.openSync(path, { createNew: true, write: true, mode: 0o600 }).close();
  } catch (error) {
    if (!(error instanceof Deno.errors.AlreadyExists)) throw error;
  }
  const file = new DatabaseSync(path);
  try {
    file.exec(`pragma busy_timeout = ${BUSY_TIMEOUT_MS}; pragma journal_mode = wal; pragma synchronous = normal;
      pragma foreign_keys = on; pragma cache_size = -${CACHE_KIB}; pragma wal_autocheckpoint = ${CHECKPOINT_PAGES}`);
  } catch (error) {
    file.close();
    throw error;
  }
  const queries = new Kysely<Tables>({ dialect: dialectOf(file, new Checkpoints(file, path)) });
  return {
    kind: "sqlite",
    queries,
    // A transaction already has the whole file to itself.
    locking: (query) => query,
    setDeadline: (milliseconds) => file.exec(`pragma busy_timeout = ${milliseconds}`),
    flush: () => syncLog(path),
  };
}
