import { deepEqual, equal, match, ok } from "node:assert/strict";
import { RealClock } from "../../../../mod.ts";
import { randomCode } from "../../../../engine/reel/code.ts";
import { setPreview } from "../../../../server/licence/previews.ts";
import { register } from "../../../support/licences.ts";
import { onlineReel, onlineServer, playOnline, PREVIEW_SECONDS, startPlayer } from "../../../support/online.ts";
import { FRAME_RATE } from "../../../support/reels.ts";
import { until } from "../../../support/run.ts";
import { testOnBoth, testServer } from "../../../support/server.ts";

/** A test with a server and its reel. `at(machine, code)` gives the options of a player there. */
const test = (name, fn, options) =>
  testOnBoth(name, async (database) => {
    await using server = await onlineServer(database, options);
    const at = (machine, ...codes) => ({ stateFolder: database.folder.file(machine), codes });
    await fn(server, at, database);
  }, ["ffmpeg"]);

const realTime = (more) => ({ playback: { clock: new RealClock(), playbackRate: 4, ...more } });
const pauseAt = (seconds) => (player) =>
  player.onEvent(({ type, position }) => type === "timeupdate" && position >= seconds && player.pause());
const PREVIEW_FRAMES = PREVIEW_SECONDS * FRAME_RATE;

test("the preview plays, and a typed code goes on from the same frame to the end", async (server, at) => {
  const code = await server.code({ plays: 1 });
  let hold;
  await using viewer = await startPlayer(server.reel, at("home"), (player) => hold = player.holdOpen());
  await until(() => viewer.seen("locked").length, "the preview to end");
  deepEqual(viewer.md5s, server.reel.md5s.slice(0, PREVIEW_FRAMES));
  equal((await viewer.player.unlock(randomCode()).catch((error) => error)).code, "code-unknown");
  deepEqual(await viewer.player.unlock(code.toLowerCase()), [1]);
  await until(() => viewer.seen("ended").length, "the end");
  hold[Symbol.dispose]();
  deepEqual((await viewer.done).md5s, server.reel.md5s);
  equal(viewer.seen("unlocked").length, 1);
  const { playsUsed, minutesUsed, seatsInUse } = await server.facts(code);
  deepEqual([playsUsed, Math.round(minutesUsed * 60), seatsInUse], [1, 14, 0]);
});

test("a viewer who quits in the preview keeps the play, and one who quits later does not", async (server, at) => {
  const code = await server.code({ plays: 1 });
  for (const [maxFrames, playsUsed] of [[1, 0], [PREVIEW_FRAMES - 1, 0], [PREVIEW_FRAMES + 5, 1]]) {
    await playOnline(server.reel, { ...at("home", code), playback: { maxFrames } });
    const facts = await server.facts(code);
    deepEqual([facts.playsUsed, facts.seatsInUse], [playsUsed, 0]);
  }
  equal((await playOnline(server.reel, at("home", code))).error.code, "code-used-up");
});

test("a paused player keeps its seat beyond its lease, and frees it on quitting", async (server, at) => {
  const code = await server.code();
  await using first = await startPlayer(server.reel, at("home", code), pauseAt(3));
  const renewals = () => server.logs.filter(({ route }) => route === "/v1/licence/session").length;
  await until(() => first.player.state === "paused" && first.player.currentTime > 0, "the pause");
  const [requests, since] = [renewals(), Date.now()];
  await until(() => renewals() >= requests + 2 && Date.now() > since + 3000, "renewals");
  equal((await playOnline(server.reel, at("home", code))).error?.code, "code-in-use");
  await first.player.dispose();
  equal((await playOnline(server.reel, at("office", code))).outcome, "ended");
}, { leaseSeconds: 3 });

test(
  "one code and one seat play every title of two reels, and a spent code yields to the next",
  async (server, at, database) => {
    const other = await onlineReel(database.folder, server.url, { titles: 2 });
    await register(server.store, other.data);
    const covers = [{ reel: server.reel.id }, { reel: other.id }];
    const [short, full] = [await server.code({ covers, minutes: 0.3 }), await server.code({ covers })];
    const { outcome, md5s, events } = await playOnline([server.reel, other], at("home", randomCode(), short, full));
    equal(outcome, "ended");
    deepEqual(events.filter(({ type }) => type === "unlocked").map(({ tracks }) => tracks), [[1], [2], [3]]);
    deepEqual(md5s, Array(3).fill(server.reel.md5s).flat());
    deepEqual([(await server.facts(short)).playsUsed, (await server.facts(full)).playsUsed], [2, 2]);
  },
);

test("playing a title again after its end is another play", async (server, at) => {
  const code = await server.code({ plays: 2 });
  const replay = (player) => player.onEvent(({ type }) => type === "ended" && player.goTo(1));
  const { error, md5s } = await playOnline(server.reel, at("home", code), replay);
  equal(error.code, "code-used-up");
  equal(md5s.length, 2 * server.reel.md5s.length + PREVIEW_FRAMES);
});

test("a lengthened preview plays without a code", async (server, at) => {
  await setPreview(server.store, server.reel.id, 5);
  const { outcome, error, md5s } = await playOnline(server.reel, at("home"));
  equal(outcome, "locked");
  match(error.message, /preview .* ends at 0:06/);
  ok(Math.abs(md5s.length - 6 * FRAME_RATE) <= 2, `${md5s.length} frames`);
  deepEqual(md5s, server.reel.md5s.slice(0, md5s.length));
});

test("at top speed and the usual pace, a healthy link never interrupts", async (server, at) => {
  const { outcome, md5s, events } = await playOnline(server.reel, {
    ...at("home", await server.code()),
    ...realTime(),
  });
  equal(outcome, "ended");
  deepEqual(md5s, server.reel.md5s);
  deepEqual(events.filter(({ type }) => ["interrupted", "locked", "warning"].includes(type)), []);
}, { paceSpeed: undefined });

test(
  "a player that gives up on a lost server says so, and its play can be taken up again",
  async (server, at, database) => {
    const code = await server.code({ plays: 1 });
    const options = { ...at("home", code), serverWaitSeconds: 1, ...realTime() };
    let lost;
    const lose = (player) => player.onEvent(({ position }) => position > 3 && (lost ??= server[Symbol.asyncDispose]()));
    const { outcome, error, events, md5s } = await playOnline(server.reel, options, lose);
    await lost;
    deepEqual([outcome, error.code], ["locked", "server-unreachable"]);
    match(events.find(({ type }) => type === "interrupted").message, /cannot be reached.* gives up after 1 s/);
    ok(md5s.length > 6 * FRAME_RATE, "it plays to the end of its keys");
    equal((await playOnline(server.reel, at("home"))).error.code, "title-locked", "the preview needs no server");

    // On a virtual clock too, the wait is in real time.
    await using again = await startPlayer(server.reel, at("home", code));
    await until(() => again.seen("warning").length, "the player to miss the server");
    await using back = await testServer(database, { port: Number(new URL(server.url).port), paceSpeed: 1000 });
    deepEqual((await again.done).md5s, server.reel.md5s);
    equal((await back.store.codes.inspect(code)).playsUsed, 1);
  },
);
