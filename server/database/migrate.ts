import { sql } from "kysely";
import { BioscopeError } from "../../engine/errors.ts";
import type { Database, DatabaseKind, Queries } from "./database.ts";
import { licences } from "./migrations/1-licences.ts";
import { audience } from "./migrations/2-audience.ts";
import { salesAndFigures } from "./migrations/3-sales-and-figures.ts";
import { editions } from "./migrations/4-editions.ts";

/** Takes a database from one version to the next. */
export type Migration = (queries: Queries, kind: DatabaseKind) => Promise<void>;

/** A database's version is how many of these it has had. Add to the end, and never change one that was released. */
export const MIGRATIONS: readonly Migration[] = [
  licences,
  audience,
  salesAndFigures,
  editions,
];

/** Any number that no other program on the database locks. */
const LOCK_ID = 0x62696f73;

/**
 * Brings a database up to date, wholly or not at all, while other replicas wait. Kysely's own migrator gives SQLite
 * neither a transaction nor a lock between processes.
 */
export async function migrate({ kind, queries }: Database, name: string, migrations = MIGRATIONS): Promise<void> {
  await queries.transaction().execute(async (tx) => {
    if (kind === "postgres") await sql`select pg_advisory_xact_lock(${sql.lit(LOCK_ID)})`.execute(tx);
    await tx.schema.createTable("schema_version").ifNotExists().addColumn("version", "integer").execute();
    const { version } = await tx.selectFrom("schema_version").select("version").executeTakeFirst() ?? { version: 0 };
    if (version > migrations.length) {
      const message = `${name} is of version ${version}, which needs a newer Bioscope.`;
      throw new BioscopeError("input", "newer-database", message);
    }
    if (version === migrations.length) return;
    for (const migration of migrations.slice(version)) await migration(tx, kind);
    await tx.deleteFrom("schema_version").execute();
    await tx.insertInto("schema_version").values({ version: migrations.length }).execute();
  });
}
