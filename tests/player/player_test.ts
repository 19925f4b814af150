import assert from "node:assert/strict";
import { array, assert as check, asyncProperty, constantFrom, nat, tuple } from "fast-check";
import { BioscopeError, RealClock } from "../../mod.ts";
import { assertNear, smallClip, troubledSource } from "../support/playback.ts";
import { mustRun, ROOT, until } from "../support/run.ts";
import { MemoryDisplay, runPlayer, studio } from "./support.ts";
import { runs } from "../support/fuzz.ts";

const clip = await smallClip({ seconds: 1 });
const titles = (count, input = clip) =>
  Array.from({ length: count }, (_, index) => ({ name: `Title ${index + 1}`, input }));

Deno.test("titles follow one another with no gap, no blank picture, and the same volume", async () => {
  const display = new MemoryDisplay();
  let cleared = 0;
  display.clearPicture = () => cleared++;
  await using run = await runPlayer(titles(3), { display, before: (player) => player.volume = 0.4 });
  const volumes = [];
  run.player.onEvent(({ type }) => type === "playing" && volumes.push(run.player.playback.volume));
  const { report } = await run.result;
  assert.deepEqual([report.outcome, report.video.presented, cleared, volumes], ["ended", 90, 0, [0.4, 0.4, 0.4]]);
  const gaps = run.frames.slice(1).map(({ at }, index) => at - run.frames[index].at);
  assert.ok(Math.max(...gaps) < 2 / 30, `the longest gap is ${Math.max(...gaps)} s`);
  assert.deepEqual(run.of("trackchange").map(({ track }) => track), [2, 3]);
});

Deno.test("in real time the next title is opened while the one before plays", async () => {
  let openedDuring;
  const second = troubledSource(clip, () => void (openedDuring ??= run.player.track));
  await using run = await runPlayer([...titles(1), { name: "Two", input: second }], {
    playback: { clock: new RealClock(), playbackRate: 2 },
  });
  assert.deepEqual([(await run.result).report.outcome, openedDuring], ["ended", 1]);
});

Deno.test("in real time the controls are loaded between the first frame and the start of the clock", async () => {
  await import("../../player/desktop/view/view.ts");
  await import("../../player/core/subtitles/tracks.ts");
  const display = new MemoryDisplay();
  const order = [];
  await using run = await runPlayer(titles(1), {
    display,
    playback: { clock: new RealClock(), onFrame: () => order.push("frame") === 1 && display.press("m") },
    before: (player) => player.onEvent(({ type }) => /^(volumechange|playing)$/.test(type) && order.push(type)),
  });
  await run.next("playing");
  assert.deepEqual(order.slice(0, 3), ["frame", "volumechange", "playing"]);
});

Deno.test("a hidden title plays only when it is asked for, and a single track ends the run", async () => {
  const entries = titles(3).map((entry, index) => ({ ...entry, hidden: index === 1 }));
  for (const [options, tracks] of [[{}, [1, 3]], [{ track: 2 }, [2, 3]], [{ singleTrack: true }, [1]]]) {
    await using run = await runPlayer(entries, options);
    await run.result;
    assert.deepEqual([...new Set(run.frames.map(({ track }) => track))], tracks);
  }
});

Deno.test("a player that is held open stays at the end until it is let go", async () => {
  let hold;
  await using run = await runPlayer(titles(1), { before: (player) => hold = player.holdOpen() });
  await run.next("ended");
  assert.equal(run.player.state, "ended");
  await run.player.play();
  await run.next("ended");
  hold[Symbol.dispose]();
  assert.equal((await run.result).report.video.presented, 60);
});

Deno.test("a pulled medium pauses with a message, and every frame plays once it is back", async () => {
  const long = await smallClip({ seconds: 12, width: 160, height: 96 });
  let [pulled, tries] = [false, 0];
  const medium = troubledSource(long, () => {
    if (pulled && ++tries) throw new BioscopeError("input", "unreadable", "disc cannot be read: I/O error");
  });
  const display = new MemoryDisplay();
  let shown = "";
  await using run = await runPlayer([{ name: "Disc", input: medium }], {
    display,
    playback: { bufferSeconds: 1 },
    before: (player) =>
      player.onEvent(({ type }) => {
        if (type === "playing" && tries === 0) pulled = true;
        if (type !== "interrupted") return;
        player.clock.setTimer(player.clock.now() + 5, () => [pulled, shown] = [false, display.text]);
      }),
  });
  const { report } = await run.result;
  assert.match(shown, /Put it back/);
  assert.deepEqual([report.outcome, report.video.presented], ["ended", 360]);
  assert.deepEqual(["interrupted", "resumed", "error"].map((type) => run.of(type).length), [1, 1, 0]);
});

Deno.test("a damaged reel is told in a viewer's words, and the run fails", async () => {
  await using place = await studio();
  await place.pack({ titles: ["clip.mp4"] });
  const bytes = Deno.readFileSync(place.file("a.reel"));
  bytes[bytes.length >> 1] ^= 1;
  const display = new MemoryDisplay();
  await using run = await runPlayer(await place.open(bytes), { display, errorSeconds: Infinity });
  await run.next("screen", { id: "error" });
  assert.match(display.text, /This copy is damaged/);
  display.press("Enter");
  const { report, error } = await run.result;
  assert.deepEqual([report.outcome, error.kind], ["failed", "damaged"]);
});

Deno.test("with the classic keys, Left and Right change the title, and seek when there is only one or with Shift", async () => {
  const long = await smallClip({ seconds: 12, width: 160, height: 96 });
  for (
    const [count, key, track, seconds] of [[1, "ArrowRight", 1, 5], [2, "Shift+ArrowRight", 1, 5], [
      2,
      "ArrowRight",
      2,
      0,
    ]]
  ) {
    const display = new MemoryDisplay();
    await using run = await runPlayer(titles(count, long), { display, keymap: "classic", paused: true });
    display.press(key);
    assert.equal(run.player.track, track);
    assertNear(run.player.currentTime, seconds, 0.001);
  }
});

Deno.test("the quality notice comes once, and only when frames are dropped", async () => {
  const long = await smallClip({ seconds: 12, width: 160, height: 96 });
  for (const [cost, notices] of [[0, 0], [0.05, 1]]) {
    const playback = { decodeCostSeconds: () => cost };
    await using run = await runPlayer(titles(1, long), { display: new MemoryDisplay(), quality: true, playback });
    await run.result;
    assert.equal(run.of("screen").filter(({ id }) => id === "quality").length, notices);
  }
});

Deno.test("any keys, clicks and sizes leave a player that closes cleanly", async () => {
  await using place = await studio({ "a.srt": "1\n00:00:00,000 --> 00:00:03,000\nHello\n" });
  const hotspots = [{ region: { x: 0, y: 0, width: 0.5, height: 0.5 }, actions: [{ do: "title", to: 2 }] }];
  await place.pack({
    titles: [{ file: "clip.mp4", subtitles: "a.srt", hotspots }, {
      file: "clip.mp4",
      name: "B",
      access: "code",
      preview: 1,
    }],
  });
  const keys = [
    " ",
    "Tab",
    "Enter",
    "ArrowLeft",
    "ArrowRight",
    "Shift+ArrowRight",
    "ArrowDown",
    ",",
    ".",
    "]",
    "c",
    "k",
    "5",
    "Shift+N",
    "t",
    "i",
    "?",
  ];
  const step = tuple(constantFrom(...keys, "click", "size", "wait", "wait"), nat(80), nat(48));
  await check(
    asyncProperty(array(step, { minLength: 25, maxLength: 40 }), async (steps) => {
      const display = new MemoryDisplay();
      await using run = await runPlayer(await place.open(), { display, paused: true });
      for (const [what, x, y] of steps) {
        if (what === "click") display.click({ x, y });
        else if (what === "size") display.setSize({ width: x + 1, height: y + 1 });
        else if (what === "wait") await new Promise((resolve) => setTimeout(resolve, x % 8));
        else display.press(what);
      }
      await until(() => run.player.state !== "opening", "a title");
      run.player.quit();
      assert.equal((await run.result).error, undefined);
      assert.deepEqual([run.of("warning"), display.layers.size], [[], 0]);
    }),
    runs(25, 8),
  );
});

Deno.test("the play command loads no overlay, fonts or schemas until it needs them", async () => {
  const { stdout } = await mustRun([Deno.execPath(), "info", "--json", "cli/commands/play.ts"], { cwd: ROOT });
  const { modules, roots } = JSON.parse(stdout);
  const loaded = new Set(roots);
  for (const specifier of loaded) {
    const { dependencies = [] } = modules.find((module) => module.specifier === specifier) ?? {};
    for (const { code, isDynamic } of dependencies) if (code && !isDynamic) loaded.add(code.specifier);
  }
  assert.ok([...loaded].some((name) => name.endsWith("player/core/player.ts")));
  assert.deepEqual(
    [...loaded].filter((name) => /zod|resvg|qrcode|\/(view|draw|forms|subtitles|screens|sdl)\//.test(name)),
    [],
  );
});
