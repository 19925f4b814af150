import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { sql } from "kysely";
import { openSqlite } from "../../server/database/sqlite.ts";
import { tempFolder, until } from "../support/run.ts";
import { exists } from "../support/system.ts";

Deno.test("SQLite's log is copied long before it is full, while writing goes on, and nothing is lost", async () => {
  using folder = tempFolder();
  const path = folder.file("a.db");
  const { queries } = openSqlite(path);
  await sql`create table notes (text)`.execute(queries);
  let count = 0;
  await until(async () => {
    // Too few commits for the writer's own checkpoint.
    for (const end = Math.min(count + 100, 2000); count < end; count++) {
      await sql`insert into notes values (${"x".repeat(500)})`.execute(queries);
    }
    return Deno.statSync(path).size > 100_000;
  }, "the file to take in its log");
  await queries.destroy();
  assert(!exists(`${path}-wal`));
  using file = new DatabaseSync(path);
  assert.equal(file.prepare("pragma integrity_check").get().integrity_check, "ok");
  assert.equal(file.prepare("select count(*) as count from notes").get().count, count);
});
