import { type RawBuilder, sql } from "kysely";
import { type Database, jsonRows, type Queries } from "../database/database.ts";
import { prepared } from "../database/prepared.ts";
import type { SessionRow } from "../database/tables.ts";
import type { Licence } from "./standing.ts";

/** The columns of a batch that limit its codes. */
export const LIMITS = ["plays", "watch_seconds", "valid_seconds", "ends_at", "binds", "seats"] as const;
const CODE_STATE = ["batch_id", "plays_used", "seconds_used", "first_used_at", "bound_player", "revoked_at"] as const;

/** The columns that a request changes, with their types. */
const SESSION_CHANGES = {
  counter: "integer",
  state: "text",
  lease_ends_at: "bigint",
  play_began_at: "bigint",
  periods: "text",
  rested_at: "bigint",
} as const;
const CODE_CHANGES = { plays_used: "integer", seconds_used: "double precision" } as const;

/** A session, with its code and its title's preview. Sessions of one code share the one `licence`. */
export interface SessionState {
  readonly session: SessionRow;
  readonly licence: Licence;
  readonly previewSeconds: number | null;
}

type List = { json: string };

/** The queries of a group of sessions' requests. On PostgreSQL their number does not grow with the group. */
export class SessionQueries {
  constructor(private readonly database: Database) {}

  /**
   * Locks the codes of some sessions, and reads them. Unless it is to `wait`, the sessions of a code that another
   * transaction holds are named as `busy`, so that one stuck code holds up no other.
   */
  async lock(
    tx: Queries,
    ids: readonly string[],
    wait: boolean,
  ): Promise<{ states: Map<string, SessionState>; busy: Set<string> }> {
    const list = { json: JSON.stringify(ids.map((id) => [id])) };
    // A transaction of SQLite already has the whole file to itself.
    const locked = this.database.kind === "sqlite"
      ? undefined
      : new Set((await (wait ? this.#lockWaiting : this.#lockFree)(tx, list)).map(({ id }) => id));
    const [states, busy, licences] = [new Map<string, SessionState>(), new Set<string>(), new Map<string, Licence>()];
    for (const row of await this.#read(tx, list)) {
      if (locked?.has(row.code_id) === false) {
        busy.add(row.id);
        continue;
      }
      const licence = licences.get(row.code_id) ?? { ...row, id: row.code_id };
      licences.set(row.code_id, licence);
      states.set(row.id, { session: row, licence, previewSeconds: row.preview_seconds });
    }
    return { states, busy };
  }

  /** Writes what requests have changed, and empties the two sets. */
  async save(tx: Queries, sessions: Set<SessionRow>, codes: Set<Licence>): Promise<void> {
    if (sessions.size > 0) await this.#saveSessions(tx, sessions);
    if (codes.size > 0) await this.#saveCodes(tx, codes);
    sessions.clear();
    codes.clear();
  }

  /** PostgreSQL cannot tell how long a list is, and would read a whole table to join with it. */
  #isListed(column: string, json: string): RawBuilder<boolean> {
    const ids = sql`select value ->> 0 from ${jsonRows(this.database.kind, json)}`;
    return this.database.kind === "sqlite"
      ? sql<boolean>`${sql.ref(column)} in (${ids})`
      : sql<boolean>`${sql.ref(column)} = any(array(${ids}))`;
  }

  #lockCodes(skipLocked: boolean): (tx: Queries, list: List) => Promise<{ id: string }[]> {
    return prepared((tx, { json }: List) =>
      tx.selectFrom("codes").select("id")
        .where(sql<boolean>`id = any(array(select code_id from sessions where ${this.#isListed("sessions.id", json)}))`)
        .forUpdate().$if(skipLocked, (query) => query.skipLocked())
    );
  }

  /** PostgreSQL is a round trip away, and gets all rows in one statement. SQLite takes twice as long over that. */
  #update<Row extends { id: string }>(
    table: "sessions" | "codes",
    changes: Partial<Record<keyof Row, string>>,
  ): (tx: Queries, rows: Set<Row>) => Promise<void> {
    const names = Object.keys(changes) as (keyof Row & string)[];
    const updateOne = prepared((tx, row: Row) =>
      tx.updateTable(table).set(Object.fromEntries(names.map((name) => [name, row[name]]))).where("id", "=", row.id)
    );
    const set = names.map((name, index) => `${name} = cast(value ->> ${index + 1} as ${changes[name]})`);
    const updateAll = prepared((tx, { json }: List) => ({
      compile: () =>
        sql`update ${sql.table(table)} set ${sql.raw(set.join(", "))} from ${jsonRows(this.database.kind, json)}
          where ${sql.ref(`${table}.id`)} = value ->> 0 and ${this.#isListed(`${table}.id`, json)}`.compile(tx),
    }));
    const cellsOf = (row: Row): unknown[] => [row.id, ...names.map((name) => row[name])];
    return async (tx, rows) => {
      if (this.database.kind === "sqlite") { for (const row of rows) await updateOne(tx, row); }
      else await updateAll(tx, { json: JSON.stringify(Array.from(rows, cellsOf)) });
    };
  }

  readonly #lockFree = this.#lockCodes(true);
  readonly #lockWaiting = this.#lockCodes(false);
  readonly #saveSessions = this.#update<SessionRow>("sessions", SESSION_CHANGES);
  readonly #saveCodes = this.#update<Licence>("codes", CODE_CHANGES);
  readonly #read = prepared((tx, { json }: List) =>
    tx.selectFrom("sessions")
      .innerJoin("codes", "codes.id", "code_id")
      .innerJoin("batches", "batches.id", "batch_id")
      .innerJoin("titles", (on) => on.onRef("titles.reel_id", "=", "sessions.reel_id").onRef("number", "=", "title"))
      .selectAll("sessions").select(["preview_seconds", ...CODE_STATE, ...LIMITS])
      .where(this.#isListed("sessions.id", json))
  );
}
