import { deepEqual, equal, match } from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { randomId } from "../../../protocol/audience/messages.ts";
import { readTotals, WHOLE_REEL } from "../../../server/audience/totals.ts";
import { migrate, MIGRATIONS } from "../../../server/database/migrate.ts";
import { sqlitePath } from "../../../server/database/open.ts";
import { openPostgres } from "../../../server/database/postgres.ts";
import { audienceOf, audienceServer, INTRO, LESSON } from "../../support/audience.ts";
import { BIOSCOPE, mustRun, ROOT } from "../../support/run.ts";
import { ADMIN_TOKEN, freshDatabase, testOnBoth, testServer } from "../../support/server.ts";

const FIRST_RELEASE = `${ROOT}tests/fixtures/server-v1-audience/bioscope.db`;

/** The dashboard's headline figures. */
async function headlines(server, reel) {
  const body = new URLSearchParams({ token: ADMIN_TOKEN });
  const login = await fetch(`${server.url}/dashboard/login`, { method: "POST", body, redirect: "manual" });
  await login.body?.cancel();
  const cookie = login.headers.get("set-cookie").split(";")[0];
  const { body: page } = await server.call("GET", `/dashboard/reel?reel=${reel}`, undefined, { cookie });
  const shown = Object.fromEntries(
    [...page.matchAll(/<dt class="quiet">(.*?)<\/dt>\s*<dd>(.*?)</g)].map(([, ...pair]) => pair),
  );
  for (const name of Object.keys(shown)) match(page, new RegExp(`<dt>${name}</dt>\\s*<dd class="quiet">\\w`));
  return [shown.Runs, shown.Plays, shown.Completed];
}

Deno.test("runs and plays are counted apart, and a play is completed by what was watched", async () => {
  using database = await freshDatabase("sqlite");
  await using server = await audienceServer(database);
  const play = (title, from, position) => [{ type: "start", title }, { type: "span", title, from, position }];
  await server.send([...play(INTRO, 0, 10), ...play(LESSON, 0, 4), ...play(LESSON, 0, 4), ...play(LESSON, 0, 4)]);
  await server.send([...play(INTRO, 11, 12), { type: "complete", position: 12 }, ...play(LESSON, 0, 1)]);
  deepEqual(await headlines(server, server.reel.id), ["2", "4", "25%"]);
  equal((await fetch(server.url, { redirect: "manual" })).headers.get("location"), "dashboard/");
});

async function restoreFirstRelease({ kind, options }) {
  if (kind === "sqlite") {
    Deno.mkdirSync(options.data);
    return Deno.copyFileSync(FIRST_RELEASE, sqlitePath(options.data));
  }
  const [from, to] = [new DatabaseSync(FIRST_RELEASE, { readOnly: true }), openPostgres(options.database)];
  await migrate(to, "It", MIGRATIONS.slice(0, 2));
  for (const table of "reels titles batches grants codes viewings events profiles totals".split(" ")) {
    await to.queries.insertInto(table).values(from.prepare(`select * from ${table}`).all().map((row) => ({ ...row })))
      .execute();
  }
  from.close();
  await to.queries.destroy();
}

// It has three runs with five plays. Two were watched; three reached their end, two of them by a seek.
testOnBoth("the first release's history is counted anew, and can still be erased exactly", async (database) => {
  await restoreFirstRelease(database);
  await using server = await testServer(database);
  const [reel] = await server.store.reels.list();
  const { figures } = audienceOf(server, reel);
  deepEqual(await headlines(server, reel.id), ["3", "5", "40%"]);
  deepEqual([(await figures(INTRO)).funnel.completed, (await figures(LESSON)).funnel.completed], [1, 1]);
  equal((await server.admin("GET", `/v1/admin/rewards?reel=${reel.id}`)).body.given, 1);
  for (const digit of "1234") await server.admin("DELETE", `/v1/admin/viewers/${digit.repeat(32)}`);
  equal(String((await readTotals(server.store.database.queries, reel.id, [WHOLE_REEL]))(WHOLE_REEL)), "[]");
});

const LIVE_FAN = { role: "other", topics: ["live"] };

testOnBoth("rewards are limited in number and in use, and a viewer keeps the one that they have", async (database) => {
  await using server = await audienceServer(database);
  await mustRun([...BIOSCOPE, "admin", "rewards", server.reel.id, "--most", 3, "--plays", 2, ...database.flags]);
  const viewers = Array.from({ length: 8 }, randomId);
  const earn = () => Promise.all(viewers.map(async (viewer) => (await server.answer(LIVE_FAN, { viewer })).body.codes));
  const codes = await earn();
  equal(codes.flat().length, 3);
  deepEqual(await earn(), codes);
  equal((await server.store.codes.inspect(codes.flat()[0])).plays, 2);
  deepEqual((await server.admin("POST", "/v1/admin/rewards", { reel: server.reel.id, most: 4 })).body, {
    most: 4,
    given: 3,
  });
  equal((await earn()).flat().length, 4);
});

Deno.test("one address gets a class's worth of rewards at once, and more only slowly", async () => {
  using database = await freshDatabase("sqlite");
  await using server = await audienceServer(database);
  const statuses = [];
  for (let count = 0; count < 33; count++) statuses.push((await server.answer(LIVE_FAN)).status);
  deepEqual(statuses, [...Array(30).fill(200), 429, 429, 429]);
  server.skip(180);
  equal((await server.answer(LIVE_FAN)).body.codes.length, 1);
});
