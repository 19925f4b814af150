// Pack, sell, watch half, correct a video, add a title, update: the same code goes on from the same place.
import assert from "node:assert/strict";
import { join } from "node:path";
import { frameMd5, Reel } from "../mod.ts";
import { makeCarrier } from "../publish/carrier/carrier.ts";
import { Identity, pack, readProject } from "../publish/mod.ts";
import { entriesOf, MemoryDisplay, runPlayer } from "./player/support.ts";
import { firstRelease, HAS_FIRST_RELEASE } from "./support/first-release.ts";
import { ffmpegClip, fixture, identity, packed, played } from "./support/reels.ts";
import { ROOT, until } from "./support/run.ts";
import { testOn, testServer } from "./support/server.ts";
import { skipShared } from "./support/shared.ts";
import { colourClip, launch, visit } from "./support/web.ts";

const ACCESSES = ["code", "online"];
const HALF_SECONDS = 6;

async function register(server, path, owner = identity) {
  await using reel = await Reel.open(path);
  await server.store.reels.add(reel, owner);
}

/** Packs two titles, and sells a code. `update` corrects the second, and puts a new title before it. */
async function course(server, folder, access, [lesson, corrected]) {
  const titles = ["Flour", "Dough"].map((name) => ({ name, file: lesson }));
  const first = await packed(folder, { access, server: server.url, previewSeconds: 2, periodSeconds: 2, titles });
  await register(server, first.path);
  const code = first.code ?? (await server.store.codes.make({ covers: [{ reel: first.id }] }))[0];
  const update = async () => {
    const next = [titles[0], { name: "Yeast", file: lesson }, { name: "Dough", file: corrected }];
    const second = await packed(folder, { titles: next }, { update: { reel: first.path } });
    await register(server, second.path);
    return second;
  };
  return { first, code, update };
}

/** A viewer at a desktop player. */
async function desktop(path, stateFolder, paused) {
  const reel = await Reel.open(path);
  const [display, md5s] = [new MemoryDisplay(), []];
  const playback = { bitexact: true, skipWhenLate: false, onFrame: (frame) => md5s.push(frameMd5(frame)) };
  const run = await runPlayer(entriesOf(reel), { display, stateFolder, paused, playback });
  const dispose = () => run[Symbol.asyncDispose]().then(() => reel[Symbol.asyncDispose]());
  return { ...run, display, md5s, [Symbol.asyncDispose]: dispose };
}

/** Takes the offer to go on, types no code, and must see the rest of a file in a track. */
async function goesOn(path, stateFolder, { name, track, seconds, file }) {
  await using viewer = await desktop(path, stateFolder);
  await until(() => viewer.display.text.includes(`You stopped “${name}”`), "the offer to go on");
  viewer.display.press("Enter");
  await viewer.next("loadedmetadata", { track, position: seconds });
  const ended = await viewer.next("ended");
  const rest = (await played(file)).frames.filter((frame) => frame.seconds >= seconds).map(({ md5 }) => md5);
  assert(viewer.md5s.join().includes(rest.join()) && viewer.md5s.length < rest.length + 40);
  assert(!viewer.events.slice(0, viewer.events.indexOf(ended)).some(({ type }) => type === "locked"));
}

const clips = (folder) =>
  Promise.all(
    ["64x48", "48x48"].map((size) => ffmpegClip(folder.file(`${size}.mp4`), 12, "-c:v mpeg4 -g 10 -c:a aac", { size })),
  );

testOn(["sqlite"], "on the desktop, a viewer goes on in the next edition", async (database) => {
  await using server = await testServer(database, { paceSpeed: 1000 });
  const { folder } = database;
  const files = await clips(folder);
  for (const access of ACCESSES) {
    const { first, code, update } = await course(server, folder, access, files);
    const state = folder.file(`state-${access}`);
    {
      await using viewer = await desktop(first.path, state, true);
      await viewer.player.unlock(code, { remember: true });
      await viewer.player.goTo(2, HALF_SECONDS);
    }
    Deno.mkdirSync(`${state}-copy`);
    Deno.copyFileSync(join(state, "viewer.json"), join(`${state}-copy`, "viewer.json"));
    const place = { name: "Dough", seconds: HALF_SECONDS };
    await goesOn((await update()).path, state, { ...place, track: 3, file: files[1] });
    await goesOn(first.path, `${state}-copy`, { ...place, track: 2, file: files[0] });
  }
}, ["ffmpeg"]);

testOn(["sqlite"], "on the web, a viewer goes on in the next edition", async (database) => {
  await using server = await testServer(database, { paceSpeed: 1000 });
  await using browser = await launch("chromium");
  const { folder } = database;
  // The corrected video shows each colour two seconds sooner.
  const files = await Promise.all([
    colourClip(folder.file("lesson.mp4")),
    colourClip(folder.file("corrected.mp4"), { seconds: 14, options: "-ss 2" }),
  ]);
  await Promise.all(ACCESSES.map(async (access) => {
    const { first, code, update } = await course(server, folder, access, files);
    const carry = async ({ path }) => {
      const [player, output] = [{ identity, reels: [path], add: [] }, `${path}.web`];
      await makeCarrier({ player, output, web: true, systems: [], onNotice() {}, onProgress() {} });
      return `file://${output}/index.html`;
    };
    await using before = await visit(browser, await carry(first));
    await before.start();
    await before.enterCode(code);
    await before.event("unlocked");
    await before.page.keyboard.press("t");
    await before.button(/Dough/).click();
    await before.event("loadedmetadata", 2);
    await before.call("pause");
    await before.seek(HALF_SECONDS + 0.5);
    await before.page.close({ runBeforeUnload: true });

    const after = await visit(browser, await carry(await update()), { context: before.context });
    await after.start();
    await after.dialog.getByText("You stopped “Dough” at 0:06").waitFor();
    await after.button("Go on from there").click();
    const opened = async () => (await after.seen("loadedmetadata")).find(({ track }) => track === 3);
    assert.equal((await until(opened, "the third title")).position, HALF_SECONDS + 0.5);
    await after.call("pause");
    await after.seek(HALF_SECONDS + 2.5);
    assert.equal(await after.secondShown(), HALF_SECONDS + 4);
    assert.deepEqual([await after.seen("locked"), after.problems], [[], []]);
  }));
}, ["ffmpeg", "chromium"]);

testOn(["sqlite"], "what the first release stored goes on in an edition of its reel", async (database) => {
  const { folder } = database;
  const stored = (name) => join(ROOT, "tests/fixtures", name);
  Deno.mkdirSync(database.options.data);
  Deno.copyFileSync(stored("server-v1/bioscope.db"), join(database.options.data, "bioscope.db"));
  await using server = await testServer(database, { paceSpeed: 1000 });
  const owner = await Identity.load(fixture("identity.json"));
  await register(server, fixture("sample.reel"), owner);
  await using old = await Reel.open(fixture("sample.reel"));
  const [online] = await server.store.codes.make({ covers: [{ reel: old.id, titles: [4] }] });

  const [file] = await clips(folder);
  const { titles } = await readProject(fixture("project.jsonc"));
  const next = [{ name: "New", file, access: "open" }, { ...titles[3], file }, { ...titles[2], file }];
  const [output, update] = [folder.file("next.reel"), {
    reel: fixture("sample.reel"),
    codeFiles: [fixture("code.txt")],
  }];
  await pack({ server: server.url, titles: next }, { output, identity: owner, update });
  await register(server, output, owner);

  const offline = Deno.readTextFileSync(fixture("code.txt")).trim();
  for (const [name, code, title, track] of [["Code", offline, 3, 3], ["Online", online, 4, 2]]) {
    const state = JSON.parse(Deno.readTextFileSync(stored("viewer-state-v1/viewer.json")));
    state.values = {
      [`codes/${old.id}`]: [code],
      places: [{ ...state.values.places[0], key: old.id, title, seconds: 3 }],
    };
    Deno.mkdirSync(folder.file(name));
    Deno.writeTextFileSync(folder.file(name, "viewer.json"), JSON.stringify(state));
    await goesOn(output, folder.file(name), { name, track, seconds: 3, file });
  }
}, ["ffmpeg"]);

if (HAS_FIRST_RELEASE) {
  testOn(["sqlite"], "the first release's player and codes go on with today's server", async (database) => {
    const { folder } = database;
    const [release, [lesson, corrected]] = await Promise.all([firstRelease(folder.file("release")), clips(folder)]);
    const env = { BIOSCOPE_IDENTITY: fixture("identity.json"), BIOSCOPE_STATE: folder.file("state") };
    const old = (...args) => release("cli/main.ts", args, { cwd: folder.path, env });
    const port = await Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => new Response());
    await port.shutdown();
    const url = `http://127.0.0.1:${port.addr.port}`;
    await old("pack", lesson, "-o", "1.reel", "--access", "online", "--server", url, "--period", "2", "--preview", "2");
    await old("admin", "add", "1.reel", ...database.flags);
    await old("admin", "codes", "1.reel", "--count", "1", "--plays", "5", "-o", "code.txt", ...database.flags);

    await using server = await testServer(database, { port: port.addr.port, paceSpeed: 1000 });
    const owner = await Identity.load(fixture("identity.json"));
    const titles = [{ file: fixture("clip.mp4") }, { file: corrected, was: "64x48" }];
    await pack({ titles }, { output: folder.file("2.reel"), identity: owner, update: { reel: folder.file("1.reel") } });
    await register(server, folder.file("2.reel"), owner);
    env.BIOSCOPE_IDENTITY = "";
    const play = async (reel) => {
      const headless = ["--renderer", "null", "--audio", "null", "--clock", "virtual", "--report", "-"];
      const { stdout, stderr } = await old("play", reel, "--code-file", "code.txt", ...headless);
      const { outcome, error, video } = JSON.parse(stdout || assert.fail(stderr));
      return error?.code ?? [outcome, video.presented];
    };
    assert.deepEqual([await play("1.reel"), await play("2.reel")], [["ended", 120], ["ended", 136]]);
    assert.equal((await server.store.codes.list())[0].playsUsed, 3);
    assert.equal(await play(join(ROOT, "tests/fixtures/reel-v2/sample.reel")), "reel-version");
  }, ["ffmpeg"]);
} else skipShared("the first release's player and codes go on with today's server", "git and the history");
