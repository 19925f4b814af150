import assert from "node:assert/strict";
import { carriedFiles } from "../../../protocol/sections/carried.ts";
import { hotspotsOf, MAX_HOTSPOTS } from "../../../protocol/sections/hotspots.ts";
import { regionAt } from "../../../player/core/hotspots/regions.ts";
import { ffmpeg } from "../../support/ffmpeg.ts";
import { assertNear, RecordingAudio, smallClip } from "../../support/playback.ts";
import { until } from "../../support/run.ts";
import { exists, testWith } from "../../support/system.ts";
import { MemoryDisplay, runPlayer, studio } from "../support.ts";

const CORNER = { x: 0, y: 0, width: "25%", height: 0.25 };
const titled = (...hotspots) => ({
  titles: [{ file: "clip.mp4", hotspots }, { file: "clip.mp4", id: "bonus", hidden: true, access: "open" }],
});

Deno.test("a moving hot-spot goes evenly along its path, and rests at its ends", () => {
  const path = [{ at: 2, x: 0, y: 0, width: 0.1, height: 0.1 }, { at: 4, x: 0.5, y: 0.2, width: 0.3, height: 0.1 }];
  const xs = [0.9, 1, 3, 4.5, 5].map((seconds) => regionAt({ from: 1, to: 5, path }, seconds)?.x);
  assert.deepEqual(xs, [undefined, 0, 0.25, 0.5, undefined]);
});

Deno.test("cues act at their times; a jump skips those between, and with nobody there neither loops nor pauses", async () => {
  await using place = await studio({ "ding.mp4": await smallClip({ seconds: 0.5, frameRate: 0 }) });
  const { entries } = await place.pack(titled(
    {
      id: "hello",
      at: 0,
      actions: [{ do: "text", text: "Hello" }, { do: "pause" }, { do: "sound", file: "ding.mp4" }],
    },
    { id: "jump", at: "0:01", actions: [{ do: "seek", to: 2 }, { do: "rate", to: 2 }] },
    { id: "skipped", at: 1.5, actions: [{ do: "text", text: "Never" }] },
    { id: "loop", at: 3, actions: [{ do: "seek", to: 2.5 }] },
    { id: "last", at: 4, actions: [{ do: "title", to: "bonus", from: 3 }] },
  ));
  const effect = new RecordingAudio();
  await using run = await runPlayer(entries, { openAudio: () => Promise.resolve(effect) });
  assert.equal((await run.result).report.outcome, "ended");
  const acted = run.of("hotspot").map(({ id, position }) => `${id} ${position.toFixed(2)}`);
  assert.deepEqual(acted, ["hello 0.00", "jump 1.00", "loop 3.00", "last 4.00"]);
  assert.deepEqual([run.player.track, run.player.playbackRate, run.of("message")[0].text, run.of("warning")], [
    2,
    2,
    "Hello",
    [],
  ]);
  assertNear(effect.samples.length / 48000, 0.5, 0.1, "the sound's length");
});

testWith(
  ["ffmpeg"],
  "a click follows letterboxing, rotation and resizing, and Tab reaches an invisible hot-spot",
  async () => {
    await using place = await studio({ "flat.mp4": await smallClip() });
    await ffmpeg("-i", [place.file("flat.mp4")], "-c copy -metadata:s:v rotate=90", [place.file("clip.mp4")]);
    const actions = [{ do: "text", text: "Hit" }];
    const { entries } = await place.pack(titled(
      { id: "corner", label: "Corner", region: CORNER, actions },
      { id: "secret", invisible: true, region: { ...CORNER, y: 0.5 }, actions },
      { id: "later", from: 2, region: { ...CORNER, x: 0.5 }, actions },
    ));
    const display = new MemoryDisplay();
    await using run = await runPlayer(entries, { display, paused: true });
    const hits = (point) => {
      const before = run.of("hotspot").length;
      display.click(point);
      return run.of("hotspot").slice(before).map(({ id }) => id).join();
    };
    // Upright it is 64 by 96, and so shows as 32 by 48 from x = 24.
    assert.deepEqual([{ x: 2, y: 2 }, { x: 25, y: 10 }, { x: 33, y: 2 }, { x: 41, y: 2 }].map(hits), [
      "",
      "corner",
      "",
      "",
    ]);
    display.setSize({ width: 40, height: 100 });
    assert.deepEqual([{ x: 2, y: 10 }, { x: 2, y: 22 }, { x: 2, y: 52 }].map(hits), ["", "corner", "secret"]);
    assert.doesNotMatch(display.text, /secret/);
    display.press("Tab", "Tab");
    assert.match(display.text, /> secret </);
    display.press("Enter");
    assert.equal(run.of("hotspot").length, 4);
  },
);

Deno.test("a program runs only with the viewer's yes, only as it was signed, and through no shell", async () => {
  await using place = await studio({ "tool.sh": '#!/bin/sh\nprintf %s "$1" > ran.tmp; mv ran.tmp ran\n' });
  Deno.chmodSync(place.file("tool.sh"), 0o755);
  const args = ["$(touch injected); *"];
  const { entries } = await place.pack(
    titled({ id: "run", region: CORNER, actions: [{ do: "run", program: "TOOL.sh", args }] }),
  );
  assert.deepEqual(carriedFiles(entries[0].reel).map(({ path }) => path), ["tool.sh"]);
  const display = new MemoryDisplay();
  await using run = await runPlayer(entries, { display, paused: true, carrierFolder: place.path });
  for (const keys of [["Enter"], ["Tab", "Enter"]]) {
    assert.deepEqual(run.of("run"), []);
    run.player.features.hotspots.click("run");
    await run.next("screen", { id: "run" });
    display.press(...keys);
    await run.next("screenclose");
  }
  await until(() => exists(place.file("ran")), "the program");
  assert.deepEqual([Deno.readTextFileSync(place.file("ran")), exists(place.file("injected"))], [args[0], false]);

  Deno.writeTextFileSync(place.file("tool.sh"), "# changed\n", { append: true });
  run.player.features.hotspots.click("run");
  assert.match((await run.next("warning")).message, /not the file that the publisher signed/);
  assert.equal(run.of("run").length, 1);
});

Deno.test("a cue's link needs a yes, and a hot-spot's form gives its answers", async () => {
  await using place = await studio();
  const fields = [{ name: "mood", label: "Mood", type: "choice", choices: ["a=b", "fine"], required: true }];
  const { entries } = await place.pack(titled(
    { at: 1, actions: [{ do: "url", url: "https://example.com" }] },
    { id: "poll", at: 2, actions: [{ do: "form", heading: "Poll", fields }] },
  ));
  const display = new MemoryDisplay();
  await using run = await runPlayer(entries, { display, end: false });
  await run.next("screen", { id: "link" });
  display.press("Enter");
  await run.next("screen", { id: "form" });
  display.clickText("OK");
  await until(() => display.text.includes("needs an answer"), "the problem");
  display.press("Enter");
  assert.deepEqual((await run.next("answer")).values, { mood: "a=b" });
  assert.deepEqual([(await run.result).report.video.presented, run.of("link")], [120, []]);
});

Deno.test("pack refuses a hot-spot that points nowhere, with its line and field", async () => {
  await using place = await studio();
  const doing = (action) => ({ region: CORNER, actions: [action] });
  const pause = [{ do: "pause" }];
  const cases = [
    [
      doing({ do: "title", to: "bonsu" }),
      /line \d+, titles\[0\]\.hotspots\[0\]\.actions\[0\]\.to: there is no title "bonsu". Did you mean "bonus"/,
    ],
    [doing({ do: "seek", to: "1:00" }), /1:00 is past the end of title 1/],
    [doing({ do: "url", url: "file:///etc/passwd" }), /http, https or mailto/],
    [doing({ do: "url", url: "javascript:alert(1)" }), /http, https or mailto/],
    [doing({ do: "image", file: "gone.png" }), /"gone\.png" does not exist/],
    [doing({ do: "run", program: Deno.execPath() }), /in the project file's folder/],
    [{ actions: pause }, /give one of "region"/],
    [{ region: { ...CORNER, x: 0.9 }, actions: pause }, /outside the picture/],
    [{ region: { ...CORNER, x: 120 }, actions: pause }, /share of the picture/],
    [{ region: CORNER, from: 2, to: 1, actions: pause }, /later than "from"/],
    [{ at: 9, actions: pause }, /past the end/],
    [{ at: 1, actions: [{ do: "seek", to: 1 }] }, /for ever/],
  ];
  for (const [hotspot, message] of cases) await assert.rejects(place.pack(titled(hotspot)), { kind: "usage", message });
  await assert.rejects(place.pack(titled(...Array(MAX_HOTSPOTS + 1).fill({ at: 1, actions: pause }))), /10000/);
  assert.ok(!exists(place.file("a.reel")));
});

Deno.test("a later release's action is left out, and a section of the wrong shape is skipped with a warning", () => {
  const read = (hotspots, warn) => hotspotsOf({ name: "A", sections: { hotspots } }, warn);
  assert.deepEqual(read([{ id: "a", from: 0, actions: [{ do: "teleport" }, { do: "pause" }] }])[0].actions, [{
    do: "pause",
  }]);
  const warnings = [];
  assert.deepEqual(
    read([{ id: "a", from: 0, actions: [{ do: "run", program: { path: "x" } }] }], (text) => warnings.push(text)),
    [],
  );
  assert.match(warnings.join(), /sha256/);
});
