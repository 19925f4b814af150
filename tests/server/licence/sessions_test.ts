import { deepEqual, equal, notDeepEqual, ok } from "node:assert/strict";
import { randomCode } from "../../../engine/reel/code.ts";
import { fromHex, toHex } from "../../../engine/util/bytes.ts";
import { openKey, provenRequest } from "../../../protocol/licence.ts";
import { setPreview } from "../../../server/licence/previews.ts";
import { Sessions } from "../../../server/licence/sessions.ts";
import { licenceServer, longReel, openSession, outcome, randomId, register } from "../../support/licences.ts";
import { testOnBoth } from "../../support/server.ts";

const isKey = (answer) => answer instanceof Uint8Array;

/** A test with a server of its own. */
const test = (name, fn, options) =>
  testOnBoth(name, async (database) => {
    await using server = await licenceServer(database, options);
    await fn(server, database);
  });

test("a play is counted once, at its first paid key", async (server) => {
  const code = await server.code({ plays: 2 });
  const first = await server.open(code.toLowerCase().replaceAll("-", " "));
  deepEqual(await first.key(0), server.reel.key(1, 0));
  equal((await server.facts(code)).playsUsed, 0);
  for (const period of [1, 2, 1]) deepEqual(await first.key(period), server.reel.key(1, period));
  const { playsUsed, minutesUsed, seatsInUse, status } = await server.facts(code);
  deepEqual([playsUsed, minutesUsed, seatsInUse, status], [1, 1, 1, "active"]);
  await first.close();
  equal(await first.key(3), "session-unknown");

  const second = await server.open(code, { title: 2 });
  deepEqual(await second.key(1), server.reel.key(2, 1));
  deepEqual(await second.key(2), server.reel.key(2, 2), "the last play goes on");
  await second.close();
  equal((await server.open(code)).outcome, "code-used-up");
  equal((await server.facts(code)).status, "used-up");
});

test("a viewer who leaves in the preview gets the play back, unless later keys were fetched", async (server) => {
  const code = await server.code({ plays: 1 });
  for (const [periods, playsUsed, minutesUsed] of [[[], 0, 0], [[1], 0, 0], [[1, 2], 1, 1]]) {
    const session = await server.open(code);
    for (const period of periods) ok(isKey(await session.key(period)));
    await session.close("unwatched");
    const facts = await server.facts(code);
    deepEqual([facts.playsUsed, facts.minutesUsed], [playsUsed, minutesUsed]);
  }
});

test("minutes are spent period by period, across plays", async (server) => {
  const code = await server.code({ minutes: 1.5 });
  const first = await server.open(code);
  ok(isKey(await first.key(1)));
  await first.close();
  const second = await server.open(code);
  for (const period of [1, 40]) ok(isKey(await second.key(period)));
  equal(await second.key(41), "code-out-of-time");
  ok(isKey(await second.key(40)));
  await second.close();
  equal((await server.open(code)).outcome, "code-out-of-time");
});

test("a code ends at its date, or a time after its first use, by the server's clock", async (server) => {
  const dated = await server.code({ until: "2030-01-02T01:00:00+01:00" });
  const timed = await server.code({ validSeconds: 3600 });
  server.skip(86_400 - 1);
  const [one, other] = [await server.open(dated), await server.open(timed)];
  ok(isKey(await one.key(1)));
  server.skip(1);
  equal(await one.key(2), "code-expired");
  equal((await server.open(dated)).outcome, "code-expired");
  server.skip(3598);
  ok(isKey(await other.key(1)));
  server.skip(1);
  equal(await other.key(2), "code-expired");
  equal((await server.facts(timed)).endsAt, "2030-01-02T00:59:59.000Z");
});

test("a bound code works for its first player, until it is freed", async (server) => {
  const code = await server.code({ bind: true });
  const [player, other] = [randomId(), randomId()];
  await (await server.open(code, { player })).close();
  equal((await server.open(code, { player: other })).outcome, "code-bound");
  const again = await server.open(code, { player });
  ok(isKey(await again.key(1)));
  await server.store.codes.unbind(code);
  equal((await server.open(code, { player: other })).outcome, "ok");
  equal(await again.key(2), "code-bound");
});

test("a revoked code gets no further key", async (server) => {
  const code = await server.code();
  const session = await server.open(code);
  ok(isKey(await session.key(1)));
  await server.store.codes.revoke(code);
  equal(await session.key(2), "code-revoked");
  equal((await server.open(code)).outcome, "code-revoked");
});

test("a seat is freed at once by quitting, and by silence when its lease ends", async (server) => {
  const code = await server.code({ seats: 2 });
  const [quitter, silent] = [await server.open(code), await server.open(code)];
  equal((await server.open(code)).outcome, "code-in-use");
  await quitter.close();
  const renewer = await server.open(code);
  server.skip(59);
  equal(await renewer.renew(), "ok");
  equal((await server.open(code)).outcome, "code-in-use");
  server.skip(1);
  const newcomer = await server.open(code);
  equal(newcomer.outcome, "ok");
  equal(await silent.key(1), "code-in-use");
  await newcomer.close();
  ok(isKey(await silent.key(1)), "a session goes on once there is room");
});

test("one seat serves all of a player's titles", async (server) => {
  const code = await server.code();
  const first = await server.open(code);
  const { player, seat } = first.opening;
  const second = await server.open(code, { player, seat, title: 2 });
  ok(isKey(await first.key(1)) && isKey(await second.key(1)));
  equal((await server.facts(code)).seatsInUse, 1);
});

test("a crashed player takes up its play and its seat again, and nobody else can", async (server) => {
  const code = await server.code({ plays: 1 });
  const crashed = await server.open(code);
  const { player, seat } = crashed.opening;
  await crashed.key(1);
  equal((await server.open(code, { player })).outcome, "code-used-up", "another window on the same machine");
  const restarted = await server.open(code, { player, seat });
  ok(isKey(await restarted.key(2)));
  equal(await crashed.key(3), "code-in-use");

  await restarted.close("interrupted");
  equal((await server.open(code)).outcome, "code-used-up");
  const inAnotherSeat = await server.open(code, { player });
  ok(isKey(await inAnotherSeat.key(3)));
  equal((await server.facts(code)).playsUsed, 1);
  server.skip(49 * 3600);
  equal((await server.open(code, { player })).outcome, "code-used-up");
});

test("a code opens only what it covers", async (server) => {
  const other = await register(server.store, await longReel("Other"));
  const titlesOf = async (code, reel) => {
    const answer = await server.call("POST", "/v1/licence/check", { code, reel, player: randomId() });
    return answer.body.titles ?? outcome(answer);
  };
  const whole = await server.code();
  const some = await server.code({ covers: [{ reel: server.reel.id, titles: ["two", 3] }, { reel: other.id }] });
  deepEqual(await titlesOf(whole, server.reel.id), [1, 2]);
  deepEqual(await titlesOf(whole, other.id), "code-not-for-title");
  deepEqual(await titlesOf(some, server.reel.id), [2, 3]);
  deepEqual(await titlesOf(some, randomId()), "reel-unknown");
  for (const title of [1, 4, 5]) equal((await server.open(some, { title })).outcome, "code-not-for-title");
  equal((await server.open(whole, { title: 3 })).outcome, "code-not-for-title");
  const session = await server.open(some, { reel: other.id });
  deepEqual(await session.key(1), other.key(1, 1));
  equal(await session.key(61), "period-unknown");
});

test("a replayed request, or one made with another session's token, gets no key", async (server) => {
  const code = await server.code({ seats: 2 });
  const [own, other] = [await server.open(code), await server.open(code, { title: 2 })];
  const request = own.prove({ do: "key", period: 1 });
  const { body } = await own.send(request);
  equal(body.key.includes(toHex(server.reel.key(1, 1))), false);
  equal(openKey(other.secret, request, body.key), undefined);
  equal(outcome(await own.send(request)), "replayed");
  const forged = [
    { ...request, counter: 2 },
    { ...own.prove({ do: "key", period: 1 }), period: 2 },
    { ...own.prove({ do: "key", period: 1 }), session: other.id },
    { ...own.prove({ do: "renew" }), do: "key", period: 2 },
    provenRequest(other.secret, own.id, 99, { do: "key", period: 2 }),
  ];
  for (const one of forged) equal(outcome(await own.send(one)), "session-unknown");
  notDeepEqual(await own.key(2), server.reel.key(2, 2));
  equal(outcome(await server.call("POST", "/v1/licence/open", own.opening)), "replayed");
  equal(await own.renew(), "ok");
});

test("keys come fast enough for seeking and for top speed, but not all at once", async (server) => {
  const code = await server.code();
  const script = await server.open(code);
  let period = 1;
  while (isKey(await script.key(period))) period++;
  equal(period - 1, 20);
  deepEqual([script.last.status, script.last.headers.get("retry-after")], [429, "4"]);
  const refused = script.prove({ do: "key", period });
  equal(outcome(await script.send(refused)), "paced");
  await script.close();

  const again = await server.open(code);
  equal(await again.key(period), "paced", "a new session has no new allowance");
  const early = again.prove({ do: "key", period });
  await again.send(early);
  server.skip(30 / 4);
  equal(outcome(await again.send(early)), "replayed");
  for (; period < 60; period++, server.skip(30 / 4)) ok(isKey(await again.key(period)));
});

test("the server lengthens a preview by whole periods, for anyone and at no cost", async (server) => {
  const preview = async (period, title = 1) =>
    (await server.call("POST", "/v1/licence/preview", { reel: server.reel.id, title, period })).body;
  deepEqual(await preview(1), { previewSeconds: 30 });
  await setPreview(server.store, server.reel.id, 70, ["one"]);
  deepEqual(fromHex((await preview(2)).key), server.reel.key(1, 2));
  deepEqual(await preview(3), { previewSeconds: 90 });
  deepEqual(await preview(1, 2), { previewSeconds: 30 });
  const code = await server.code({ plays: 1 });
  ok(isKey(await (await server.open(code)).key(2)));
  equal((await server.facts(code)).playsUsed, 0);
  await setPreview(server.store, server.reel.id, 0);
  deepEqual(await preview(1), { previewSeconds: 30 });
  equal((await preview(0, 4)).error.code, "reel-unknown");
});

async function guesses(server, count, headersFor = () => ({})) {
  const outcomes = [];
  for (let index = 0; index < count; index++) {
    const request = { code: randomCode(), reel: server.reel.id, player: randomId() };
    outcomes.push(outcome(await server.call("POST", "/v1/licence/check", request, headersFor(index))));
  }
  return outcomes;
}
const forwarded = (index) => ({ "x-forwarded-for": `192.0.2.${index}` });

test("guessing is limited, whatever address it claims, and a true code still works", async (server) => {
  deepEqual(await guesses(server, 11, forwarded), [...Array(10).fill("code-unknown"), "too-many-guesses"]);
  equal((await server.open(await server.code())).outcome, "ok");
  server.skip(10);
  deepEqual(await guesses(server, 1), ["code-unknown"]);
});

test("behind a trusted proxy, each viewer has their own allowance of guesses", async (server) => {
  deepEqual(new Set(await guesses(server, 12, forwarded)), new Set(["code-unknown"]));
}, { trustedProxies: ["127.0.0.0/8"] });

test("one code cannot open sessions without end, and old ones are forgotten", async (server) => {
  const code = await server.code();
  const ids = { player: randomId(), seat: randomId() };
  for (let index = 0; index < 60; index++) equal((await server.open(code, ids)).outcome, "ok");
  equal((await server.open(code, ids)).outcome, "too-many-sessions");
  server.skip(5 * 86_400);
  const { id } = await server.open(code);
  await new Sessions(server.store, 60, {}).sweep();
  deepEqual(
    await server.store.database.queries.selectFrom("sessions").select("id").execute().then((rows) =>
      rows.map((row) => row.id)
    ),
    [id],
  );
});

test("with more seats than plays, only as many players as plays get a key", async (server) => {
  const code = await server.code({ plays: 3, seats: 12 });
  const sessions = await Promise.all(
    Array.from({ length: 12 }, () => openSession(server, { code, reel: server.reel.id })),
  );
  const answers = await Promise.all(sessions.map((session) => session.key(1)));
  equal(answers.filter(isKey).length, 3);
  deepEqual(new Set(answers.filter((one) => !isKey(one))), new Set(["code-used-up"]));
});
