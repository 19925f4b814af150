import assert from "node:assert/strict";
import { Reel } from "../../mod.ts";
import { Outbox } from "../../player/core/audience/outbox.ts";
import { folderQueue } from "../../player/desktop/host/journal.ts";
import { randomId } from "../../protocol/audience/messages.ts";
import { Identity, pack, readProject } from "../../publish/mod.ts";
import { setRewardTerms } from "../../server/audience/rewards.ts";
import { openSession, register } from "../support/licences.ts";
import { noiseWav, packed } from "../support/reels.ts";
import { ADMIN_TOKEN, testOn, testOnBoth, testServer } from "../support/server.ts";

const questionnaire = { questions: [{ id: "role", label: "Role", choices: ["cook", "guest"] }] };

/** Packs titles of noise, given as `{ name: seconds }`, and registers the reel. The title `bonus` is a reward. */
async function edition(server, folder, lengths, old) {
  const titles = Object.entries(lengths).map(([name, seconds]) => {
    noiseWav(folder.file(`${name}.wav`), seconds, 1000);
    return { file: `${name}.wav`, access: "online", hidden: name === "bonus" };
  });
  const rewards = "bonus" in lengths && { questionnaire, rules: [{ if: { role: "cook" }, unlock: "bonus" }] };
  const project = { name: "Bread", server: server.url, preview: 2, period: 2, analytics: true, titles, ...rewards };
  Deno.writeTextFileSync(folder.file("project.jsonc"), JSON.stringify(project));
  const reel = await packed(
    folder,
    await readProject(folder.file("project.jsonc")),
    old && { update: { reel: old.path } },
  );
  return { ...reel, ...await register(server.store, reel.data) };
}

const opened = async (server, code, { id }) => {
  const { body } = await server.call("POST", "/v1/licence/check", { code, reel: id, player: randomId() });
  return body.titles ?? body.error.code;
};

function watch(server, { id }, title, seconds, viewer) {
  const at = Date.now();
  const events = [{ type: "start", title, position: 0, at }, { type: "span", title, from: 0, position: seconds, at }];
  return server.call("POST", "/v1/audience/events", { reel: id, viewing: randomId(), viewer, first: 0, events });
}

testOnBoth("a code opens its titles in every edition, wherever they have moved", async (database) => {
  await using server = await testServer(database);
  const { codes } = server.store;
  const first = await edition(server, database.folder, { dough: 20, oven: 22, crust: 24 });
  const [whole] = await codes.make({ covers: [{ reel: first.id }], plays: 2 });
  const [oven] = await codes.make({ covers: [{ reel: first.id, titles: [2] }] });
  const [crust] = await codes.make({ covers: [{ reel: first.id, titles: [3] }] });
  await server.admin("POST", "/v1/admin/preview", { reel: first.id, titles: [2], seconds: 6 });
  const second = await edition(server, database.folder, { oven: 30, yeast: 26, dough: 20 }, first);
  const sibling = await edition(server, database.folder, { oven: 30, salt: 28, dough: 20 }, first);
  const [yeast] = await codes.make({ covers: [{ reel: second.id, titles: [2, 3] }] });

  const table = (code) => Promise.all([first, second, sibling].map((reel) => opened(server, code, reel)));
  assert.deepEqual(await table(whole), [[1, 2, 3], [1, 2, 3], [1, 2, 3]]);
  assert.deepEqual(await table(oven), [[2], [1], [1]]);
  assert.deepEqual(await table(crust), [[3], "code-not-for-title", "code-not-for-title"]);
  assert.deepEqual(await table(yeast), [[1], [2, 3], [3]]);
  assert.equal((await codes.list({ reel: sibling.id })).length, 4);
  const { body } = await server.call("POST", "/v1/licence/preview", { reel: second.id, title: 1, period: 0 });
  assert.equal(body.previewSeconds, 6);

  // Each edition has its own keys, and all draw on the same plays.
  for (const [reel, outcome] of [[first, "ok"], [second, "ok"], [sibling, "code-used-up"]]) {
    const session = await openSession(server, { code: whole, reel: reel.id });
    assert.equal(session.outcome, outcome);
    if (outcome !== "ok") break;
    assert.deepEqual(await session.key(5), reel.key(1, 5));
    await session.close();
  }
});

testOn(["sqlite"], "another publisher's reel gains nothing by claiming a series", async (database) => {
  await using server = await testServer(database);
  const ours = await edition(server, database.folder, { dough: 20 });
  const [identity, output] = [Identity.generate(), database.folder.file("theirs.reel")];
  await pack({ access: "online", titles: [{ file: database.folder.file("dough.wav") }] }, { identity, output });
  await using theirs = await Reel.open(output);
  await server.store.reels.add(Object.assign(theirs, { seriesId: ours.id, edition: 2 }), identity);
  const [code] = await server.store.codes.make({ covers: [{ reel: theirs.id }] });
  assert.equal(await opened(server, code, ours), "code-not-for-title");
  assert.equal((await server.store.reels.newest()).length, 2);
});

testOnBoth("the dashboard keeps one history, and a viewer is one viewer, over all editions", async (database) => {
  await using server = await testServer(database);
  const viewer = randomId();
  const answer = async ({ id }, revision, role, who = viewer) =>
    (await server.call("POST", "/v1/audience/answers", { reel: id, viewer: who, revision, answers: { role } })).body;
  const first = await edition(server, database.folder, { dough: 200, oven: 20, bonus: 4 });
  await setRewardTerms(server.store, await server.store.reels.require(first.id), { most: 1 });
  await watch(server, first, 1, 100, viewer);
  await watch(server, first, 2, 20);
  const reward = (await answer(first, 1, "cook")).codes;
  // The corrected title is so much longer that its curve has a point for every two seconds.
  const second = await edition(server, database.folder, { bonus: 4, yeast: 20, dough: 400 }, first);
  await watch(server, second, 3, 50);
  assert.deepEqual((await answer(second, 2, "cook")).codes, reward);
  assert.deepEqual(await opened(server, reward[0], second), [1]);
  assert.deepEqual((await answer(second, 1, "cook", randomId())).codes, []);
  await answer(first, 1, "guest");

  const figures = async ({ id }, title) =>
    (await server.admin("GET", `/v1/admin/figures?reel=${id}&title=${title}`)).body;
  const { funnel, watchedSeconds, viewers, binSeconds } = await figures(second, 3);
  assert.deepEqual([funnel.started, watchedSeconds, binSeconds], [2, 150, 2]);
  assert.deepEqual([0, 24, 25, 49, 50].map((bin) => viewers[bin]), [2, 2, 1, 1, 0]);
  assert.equal((await figures(first, 1)).funnel.started, 2);
  assert.equal((await figures(second, 2)).funnel.started, 0);
  const exported = async (what) => (await server.admin("GET", `/v1/admin/export?what=${what}&reel=${second.id}`)).body;
  assert.equal((await exported("events")).length, 6);
  assert.deepEqual((await exported("answers")).map(({ answers }) => answers.role), ["cook", "cook"]);

  const body = new URLSearchParams({ token: ADMIN_TOKEN });
  const login = await fetch(`${server.url}/dashboard/login`, { method: "POST", body, redirect: "manual" });
  await login.body?.cancel();
  const cookie = login.headers.get("set-cookie").split(";")[0];
  const page = (await server.call("GET", "/dashboard/", undefined, { cookie })).body;
  assert.deepEqual(page.match(/reel\?reel=\w+/g), [`reel?reel=${second.id}`]);

  const erased = await server.call("POST", "/v1/audience/erase", { reel: second.id, viewer });
  assert.deepEqual(erased.body, { answers: 1, events: 2 });
  assert.deepEqual((await figures(second, 3)).viewers.slice(24, 26), [1, 0]);
});

testOn(
  ["sqlite"],
  "events that waited count for the edition that was watched, whichever sends them",
  async (database) => {
    await using server = await testServer(database);
    const first = await edition(server, database.folder, { dough: 20 });
    const second = await edition(server, database.folder, { yeast: 20, dough: 20 }, first);
    const third = await edition(server, database.folder, { salt: 20, dough: 20 }, second);
    const queue = folderQueue(database.folder.file("queue"));
    const outbox = ({ id }, fetch) =>
      new Outbox({ server: server.url, reel: id, series: first.id, queue, fetch, warn: assert.fail });
    for (const reel of [first, second]) {
      const offline = outbox(reel, () => Promise.reject(new TypeError("offline")));
      offline.add({ type: "start", title: 1, position: 0, at: Date.now() });
      await offline.close();
    }
    const online = outbox(third);
    await online.flush();
    await online.close();
    const { body } = await server.admin("GET", `/v1/admin/export?what=events&reel=${third.id}`);
    assert.deepEqual(body.map(({ reel }) => reel).sort(), [first.id, second.id].sort());
  },
);
