import { deepEqual, equal, match, ok } from "node:assert/strict";
import { basename, dirname } from "node:path";
import * as fc from "fast-check";
import { Watching } from "../../../../player/core/audience/watching.ts";
import { openStore } from "../../../../server/store.ts";
import * as support from "../../../support/audience.ts";
import { freePort } from "../../../support/postgres.ts";
import { BIOSCOPE, bioscope, start, until } from "../../../support/run.ts";
import { ADMIN_TOKEN, freshDatabase, serveProcess, testOnBoth } from "../../../support/server.ts";
import { exists } from "../../../support/system.ts";
import { runs } from "../../../support/fuzz.ts";

const { audienceServer, HEADLESS, INTRO, LESSON, LIVE, packProject, PROJECT, registerReel, TEACHER, view } = support;
const only = (track) => ({ track, singleTrack: true });
const filesUnder = (path) =>
  [...Deno.readDirSync(path)].flatMap(({ name, isDirectory }) => isDirectory ? filesUnder(`${path}/${name}`) : name);

/** Leaves an event waiting, as an earlier run would, and gives its file. */
function leaveJournal(stateFolder, reel) {
  const path = `${stateFolder}/audience/${reel.id}/${"a".repeat(32)}.jsonl`;
  Deno.mkdirSync(dirname(path), { recursive: true });
  Deno.writeTextFileSync(path, '{"version":1}\n{"n":0,"type":"error","title":1,"position":0,"at":0}\n');
  return path;
}

testOnBoth("scripted viewings give exactly their curve and counts, though the server is killed between", async (db) => {
  const port = freePort();
  const hotspots = [{
    id: "more",
    region: { x: 0, y: 0, width: 1, height: 1 },
    actions: [{ do: "url", url: "https://publisher.example/more?who=me" }],
  }];
  const titles = PROJECT.titles.with(0, { ...PROJECT.titles[0], hotspots });
  const reel = await packProject(db.folder, {
    ...PROJECT,
    titles,
    server: `http://127.0.0.1:${port}`,
    analytics: true,
  });
  {
    await using store = await openStore(db.options);
    await registerReel(store, reel);
  }
  const serve = () => serveProcess([...db.flags, "--port", port, "--admin-token", ADMIN_TOKEN]);
  const options = { analytics: "yes", stateFolder: db.folder.file("state") };
  const watch = (track, ...script) => view(reel, { ...options, ...only(track), script });

  await using first = await serve();
  await watch(INTRO, { at: 2, do: "pause" }, { at: 3, do: "play" }, { at: 5, do: "click", hotspot: "more" });
  await watch(LESSON);
  await first.stop("SIGKILL");
  await watch(INTRO, { at: 6, do: "seek", to: 3 }, { at: 12, do: "quit" });
  await watch(LESSON, { at: 5, do: "unlock", code: reel.code });
  await using second = await serve();
  await watch(INTRO, { at: 2, do: "seek", to: 10 });

  const headers = { authorization: `Bearer ${ADMIN_TOKEN}` };
  const get = async (path) => (await second.call("GET", `/v1/admin/${path}`, undefined, headers)).body;
  const intro = await get(`figures?reel=${reel.id}&title=${INTRO}`);
  deepEqual(intro.viewers, [3, 3, 2, 2, 2, 2, 2, 2, 2, 1, 2, 2]);
  deepEqual(intro.replays, [0, 0, 0, 1, 1, 1, 0, 0, 0, 0, 0, 0]);
  deepEqual(intro.peaks, [{ from: 3, to: 6, replays: 1 }]);
  const { span: _, ...counts } = intro.events;
  const none = { locked: 0, unlock: 0, error: 0 };
  deepEqual(counts, { start: 3, pause: 1, seek: 2, replay: 1, complete: 2, hotspot: 1, link: 1, quality: 3, ...none });
  deepEqual([...intro.hotspots, ...intro.links].map(({ label }) => label), ["more", "https://publisher.example/more"]);
  ok(Math.abs(intro.quality.frames - 280) <= 4, `${intro.quality.frames} frames`);
  const lesson = await get(`figures?reel=${reel.id}&title=${LESSON}`);
  deepEqual(lesson.viewers, [2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1]);
  deepEqual([lesson.funnel, lesson.events.unlock], [{ started: 2, previewed: 2, unlocked: 1, completed: 1 }, 1]);
  ok((await get("export?what=events")).every(({ profile, time }) => profile === null && time.endsWith(":00:00.000Z")));
  deepEqual(filesUnder(options.stateFolder).filter((name) => name.endsWith(".jsonl")), []);
});

Deno.test("without a yes, no event is stored or sent", async () => {
  using database = await freshDatabase("sqlite");
  await using server = await audienceServer(database, { project: { analytics: true } });
  const { folder } = database;
  const stateFolder = folder.file("state");
  // A yes from before, with events that wait.
  const journal = leaveJournal(stateFolder, server.reel);
  const values = { [`audience/${server.reel.id}`]: { analytics: true } };
  Deno.writeTextFileSync(`${stateFolder}/viewer.json`, JSON.stringify({ version: 1, values }));
  const before = filesUnder(stateFolder);
  const args = ["play", server.reel.path, ...HEADLESS, "--single-track", "--analytics", "no"];
  equal((await bioscope(args, { env: { BIOSCOPE_STATE: stateFolder } })).code, 0);
  deepEqual(filesUnder(stateFolder), before);
  // Nobody was asked; and a publisher who says no outweighs a viewer's yes.
  await view(server.reel, { ...only(INTRO), stateFolder: folder.file("unasked") });
  const silent = await packProject(folder, { ...PROJECT, server: server.url, analytics: false });
  await view(silent, { ...only(INTRO), analytics: "yes", stateFolder: folder.file("unasked") });
  deepEqual(filesUnder(folder.path).filter((name) => /jsonl|viewings/.test(name)), [basename(journal)]);
  deepEqual(server.logs.filter(({ event }) => event === "request"), []);

  await view(server.reel, { ...only(INTRO), stateFolder });
  const { events } = await server.figures(INTRO);
  deepEqual([events.start, events.error], [1, 1]);
  ok(server.logs.some(({ event }) => event === "request"));
});

Deno.test("a killed player's events go with the next run; my-data exports and erases them", async () => {
  using database = await freshDatabase("sqlite");
  await using server = await audienceServer(database);
  const { folder, flags } = database;
  const { path, id } = server.reel;
  const env = { BIOSCOPE_STATE: folder.file("state") };
  const args = ["play", path, "--renderer", "null", "--audio", "none", "--loop", "--analytics", "yes"];
  {
    await using _player = start([...BIOSCOPE, ...args], { env });
    const queue = folder.file("state/audience", id);
    const text = () => filesUnder(queue).map((name) => Deno.readTextFileSync(`${queue}/${name}`)).join();
    await until(() => Promise.try(text).then((all) => all.includes('"start"'), () => false), "the journal", 90);
  }
  await view(server.reel, { ...only(INTRO), analytics: "linked", answers: TEACHER, stateFolder: env.BIOSCOPE_STATE });
  const starts = (await server.exported("events")).filter(({ type }) => type === "start");
  const [{ profile }] = await server.exported("answers");
  deepEqual(new Set(starts.map((event) => event.profile)), new Set([null, profile]));
  equal(starts.length, 2);

  const events = JSON.parse((await bioscope(["admin", "export", "events", "--format", "json", ...flags])).stdout);
  const { onTheServer } = JSON.parse((await bioscope(["my-data", "export", path], { env })).stdout);
  deepEqual([onTheServer.events, onTheServer.answers[0].answers], [events, TEACHER]);
  match(
    (await bioscope(["my-data", "erase", path], { env })).stdout,
    new RegExp(`1 profile and ${events.length} events`),
  );
  deepEqual([await server.exported("events"), await server.exported("answers")], [[], []]);
  ok(!Deno.readTextFileSync(folder.file("state/viewer.json")).includes("teacher"));
});

Deno.test("playback goes on while the server has not answered", async () => {
  using database = await freshDatabase("sqlite");
  const [asked, released] = [Promise.withResolvers(), Promise.withResolvers()];
  await using stuck = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async () => {
    asked.resolve();
    await released.promise;
    return Response.json({ stored: 0 });
  });
  const reel = await packProject(database.folder, { ...PROJECT, server: `http://127.0.0.1:${stuck.addr.port}` });
  const stateFolder = database.folder.file("state");
  const journal = leaveJournal(stateFolder, reel);
  await using viewer = await support.startViewer(reel, { ...only(INTRO), analytics: "yes", stateFolder });
  await asked.promise;
  await until(() => viewer.seen("ended")[0], "the title's end");
  ok(exists(journal));
  released.resolve();
  equal((await viewer.done).outcome, "ended");
});

Deno.test("an online title's funnel counts a code only when the server has taken it", async () => {
  using database = await freshDatabase("sqlite");
  const titles = PROJECT.titles.with(1, { ...PROJECT.titles[1], access: "online", period: 2 });
  await using server = await audienceServer(database, { project: { titles }, paceSpeed: 1000 });
  const make = async (title) => await server.store.codes.make({ covers: [{ reel: server.reel.id, titles: [title] }] });
  const options = { ...only(LESSON), analytics: "yes", stateFolder: database.folder.file("state") };
  await view(server.reel, { ...options, codes: await make(LIVE) });
  await view(server.reel, { ...options, codes: await make(LESSON), script: [{ at: 7, do: "quit" }] });
  await view(server.reel, { ...options, script: [{ at: 6, do: "unlock", code: (await make(LESSON))[0] }] });
  deepEqual((await server.figures(LESSON)).funnel, { started: 3, previewed: 3, unlocked: 2, completed: 1 });
});

Deno.test("spans add up to exactly what was played, through any pauses and seeks", async () => {
  const step = fc.oneof(
    fc.record({ play: fc.integer({ min: 1, max: 60 }) }),
    fc.record({ seek: fc.nat(99) }),
    fc.constant({}),
  );
  await fc.assert(
    fc.property(fc.array(step, { maxLength: 20 }), (steps) => {
      const [events, played] = [[], []];
      const watching = new Watching(0, { durationSeconds: 999, unlocked: false }, [], (event) => events.push(event));
      let position = 0;
      const hear = (type, more) => watching.hear({ type, position, ...more });
      hear("playing");
      for (const { play = 0, seek } of steps) {
        for (let tick = 0; tick < play; tick++) {
          played.push(position);
          position += 0.25;
          if (tick < play - 1 || play % 2) hear("timeupdate");
        }
        if (seek === undefined) {
          if (play % 3 === 0) hear("pause");
          continue;
        }
        const from = position;
        position = seek;
        hear("seeking", { from });
        hear("seeked");
      }
      watching.stop(position);
      const ticks = ({ from, position }) => Array.from({ length: (position - from) * 4 }, (_, tick) => from + tick / 4);
      deepEqual(events.filter(({ type }) => type === "span").flatMap(ticks), played);
      equal(events.filter(({ type }) => type === "seek").length, steps.filter((one) => "seek" in one).length);
    }),
    runs(1000, 11),
  );
});
