import { deepEqual, equal, ok, rejects } from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { backUp, splitPassword } from "../../server/database/backup.ts";
import { migrate, MIGRATIONS } from "../../server/database/migrate.ts";
import { sqlitePath } from "../../server/database/open.ts";
import { openStore } from "../../server/store.ts";
import { licenceServer } from "../support/licences.ts";
import { postgres } from "../support/postgres.ts";
import { mustRun } from "../support/run.ts";
import { freshDatabase, testOnBoth } from "../support/server.ts";

async function restore(backup, { kind, options }) {
  if (kind === "sqlite") {
    Deno.mkdirSync(options.data);
    Deno.copyFileSync(backup, sqlitePath(options.data));
  } else await mustRun([(await postgres()).program("pg_restore"), `--dbname=${options.database}`, backup]);
}

testOnBoth("a backup of a running server restores its reels, codes and sessions", async (database) => {
  await using server = await licenceServer(database);
  const code = await server.code({ plays: 1 });
  const session = await server.open(code);
  await session.key(1);
  const path = database.folder.file("it's monday");
  await backUp(server.store.database, database.options, path);
  equal(Deno.statSync(path).mode & 0o077, 0);
  await rejects(backUp(server.store.database, database.options, path), /--force/);

  using other = await freshDatabase(database.kind);
  await restore(path, other);
  await using restored = await licenceServer(other);
  deepEqual(await restored.facts(code), await server.facts(code));
  session.via = restored;
  deepEqual(await session.key(2), server.reel.key(1, 2));
});

Deno.test("pg_dump's arguments hold no password", () => {
  const cases = {
    "postgres://me:a%40b@db/x": "postgres://me@db/x",
    "postgres://me@db/x?password=a%40b": "postgres://me@db/x",
    "postgres://db:5433/x?password=a%40b&user=me": "postgres://db:5433/x?user=me",
  };
  for (const [given, address] of Object.entries(cases)) deepEqual(splitPassword(given), { address, password: "a@b" });
});

testOnBoth("a migration happens wholly or not at all, and a newer database is refused", async (database) => {
  await using store = await openStore(database.options);
  const add = (tx) => tx.schema.createTable("later").addColumn("id", "text").execute();
  const fail = () => Promise.reject(new Error("half-way"));
  await rejects(migrate(store.database, "It", [...MIGRATIONS, add, fail]), /half-way/);
  await (await openStore(database.options))[Symbol.asyncDispose]();
  await migrate(store.database, "It", [...MIGRATIONS, add]);
  await rejects(openStore(database.options), { code: "newer-database" });
});

Deno.test("a file that is no database is refused, and left as it is", async () => {
  using database = await freshDatabase("sqlite");
  const [path, text] = [sqlitePath(database.options.data), "Somebody's notes.\n".repeat(100)];
  Deno.mkdirSync(database.options.data);
  Deno.writeTextFileSync(path, text);
  await rejects(openStore(database.options), /bioscope\.db cannot be opened: file is not a database/);
  equal(Deno.readTextFileSync(path), text);
});

Deno.test("the data folder is private, and holds no code", async () => {
  using database = await freshDatabase("sqlite");
  await using server = await licenceServer(database);
  const code = await server.code();
  await (await server.open(code)).key(1);
  const { data } = database.options;
  const files = Array.from(Deno.readDirSync(data), ({ name }) => `${data}/${name}`);
  for (const path of [data, ...files]) equal(Deno.statSync(path).mode & 0o077, 0, path);
  const { stdout } = await mustRun(["cat", ...files]);
  ok(stdout.includes((await server.facts(code)).id));
  for (const spelling of [code, code.replaceAll("-", "")]) equal(stdout.includes(spelling), false);
});

Deno.test("SQLite's log is copied in the background, and a store that closes leaves another's locks alone", async () => {
  using database = await freshDatabase("sqlite");
  const path = sqlitePath(database.options.data);
  const write = ({ database: { queries } }, stem, count) =>
    queries.insertInto("deliveries").values(Array.from({ length: count }, (_, at) => ({ id: stem + at, sent_at: 0 })))
      .execute();
  const rowsIn = (name) => {
    using file = new DatabaseSync(name);
    return file.prepare("select count(*) as count from deliveries").get().count;
  };
  {
    await using staying = await openStore(database.options);
    {
      await using leaving = await openStore(database.options);
      await write(leaving, "a", 1000);
    }
    await mustRun(["cp", path, database.folder.file("without-log")]);
    equal(rowsIn(database.folder.file("without-log")), 1000);
    // A process that took itself for the last would remove the log.
    const visit = `import { DatabaseSync } from "node:sqlite";
      using file = new DatabaseSync(Deno.args[0]); file.exec("select * from deliveries")`;
    await mustRun([Deno.execPath(), "eval", "--no-config", visit, path]);
    ok(Deno.statSync(`${path}-wal`).size > 0);
    await write(staying, "b", 1000);
  }
  deepEqual(Array.from(Deno.readDirSync(database.options.data), ({ name }) => name), ["bioscope.db"]);
  equal(rowsIn(path), 2000);
});
