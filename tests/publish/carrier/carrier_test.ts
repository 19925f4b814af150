// One carrier serves all the steps, as a build copies some hundred megabytes.
import assert from "node:assert/strict";
import { join } from "node:path";
import { pack } from "../../../publish/mod.ts";
import {
  assertNoSecrets,
  assertPlaysAnywhere,
  bareComputer,
  filesUnder,
  flipped,
  HEADLESS,
  MEDIUM,
  namesIn,
  publisher,
  removed,
  SANDBOX_PACKAGES,
  untilClipShows,
} from "../../support/carriers.ts";
import { startDisplay } from "../../support/display.ts";
import { ffmpeg, hashesIn } from "../../support/ffmpeg.ts";
import { bioscope, run, start, until } from "../../support/run.ts";
import { exists, testWith } from "../../support/system.ts";
import { childOf } from "../../support/processes.ts";

const eventsIn = (path) =>
  exists(path) ? Deno.readTextFileSync(path).split("\n").slice(0, -1).map((line) => JSON.parse(line)) : [];

/** Whether light marks stand in the upper part of a dark window, above where the bar would be. */
const hasWords = ({ data }) => data.subarray(0, data.length * 0.7).filter((value) => value > 180).length > 600;

testWith([...SANDBOX_PACKAGES, "openbox"], "a folder carrier", async (t) => {
  using made = await publisher();
  await using display = await startDisplay({ width: 640, height: 480, windowManager: true });
  const stick = made.file("a stick, côté A");
  const on = (path) => join(stick, path);
  const play = (...args) => run([on("play.sh"), ...HEADLESS, ...args]);
  const contact = "Example Films, source@example.com";
  Deno.mkdirSync(stick);
  const built = await bioscope([
    "carrier",
    made.reel,
    "-o",
    stick,
    "--identity",
    made.key,
    "--source-contact",
    contact,
  ]);
  assert.equal(built.code, 0, built.stderr);

  await t.step("holds the reel, the page that it names, notices and a read-me, and their sizes are told", () => {
    assert.deepEqual(namesIn(stick), ["README.txt", "lesson.reel", "licences", "pages", "play.sh", "player"]);
    assert.equal(Deno.readTextFileSync(on("pages/après.html")), made.page);
    assert.match(Deno.readTextFileSync(on("licences/GPL-3.0.txt")), /GNU GENERAL PUBLIC LICENSE\s+Version 3/);
    assert.match(Deno.readTextFileSync(on("licences/NOTICES.txt")), /OFFER[^]*source@example.com[^]*--enable-libx264/);
    assert.match(Deno.readTextFileSync(on("licences/THIRD-PARTY.txt")), /Deno [^]*node-av [^]*libsdl2 /);
    const bytes = filesUnder(stick).reduce((sum, path) => sum + Deno.statSync(path).size, 0);
    assert.match(
      built.stdout,
      new RegExp(`Reels[^]*Runtime[^]*Decoder[^]*SDL2[^]*Total +${Math.round(bytes / 1e6)} MB`),
    );
    assert(!namesIn(made.path).some((name) => name.startsWith(".")), "a draft is left");
  });

  await t.step(
    "plays on a computer with nothing installed, and leaves nothing there",
    () => assertPlaysAnywhere(made, stick, "play.sh", display),
  );

  await t.step("holds no secret but the player's key", () => assertNoSecrets(made, filesUnder(stick)));

  await t.step("on a desktop starts full screen, with the system's SDL2, and leaves nothing", async () => {
    const [home, temporary] = [made.file("home"), made.file("tmp")];
    [home, temporary].forEach((folder) => Deno.mkdirSync(folder));
    const env = { ...display.env, HOME: home, TMPDIR: temporary, PATH: Deno.env.get("PATH") };
    await using player = start([on("play.sh"), "--loop"], { env, clearEnv: true });
    const window = await display.window("clip");
    await until(async () => (await window.rect()).width === 640, "full screen");
    await untilClipShows(window);
    const maps = Deno.readTextFileSync(`/proc/${await childOf(player.pid)}/maps`);
    assert(/\/usr\/lib\S*libSDL2/.test(maps) && !maps.includes("player/lib/"));
    player.kill("SIGTERM");
    assert.equal((await player.result).code, 0);
    assert.deepEqual([home, temporary].flatMap(namesIn), []);
  });

  await t.step("starts through a link and from a project's folder, and keeps relative paths", async () => {
    const cwd = made.file("project");
    Deno.mkdirSync(cwd);
    for (const name of ["deno.json", "package.json"]) Deno.writeTextFileSync(join(cwd, name), "{ broken");
    Deno.symlinkSync(on("play.sh"), join(cwd, "link"));
    const { code, stderr } = await run(["sh", "link", ...HEADLESS, "--framemd5", "frames"], { cwd });
    assert.deepEqual([code, stderr], [0, ""]);
    assert.equal(hashesIn(Deno.readTextFileSync(join(cwd, "frames"))).length, made.hashes.length);
    assert.deepEqual(namesIn(cwd), ["deno.json", "frames", "link", "package.json"]);
  });

  await t.step("refuses another publisher's reel and plain media, however they are offered", async () => {
    using _own = removed(on("lesson.reel"));
    Deno.copyFileSync(made.foreign, on("lesson.reel"));
    const theirs = JSON.parse((await bioscope(["probe", made.foreign, "--json"])).stdout).reel.publisher;
    for (const args of [[], [made.foreign, "--publisher", theirs], [made.clip]]) {
      const { code, stdout } = await play(...args, "--report", "-");
      const { error, video } = JSON.parse(stdout);
      assert.deepEqual([code, error.code, video.presented], [4, "wrong-publisher", 0]);
    }
  });

  await t.step("finds a changed bit in each of its own files, and a missing one", async () => {
    for (const path of ["start.js", "bioscope.js", "decoder.node", "deno", "lib/libSDL2-2.0.so.0"]) {
      using _damage = flipped(on(`player/${path}`), -9);
      const { code, stderr } = await play();
      assert.equal(code, 4, path);
      assert.match(stderr, /^[^\n]*damaged[^\n]*again[^\n]*\n$/);
    }
    for (const path of ["deno", "decoder.node"]) {
      using _gone = removed(on(`player/${path}`));
      assert.equal((await play()).code, 4, path);
    }
    using _unloadable = flipped(on("player/decoder.node"), 1);
    assert.match((await play()).stderr, /^The player is damaged: its file player\/decoder.node/);
  });

  await t.step("tells of a damaged reel, and of a damaged player, in a dialog", async () => {
    for (const path of ["lesson.reel", "player/bioscope.js"]) {
      using _damage = flipped(on(path), 300);
      await until(() => !hasWords(display.screenshot()), "an empty screen");
      // SDL's dialog is a process of its own, which must not hold the pipes. xdotool cannot read its title.
      await using player = start(["sh", "-c", 'exec "$0" >/dev/null 2>&1', on("play.sh")], { env: display.env });
      const window = path === "lesson.reel" ? await display.window("Bioscope") : display;
      await until(async () => hasWords(await window.screenshot()), "the dialog");
      let result;
      player.result.then((ended) => result = ended);
      await until(async () => result ?? void await display.xdotool("key", "Return"), "the dialog to close");
      assert.equal(result.code, 4);
    }
  });

  await t.step("pauses while its medium is away, says so, and goes on", async () => {
    const [long, reel, events] = [made.file("long.mkv"), on("long.reel"), made.file("events")];
    await ffmpeg("-f lavfi -i color=black:160x120:10:24", "-c:v rawvideo -pix_fmt yuv420p", [long]);
    await pack({ titles: [{ file: long }] }, { output: reel, identity: made.identity });
    Deno.writeTextFileSync(made.file("pause.json"), '[{ "at": 0.1, "do": "pause" }]');
    const flags = ["--speed", 4, "--size", "480x360", "--no-splash", "--no-end", "--audio", "none", "--events", events];
    await using player = start([on("play.sh"), reel, ...flags, "--script", made.file("pause.json")], {
      env: display.env,
    });
    const seen = (type) => until(() => eventsIn(events).find((event) => event.type === type), type);
    const window = await display.window("long");
    await seen("pause");
    await until(async () => (await window.screenshot()).data.filter((value) => value > 180).length > 600, "the bar");
    // Every path fails, and so does the file that is open.
    const bytes = Deno.readFileSync(reel);
    Deno.truncateSync(reel);
    {
      using _pulled = removed(stick);
      await window.key("space");
      assert.match((await seen("interrupted")).message, /Put it back/);
      await until(async () => hasWords(await window.screenshot()), "the message");
      Deno.writeFileSync(`${stick}.away/long.reel`, bytes);
    }
    await seen("resumed");
    const { code, stderr } = await player.result;
    assert.equal(code, 0, stderr);
    assert.equal(eventsIn(events).filter(({ type }) => type === "warning").length, 0);
    assert.equal(Math.round((await seen("ended")).position), 24);
  });

  await t.step("plays when its files have lost their permission bits", async () => {
    Deno.chmodSync(on("player/deno"), 0o644);
    const { code, stderr } = await play();
    Deno.chmodSync(on("player/deno"), 0o755);
    assert.deepEqual([code, stderr], [0, ""]);
  });

  await t.step("says what to do on a medium that is mounted noexec", async () => {
    const script = 'mount --bind "$0" "$0" && mount -o remount,bind,noexec "$0" && exec sh "$0/play.sh" --window';
    const { code, stderr } = await run(["unshare", "--map-root-user", "--mount", "sh", "-c", script, stick]);
    assert.equal(code, 6, stderr);
    assert.match(stderr, /without permission to execute.*Copy everything in .*côté A to a folder on this computer/);
  });

  await t.step("says what to do on a system that is too old", async () => {
    using computer = await bareComputer(stick);
    Deno.writeTextFileSync(computer.out("getconf"), "#!/bin/sh\necho glibc 2.17\n", { mode: 0o755 });
    const { code, stderr } = await computer.start([`${MEDIUM}/play.sh`], { more: ["--setenv", "PATH", "/out:/bin"] })
      .result;
    assert.equal(code, 6);
    assert.match(stderr, /too old.*has glibc 2.17, and needs glibc 2.2\d or later. Update/);
  });
});
