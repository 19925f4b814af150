// Anyone can sign a reel that bears another publisher's id. It must get nothing of what the viewer stored for theirs.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { Reel } from "../../../../mod.ts";
import { signedHeader } from "../../../../engine/reel/header.ts";
import { ViewerData } from "../../../../player/core/audience/viewer-data.ts";
import { SeriesState } from "../../../../player/core/series-state.ts";
import { ViewerState } from "../../../../player/desktop/host/viewer-state.ts";
import { Identity } from "../../../../publish/mod.ts";
import { readReel } from "../../../engine/reel/plain-reader.ts";
import { onlineServer } from "../../../support/online.ts";
import { tempFolder } from "../../../support/run.ts";
import { testOn } from "../../../support/server.ts";
import { entriesOf, MemoryDisplay, runPlayer } from "../../support.ts";

/** A copy of a reel under another signature, and its server, which notes what it is sent and passes it on. */
function impostorOf(data) {
  const bodies = [];
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    bodies.push(await request.text());
    const { method, headers, url } = request;
    return await fetch(manifest.server + new URL(url).pathname, { method, headers, body: bodies.at(-1) });
  });
  const { manifest, bodyAt } = readReel(data);
  const bytes = Buffer.from(JSON.stringify({ ...manifest, server: `http://127.0.0.1:${server.addr.port}` }));
  const body = data.subarray(bodyAt);
  const header = signedHeader(Identity.generate().signingKey, bytes, body.length);
  const got = (code) => bodies.join().replaceAll("-", "").includes(code.replaceAll("-", ""));
  return { data: Buffer.concat([header, bytes, body]), got, [Symbol.asyncDispose]: () => server.shutdown() };
}

async function viewer({ data }, stateFolder, options) {
  return await runPlayer(entriesOf(await Reel.open(data)), { stateFolder, ...options });
}

async function outcomeOf(reel, stateFolder, options) {
  await using run = await viewer(reel, stateFolder, options);
  return (await run.result).report.outcome;
}

const atWindow = (reel, stateFolder) => viewer(reel, stateFolder, { display: new MemoryDisplay(), paused: true });

testOn(["sqlite"], "a reel with another publisher's id gets neither their codes nor their place", async (database) => {
  await using server = await onlineServer(database, { plan: { titles: 3 } });
  await using impostor = impostorOf(server.reel.data);
  const code = await server.code({ covers: [{ reel: server.reel.id, titles: [1, 3] }] });
  const state = database.folder.file("state");
  {
    await using first = await atWindow(server.reel, state);
    await first.player.unlock(code, { remember: true });
    await first.player.goTo(3, 6);
  }
  assert.equal(await outcomeOf(impostor, state), "locked");
  {
    await using foreign = await viewer(impostor, state, { display: new MemoryDisplay() });
    assert.equal((await foreign.next("screen")).id, "unlock");
  }
  assert(!impostor.got(code));
  await outcomeOf(impostor, state, { codes: [code] });
  assert(impostor.got(code), "a code that it is given does reach its server");

  await using again = await viewer(server.reel, state, { display: new MemoryDisplay() });
  assert.equal((await again.next("screen")).id, "resume");
  assert.deepEqual([1, 2, 3].map((track) => again.player.isLocked(track)), [false, true, false]);
}, ["ffmpeg"]);

testOn(
  ["sqlite"],
  "a code that the first release stored stays with the first reel that is opened",
  async (database) => {
    await using server = await onlineServer(database);
    await using impostor = impostorOf(server.reel.data);
    const [code, state] = [await server.code(), database.folder.file("state")];
    new ViewerState(state, assert.fail).set(`codes/${server.reel.id}`, [code]);
    const outcomes = [];
    for (const reel of [server.reel, impostor, server.reel]) outcomes.push(await outcomeOf(reel, state));
    assert.deepEqual(outcomes, ["ended", "locked", "ended"]);
    assert(!impostor.got(code));
    assert.deepEqual(new ViewerState(state, assert.fail).get(`codes/${server.reel.id}`), [code]);
  },
  ["ffmpeg"],
);

Deno.test("two publishers with one id keep apart: in one run, in two at once, and after one is forgotten", () => {
  using folder = tempFolder();
  const [ours, theirs] = ["a", "b"].map((digit) => ({ seriesId: "1".repeat(32), publisher: digit.repeat(64) }));
  const store = () => new ViewerState(folder.path, assert.fail);
  const shared = store();
  assert.notEqual(new SeriesState(shared, ours).name, new SeriesState(shared, theirs).name);

  const [one, other] = [ours, theirs].map((series) => new SeriesState(store(), series));
  one.set("codes", ["ours"]);
  other.set("codes", ["theirs"]);
  const codes = () => [ours, theirs].map((series) => new SeriesState(store(), series).get("codes"));
  assert.deepEqual(codes(), [["ours"], ["theirs"]]);
  one.set("codes", undefined);
  assert.deepEqual(codes(), [undefined, ["theirs"]]);
  other.set("codes", undefined);
  assert.deepEqual(JSON.parse(Deno.readTextFileSync(folder.file("viewer.json"))).values, {});

  const secret = new ViewerData(ours, store()).secret();
  assert.deepEqual([theirs, ours].map((series) => new ViewerData(series, store()).choices.viewer), [undefined, secret]);
});
