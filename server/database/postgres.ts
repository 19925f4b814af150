import {
  CompiledQuery,
  type DatabaseConnection,
  type Driver,
  Kysely,
  PostgresDialect,
  type PostgresDialectConfig,
  PostgresDriver,
  type PostgresPool,
  type PostgresPoolClient,
} from "kysely";
// @ts-types="@types/pg"
import pg from "pg";
import { type Database, DatabaseUnavailable } from "./database.ts";
import type { Tables } from "./tables.ts";

const CONNECTIONS = 10;
const CONNECT_TIMEOUT_MS = 10_000;
/** A replica that freezes inside a transaction must not keep a code locked. */
const IDLE_TRANSACTION_MS = 30_000;
/** Without probes, a query with no deadline whose database has vanished in a failover would wait for ever. */
const KEEP_ALIVE_MS = 10_000;
const CLOSE_MS = 1000;
/** The SQLSTATEs of a lost connection, a read-only database, exhausted resources, a shutdown and a failing disc. */
const UNAVAILABLE = /^(08|25006|25P03|53|57|58)/;
const DISC_FULL = "53100";

/** A pooler refuses settings in the start-up message, and would pass a session's settings on to other clients. */
class PoolerSafeDriver extends PostgresDriver {
  override async beginTransaction(connection: DatabaseConnection): Promise<void> {
    const begin = `begin; set local idle_in_transaction_session_timeout = ${IDLE_TRANSACTION_MS}`;
    await connection.executeQuery(CompiledQuery.raw(begin));
  }
}

class PoolerSafeDialect extends PostgresDialect {
  constructor(private readonly config: PostgresDialectConfig) {
    super(config);
  }

  override createDriver(): Driver {
    return new PoolerSafeDriver(this.config);
  }
}

function classified(error: unknown): unknown {
  if (!(error instanceof pg.DatabaseError)) return new DatabaseUnavailable(error);
  return UNAVAILABLE.test(error.code ?? "") ? new DatabaseUnavailable(error, error.code === DISC_FULL) : error;
}

/** pg's pool, with a deadline. pg's own `query_timeout` would hand the stuck connection to the next request. */
class WatchedPool implements PostgresPool {
  readonly #pool: pg.Pool;
  readonly #clients = new Set<pg.Client>();
  #deadlineMs: number | undefined;

  constructor(config: pg.PoolConfig) {
    this.#pool = new pg.Pool(config);
    // A lost connection fails its query, and the pool makes another. Unheard, the event would end the process.
    this.#pool.on("error", () => {}).on("connect", (connected) => {
      const client = connected as unknown as pg.Client;
      this.#clients.add(client.on("error", () => {}).on("end", () => this.#clients.delete(client)));
    });
  }

  get options(): object {
    return this.#pool.options;
  }

  setDeadline(milliseconds: number): void {
    this.#deadlineMs = this.#pool.options.connectionTimeoutMillis = milliseconds;
  }

  async connect(): Promise<PostgresPoolClient> {
    const client = await this.#pool.connect().catch((error) => Promise.reject(new DatabaseUnavailable(error)));
    let broken = false;
    const query = async (text: string, values: unknown[]): Promise<pg.QueryResult> => {
      const limitMs = this.#deadlineMs;
      const giveUp = (): void =>
        void (client as unknown as pg.Client).connection.stream.destroy(new Error(`no answer in ${limitMs! / 1000} s`));
      const timer = limitMs === undefined ? undefined : setTimeout(giveUp, limitMs);
      try {
        return await client.query(text, values);
      } catch (cause) {
        const error = classified(cause);
        // After a failover, only a new connection reaches the new primary.
        broken ||= error instanceof DatabaseUnavailable;
        throw error;
      } finally {
        clearTimeout(timer);
      }
    };
    return {
      query,
      release: (discard?: boolean) => client.release(broken || discard),
    } as unknown as PostgresPoolClient;
  }

  async end(): Promise<void> {
    const { promise: late, resolve } = Promise.withResolvers<void>();
    const timer = setTimeout(resolve, CLOSE_MS);
    await Promise.race([this.#pool.end(), late]);
    clearTimeout(timer);
    for (const client of this.#clients) client.connection.stream.destroy();
  }
}

/** Connects to PostgreSQL, directly or through a pooler in any mode but `statement`. Nothing is sent until the first query. */
export function openPostgres(url: string): Database {
  // Times, counts and sums all fit in a number, which is also what SQLite gives.
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  types.setTypeParser(pg.types.builtins.NUMERIC, Number);
  const pool = new WatchedPool({
    connectionString: url,
    max: CONNECTIONS,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
    application_name: "bioscope",
    types,
  });
  const queries = new Kysely<Tables>({ dialect: new PoolerSafeDialect({ pool }) });
  return {
    kind: "postgres",
    queries,
    locking: (query) => query.forUpdate(),
    setDeadline: (milliseconds) => pool.setDeadline(milliseconds),
    flush: () => Promise.resolve(),
  };
}
