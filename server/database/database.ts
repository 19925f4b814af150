import { type Kysely, type RawBuilder, type SelectQueryBuilder, sql } from "kysely";
import { messageOf } from "../../engine/errors.ts";
import type { Tables } from "./tables.ts";

/** Runs queries: the database itself, or one of its transactions. */
export type Queries = Kysely<Tables>;

/** The two kinds of database. */
export type DatabaseKind = "sqlite" | "postgres";

/**
 * An open database. SQLite has one connection, so inside a transaction use only that transaction: a query on `queries`
 * would wait for it for ever.
 */
export interface Database {
  readonly kind: DatabaseKind;
  readonly queries: Queries;
  /** Makes a select keep others from its rows until the transaction ends. */
  locking<Db, Table extends keyof Db, Row>(
    query: SelectQueryBuilder<Db, Table, Row>,
  ): SelectQueryBuilder<Db, Table, Row>;
  /** From now on, a query that gets no answer in this time fails. Without it, a query may take as long as it needs. */
  setDeadline(milliseconds: number): void;
  /** Makes what has been committed survive a power cut, as it already survives a crash of the process. */
  flush(): Promise<void>;
}

/** A query has failed through no fault of its own: the database is away, frozen, read-only or full. */
export class DatabaseUnavailable extends Error {
  constructor(cause: unknown, readonly full = false) {
    super(messageOf(cause instanceof AggregateError ? cause.errors[0] : cause), { cause });
  }
}

/**
 * A JSON list as a table with the one column `value`. A statement then has one parameter, whatever the number of rows, so
 * it is prepared once and needs no building.
 */
export function jsonRows(kind: DatabaseKind, json: string): RawBuilder<unknown> {
  return kind === "sqlite" ? sql`json_each(${json})` : sql`jsonb_array_elements(cast(${json} as jsonb))`;
}
