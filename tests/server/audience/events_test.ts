import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import * as fc from "fast-check";
import * as protocol from "../../../protocol/audience/messages.ts";
import { EVENT_RATE, REQUEST_RATE } from "../../../server/audience/allowance.ts";
import { binsOf, MAX_BINS } from "../../../server/audience/counting.ts";
import { Counts, MAX_FAMILY_KEYS, OTHER } from "../../../server/audience/counts.ts";
import { Intake, MOST_WAITING_EVENTS } from "../../../server/audience/intake.ts";
import { exportViewer } from "../../../server/audience/viewer.ts";
import { audienceOf, audienceServer, CLIP_SECONDS, INTRO, LESSON, TEACHER } from "../../support/audience.ts";
import { freshDatabase, testOnBoth, testServer } from "../../support/server.ts";
import { runs } from "../../support/fuzz.ts";

const { randomId, profileId, MAX_BATCH_EVENTS, MAX_VIEWING_EVENTS } = protocol;
const pauses = (count) => Array(count).fill({ type: "pause" });
const span = (from, position) => ({ type: "span", from, position });

let newcomers = 0;
/** The header of an address not seen before, so that a long search does not end at a rate limit. */
const newcomer = () => ({ "x-forwarded-for": `2001:db8:${(++newcomers % 0x10000).toString(16)}::1` });

function testOnSqlite(name, fn) {
  Deno.test(name, async () => {
    using database = await freshDatabase("sqlite");
    const now = Date.now();
    await using server = await audienceServer(database, { now: () => now, trustedProxies: ["127.0.0.1"] });
    await fn(server);
  });
}

testOnBoth(
  "however batches are cut and repeated, two replicas count each event once; erasing undoes it",
  async (db) => {
    await using server = await audienceServer(db, { trustedProxies: ["127.0.0.1"] });
    await using replica = await testServer(db, { trustedProxies: ["127.0.0.1"] });
    const replicas = [server, audienceOf(replica, server.reel)];
    const second = fc.nat(CLIP_SECONDS);
    const event = fc.oneof(
      fc.tuple(second, second).map(([a, b]) => span(Math.min(a, b), Math.max(a, b))),
      fc.record({ type: fc.constantFrom(...protocol.EVENT_TYPES), target: fc.constantFrom("a", "__proto__", "\0") }),
    );
    const viewing = fc.record({ events: fc.array(event, { minLength: 1 }), size: fc.integer({ min: 1, max: 6 }) });
    const empty = await server.figures(INTRO);
    await fc.assert(
      fc.asyncProperty(fc.array(viewing, { minLength: 1, maxLength: 3 }), async (viewings) => {
        const ids = viewings.map(randomId);
        let stored = 0;
        await Promise.all(viewings.flatMap(({ events, size }, index) =>
          replicas.map(async ({ send }, more) => {
            for (let first = 0; first < events.length; first += size + more) {
              const { body } = await send(
                events.slice(first, first + size + 2),
                { viewing: ids[index], first },
                newcomer(),
              );
              stored += body.stored;
            }
          })
        ));
        const all = viewings.flatMap(({ events }) => events);
        equal(stored, all.length);
        equal((await server.exported("events")).length, all.length);
        const figures = await server.figures(INTRO);
        for (let bin = 0; bin < CLIP_SECONDS; bin++) {
          const times = viewings.map(({ events }) =>
            events.filter((one) => one.from <= bin && bin < one.position).length
          );
          equal(figures.viewers[bin], times.filter(Boolean).length);
          equal(figures.replays[bin], times.reduce((sum, count) => sum + Math.max(0, count - 1), 0));
        }
        for (const type of protocol.EVENT_TYPES) {
          equal(
            figures.events[type],
            all.filter((one) => one.type === type).length,
          );
        }
        deepEqual((await server.post("erase", { viewings: ids }, newcomer())).body, { answers: 0, events: all.length });
        deepEqual(await server.figures(INTRO), empty);
      }),
      { ...runs(20, 5), endOnFailure: true },
    );
  },
);

testOnBoth("a viewer exports and erases their own data, and nobody else's", async (database) => {
  await using server = await audienceServer(database);
  const [viewer, anonymous] = [randomId(), randomId()];
  await server.answer(TEACHER, { viewer });
  await server.answer({ role: "student" });
  await server.send([{ type: "start" }], { viewer });
  await server.send([{ type: "start" }], { viewing: anonymous });
  // A viewing that began anonymous stays so.
  await server.send([{ type: "pause" }], { viewing: anonymous, first: 1, viewer });
  await server.send([{ type: "start" }]);

  const own = (await server.post("export", { viewer })).body;
  deepEqual([own.answers.map(({ answers }) => answers), own.events.length], [[TEACHER], 1]);
  // The id that exports show is not the secret.
  deepEqual((await server.post("export", { viewer: profileId(viewer) })).body, { answers: [], events: [] });
  deepEqual((await server.admin("GET", `/v1/admin/viewers/${profileId(viewer)}`)).body, own);
  equal((await server.call("GET", `/v1/admin/viewers/${profileId(viewer)}`)).status, 401);

  deepEqual((await server.post("erase", { viewer, viewings: [anonymous] })).body, { answers: 1, events: 3 });
  // The same answers, arriving late, do not bring it back.
  await server.answer(TEACHER, { viewer });
  deepEqual((await server.exported("answers")).map(({ answers }) => answers), [{ role: "student" }]);
  equal((await server.figures(INTRO)).funnel.started, 1);
});

testOnBoth("an export of many pages has each event once, in order", async (database) => {
  await using server = await audienceServer(database);
  const ids = [randomId(), randomId()];
  for (let first = 0; first < 2500; first += 500) {
    const events = pauses(500).map((event, index) => ({ ...event, position: first + index }));
    for (const viewing of ids) await server.send(events, { viewing, first });
  }
  const expected = ids.flatMap((viewing) => pauses(2500).map((_, position) => `${viewing} ${position}`));
  deepEqual((await server.exported("events")).map(({ viewing, position }) => `${viewing} ${position}`), expected);
});

testOnSqlite("the funnel counts each viewing once a stage, and a replayed stretch is a peak", async (server) => {
  const lesson = (...events) => server.send([{ type: "start" }, ...events].map((one) => ({ ...one, title: LESSON })));
  await lesson(span(0, 2));
  await lesson(span(0, 4), { type: "locked" }, { type: "locked" });
  await lesson(span(0, 4), { type: "unlock" }, span(4, 8), span(6, 8), span(6, 12), { type: "complete" });
  const { funnel, peaks, watchedSeconds } = await server.figures(LESSON);
  deepEqual(funnel, { started: 3, previewed: 2, unlocked: 1, completed: 1 });
  deepEqual([peaks, watchedSeconds], [[{ from: 6, to: 8, replays: 2 }], 22]);
});

testOnSqlite("a request beyond a limit is refused whole, with its cause", async (server) => {
  const refusals = [
    [await server.send(pauses(MAX_BATCH_EVENTS + 1)), /events/],
    [await server.send([{ type: "link", target: "x".repeat(protocol.MAX_TARGET_CHARACTERS + 1) }]), /target/],
    [await server.send([{ type: "pause" }, { type: "pause", title: 7 }]), /only 6 titles/],
    [await server.send([{ type: "dance" }]), /type/],
    [await server.send(pauses(1), { first: MAX_VIEWING_EVENTS + 1 }), /first/],
    [await server.post("erase", { viewings: Array(protocol.MAX_CLAIMED_VIEWINGS + 1).fill(randomId()) }), /viewings/],
    [await server.answer({ role: "teacher", years: 61 }), /years: Enter a number from 0 to 60/],
  ];
  for (const [{ status, body }, cause] of refusals) {
    equal(status, 400);
    match(body.error.message, cause);
  }
  deepEqual([await server.exported("events"), await server.exported("answers")], [[], []]);
  equal((await server.send(pauses(5), { first: MAX_VIEWING_EVENTS - 2 })).body.stored, 2);
  equal((await server.answer({ note: "x".repeat(protocol.MAX_REQUEST_BYTES) })).status, 413);
});

testOnSqlite("a flood from one address is held off, and others get through", async (server) => {
  let stored = 0, answer;
  while ((answer = await server.send(pauses(500))).status === 200) ok((stored += 500) <= EVENT_RATE.burst);
  deepEqual([answer.status, answer.headers.has("retry-after")], [429, true]);
  const events = [{ type: "start", title: 1, position: 0, at: 0 }];
  const batch = { reel: server.reel.id, viewing: randomId(), first: 0, events };
  equal((await server.call("POST", "/v1/audience/events", batch, { "x-forwarded-for": "192.0.2.1" })).status, 200);
  for (let count = 0; count < REQUEST_RATE.burst; count++) equal((await server.post("export", {})).status, 200);
  equal((await server.answer(TEACHER)).status, 429);
});

testOnSqlite("when too many events wait for the database, players are told to come back", async ({ store, reel }) => {
  const intake = new Intake(store);
  const events = Array(500).fill({ type: "pause", title: 1, position: 0, at: 0 });
  const batch = { reel: reel.id, viewing: randomId(), first: 0, events };
  await store.reels.require(reel.id);
  const results = await Promise.allSettled(pauses(MOST_WAITING_EVENTS / 500 + 5).map(() => intake.take(batch)));
  deepEqual([results[0].value, results.at(-1).reason.status], [500, 503]);
  equal(await intake.take({ ...batch, first: 500 }), 500);

  const subject = { reel: await store.reels.require(reel.id), viewings: [batch.viewing] };
  await rejects(exportViewer(store, subject, 999), /more than 999 events/);
});

testOnSqlite("no request, however malformed, makes the server fail", async (server) => {
  const odd = (good) => fc.oneof({ arbitrary: fc.constant(good), weight: 6 }, fc.jsonValue({ maxDepth: 1 }));
  const fields = (good) => fc.record(Object.fromEntries(Object.entries(good).map(([key, one]) => [key, odd(one)])));
  const event = fields({ type: "span", title: 1, position: 9e5, from: 0, at: 2 ** 53 - 1, target: "\ud800" });
  const request = fc.tuple(
    fc.constantFrom("events", "answers", "export", "erase"),
    fields({ viewing: randomId(), viewer: randomId(), first: 0, revision: 2 ** 53 - 1 }),
    fc.record({ events: fc.array(event, { maxLength: 1 }), answers: fields({ ...TEACHER, note: "\0\ud800" }) }),
  );
  await fc.assert(
    fc.asyncProperty(request, async ([route, head, rest]) => {
      const { status } = await server.post(route, { ...head, ...rest }, newcomer());
      ok([200, 400].includes(status), `status ${status}`);
    }),
    runs(190, 6),
  );
  ok(Array.isArray(await server.exported("events")));
});

Deno.test("totals stay small whatever viewers send, and can still be taken back", () => {
  const counts = new Counts();
  const keys = Array.from({ length: MAX_FAMILY_KEYS + 50 }, (_, index) => `key ${index}`);
  for (const key of keys) counts.add("link", key);
  deepEqual([counts.ranked("link").length, counts.get("link", OTHER)], [MAX_FAMILY_KEYS + 1, 50]);
  for (const key of keys) counts.add("link", key, -1);
  equal(String(counts), "[]");
  for (const durationSeconds of [299, 300.2, 301, 7200.01, 1e6]) ok(binsOf({ durationSeconds }).count <= MAX_BINS);
});
