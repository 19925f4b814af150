// The real command line at both ends.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { randomCode } from "../../engine/reel/code.ts";
import { openStore } from "../../server/store.ts";
import { HEADLESS } from "../support/carriers.ts";
import { hashesIn } from "../support/ffmpeg.ts";
import { openSession, register } from "../support/licences.ts";
import { onlineReel, onlineServer, playOnline, PREVIEW_SECONDS } from "../support/online.ts";
import { freePort } from "../support/postgres.ts";
import { FRAME_RATE, identity } from "../support/reels.ts";
import { BIOSCOPE, bioscope, mustRun, start, until } from "../support/run.ts";
import { ADMIN_TOKEN, freshDatabase, serveProcess, testOn, testOnBoth } from "../support/server.ts";
import { exists, testWith } from "../support/system.ts";

const lines = (path) => exists(path) ? Deno.readTextFileSync(path).split("\n").slice(0, -1) : [];

/** Starts `bioscope play`, headless, on the machine with this name. */
function play({ folder }, reel, machine, flags) {
  const [frames, events] = ["md5", "jsonl"].map((kind) => folder.file(`${crypto.randomUUID()}.${kind}`));
  const headless = ["--renderer", "null", "--audio", "null", "--bitexact", "--framemd5", frames, "--events", events];
  const env = { BIOSCOPE_STATE: folder.file(machine) };
  return {
    ...start([...BIOSCOPE, "play", reel.path, ...headless, "--report", "-", ...flags], { env }),
    md5s: () => lines(frames).filter((line) => !line.startsWith("#")).map((line) => line.split(",").at(-1).trim()),
    seen: (type) => lines(events).map((line) => JSON.parse(line)).filter((event) => event.type === type),
  };
}

const VIRTUAL = ["--clock", "virtual"];

testOnBoth("a publisher serves a reel, and a code plays it to the end with the right frames", async (database) => {
  const { folder, flags } = database;
  await using server = await serveProcess([...flags, "--port", 0, "--log-level", "debug"], {
    BIOSCOPE_ADMIN_TOKEN: ADMIN_TOKEN,
  });
  const reel = await onlineReel(folder, server.url);
  identity.save(folder.file("publisher.key"));
  await mustRun([...BIOSCOPE, "admin", "add", reel.path, "--identity", folder.file("publisher.key"), ...flags]);
  const code = (await mustRun([...BIOSCOPE, "admin", "codes", reel.path, "--count", 1, "--plays", 1, ...flags])).stdout
    .trim();

  const preview = play(database, reel, "home", VIRTUAL);
  equal((await preview.result).code, 5);
  deepEqual(preview.md5s(), reel.md5s.slice(0, PREVIEW_SECONDS * FRAME_RATE));
  const whole = play(database, reel, "home", [...VIRTUAL, "--code", code]);
  equal((await whole.result).code, 0);
  deepEqual(whole.md5s(), reel.md5s);

  const authorization = `Bearer ${ADMIN_TOKEN}`;
  equal((await server.call("POST", "/v1/admin/codes/inspect", { code }, { authorization })).body.status, "used-up");
  const { code: exit, stderr } = await server.stop("SIGTERM");
  equal(exit, 0);
  ok(stderr.trim().split("\n").map((line) => JSON.parse(line)).some(({ route }) => route === "/v1/licence/open"));
  for (const secret of [code, ADMIN_TOKEN]) equal(stderr.includes(secret), false);
  equal(/[0-9a-f]{32}/.test(stderr), false, "no key or token is logged");
}, ["ffmpeg"]);

testWith(["ffmpeg", "libsdl2-2.0-0"], "a carrier's player gets its keys from the server", async () => {
  using database = await freshDatabase("sqlite");
  await using server = await onlineServer(database);
  const [key, stick, frames] = ["publisher.key", "stick", "frames"].map((name) => database.folder.file(name));
  identity.save(key);
  await mustRun([...BIOSCOPE, "carrier", server.reel.path, "-o", stick, "--identity", key]);
  const flags = [...HEADLESS, "--bitexact", "--framemd5", frames, "--code", await server.code()];
  await mustRun([`${stick}/play.sh`, ...flags], { env: { BIOSCOPE_STATE: database.folder.file("home") } });
  deepEqual(hashesIn(Deno.readTextFileSync(frames)), server.reel.md5s);
});

testOnBoth("each limit is refused with its own message and exit 5", async (database) => {
  await using server = await onlineServer(database, { leaseSeconds: 3600 });
  const { reel } = server;
  const used = async (terms, after = () => {}) => {
    const code = await server.code(terms);
    const session = await openSession(server, { code, reel: reel.id });
    await session.key(1);
    await after(session, code);
    return code;
  };
  const cases = [
    ["code-unknown", /unknown/, randomCode()],
    ["code-expired", /expired/, await used({ validSeconds: 60 }, () => server.skip(60))],
    ["code-used-up", /used up.*plays/, await used({ plays: 1 }, (session) => session.close())],
    ["code-out-of-time", /used up.*minutes/, await server.code({ minutes: 0.1 })],
    ["code-in-use", /in use/, await used({})],
    ["code-bound", /bound to another/, await used({ bind: true }, (session) => session.close())],
    ["code-revoked", /revoked/, await used({}, (_, code) => server.store.codes.revoke(code))],
  ];
  for (const [name, message, code] of cases) {
    const player = play(database, reel, "home", [...VIRTUAL, "--code", code]);
    const { code: exit, stdout, stderr } = await player.result;
    const { outcome, error } = JSON.parse(stdout);
    deepEqual([exit, outcome, error.code], [5, "locked", name]);
    match(stderr, message);
    const seconds = name === "code-out-of-time" ? PREVIEW_SECONDS + 6 : PREVIEW_SECONDS;
    ok(Math.abs(player.md5s().length - seconds * FRAME_RATE) <= 2, `${name}: ${player.md5s().length} frames`);
  }
}, ["ffmpeg"]);

testOn(
  ["sqlite", "postgres", "pgbouncer"],
  "after kill -9 and a restart of the server, playback resumes and its play counts once",
  async (database) => {
    const flags = [...database.flags, "--port", freePort(), "--lease", 1];
    await using killed = await serveProcess(flags);
    await using store = await openStore(database.options);
    const reel = await onlineReel(database.folder, killed.url);
    await register(store, reel.data);
    const [code] = await store.codes.make({ covers: [{ reel: reel.id }], plays: 2 });
    await using player = play(database, reel, "home", ["--code", code, "--speed", 3, "--server-wait", 100]);
    await until(async () => (await store.codes.inspect(code)).playsUsed, "the play to begin", 90);
    await killed.stop("SIGKILL");
    await until(() => player.seen("interrupted").length, "the player to run out of keys", 90);
    await using _restarted = await serveProcess(flags);
    equal((await player.result).code, 0);
    deepEqual(player.md5s(), reel.md5s);
    equal(player.seen("resumed").length, 1);
    const { playsUsed, minutesUsed, seatsInUse } = await store.codes.inspect(code);
    deepEqual([playsUsed, Math.round(minutesUsed * 60), seatsInUse], [1, 14, 0]);
  },
  ["ffmpeg"],
);

testOnBoth(
  "after kill -9 of the player, a restart needs no other play or seat; Ctrl-C frees the seat",
  async (database) => {
    await using server = await onlineServer(database, { leaseSeconds: 3600 });
    const code = await server.code({ plays: 2, bind: true });
    for (const [signal, seatsInUse] of [["SIGKILL", 1], ["SIGINT", 0]]) {
      await using player = play(database, server.reel, "home", ["--code", code, "--speed", 2, "--start", 2.5]);
      await until(() => player.md5s().length > 0, "the paid part", 90);
      player.kill(signal);
      await player.result;
      const facts = await server.facts(code);
      deepEqual([facts.playsUsed, facts.seatsInUse], [1, seatsInUse]);
    }
  },
  ["ffmpeg"],
);

testOn(
  ["postgres", "pgbouncer"],
  "of fifty players that race for one play over two replicas, one wins",
  async (database) => {
    await using stack = new AsyncDisposableStack();
    const starting = [1, 2].map(async () => stack.use(await serveProcess([...database.flags, "--port", 0])));
    const replicas = await Promise.all(starting);
    // A balancer that takes turns. It holds back the openings until all fifty are there.
    const gate = Promise.withResolvers();
    let [turn, openings] = [0, 0];
    const balancer = stack.use(Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
      const [{ pathname }, body] = [new URL(request.url), await request.text()];
      if (pathname.endsWith("/open") && ++openings === 50) gate.resolve();
      if (pathname.endsWith("/open")) await gate.promise;
      return await fetch(replicas[turn++ % 2].url + pathname, { method: "POST", body });
    }));
    const store = stack.use(await openStore(database.options));
    const reel = await onlineReel(database.folder, `http://127.0.0.1:${balancer.addr.port}`);
    await register(store, reel.data);
    const codes = await store.codes.make({ covers: [{ reel: reel.id }], plays: 1, seats: 1 });

    const racers = Array.from({ length: 50 }, (_, index) => ({ codes, stateFolder: database.folder.file(`${index}`) }));
    const results = await Promise.all(racers.map((options) => playOnline(reel, options)));
    const { ended = [], locked = [] } = Object.groupBy(results, ({ outcome }) => outcome);
    deepEqual([ended.length, locked.length], [1, 49]);
    deepEqual(ended[0].md5s, reel.md5s);
    for (const { error, md5s } of locked) {
      match(error.code, /^code-(in-use|used-up)$/);
      equal(md5s.length, PREVIEW_SECONDS * FRAME_RATE);
    }
    equal((await store.codes.inspect(codes[0])).playsUsed, 1);
    for (const replica of replicas) {
      match(
        (await replica.call("GET", "/metrics")).body,
        /licence\/open",status="40[39]"/,
      );
    }
  },
  ["ffmpeg"],
);

Deno.test("serve refuses what it cannot do, in one line that holds no password", async () => {
  using database = await freshDatabase("sqlite");
  using taken = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const cases = [
    [[...database.flags, "--port", taken.addr.port], 1, /another program has that port/],
    [[...database.flags, "--port", 0, "--admin-token", "admin"], 2, /16 or more/],
    [["--port", 0, "--database", `postgres://me:hunter2@127.0.0.1:${freePort()}/x`], 3, /cannot be opened/],
  ];
  for (const [flags, exit, message] of cases) {
    const { code, stderr } = await bioscope(["serve", ...flags]);
    equal(code, exit);
    match(stderr, message);
    equal(/hunter2|\n./.test(stderr), false);
  }
});
