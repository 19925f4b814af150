// The limits of docs/reference/limits.md that no test of their own part reaches.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { secretOf } from "../cli/secret.ts";
import { runSuite } from "../conformance/mod.ts";
import { readChapters } from "../engine/demux/containers/chapters.ts";
import { toSource } from "../engine/source/to-source.ts";
import { realWork } from "../engine/sync/real-clock.ts";
import { Playback, samples } from "../mod.ts";
import { pictureSize } from "../player/desktop/draw/picture.ts";
import { readScript } from "../player/desktop/scripted-player.ts";
import { Identity } from "../publish/mod.ts";
import { plansFromBms } from "../screens/generate/bms.ts";
import { defineScreen } from "../screens/mod.ts";
import { MemoryDisplay, runPlayer, studio } from "./player/support.ts";
import { ffmpeg, tone } from "./support/ffmpeg.ts";
import { smallClip } from "./support/playback.ts";
import { bioscope, tempFolder, until } from "./support/run.ts";
import { testWith } from "./support/system.ts";

Deno.test("a project's lists, texts and sizes are taken at their limits, and refused beyond", async () => {
  await using place = await studio({ "tool.sh": "#!/bin/sh\n" });
  const region = { x: 0, y: 0, width: 0.1, height: 0.1 };
  const spot = (hotspot) => ({ titles: [{ file: "clip.mp4", hotspots: [hotspot] }] });
  const doing = (...actions) => spot({ region, actions });
  const times = (count, item) => Array.from({ length: count }, (_, index) => item(index));
  const form = (fields) => doing({ do: "form", heading: "Tell us", fields });
  const limits = [
    [10_000, (n) => spot({ path: times(n, (i) => ({ at: i / 4000, ...region })), actions: [{ do: "pause" }] })],
    [50, (n) => doing(...times(n, () => ({ do: "pause" })))],
    [50, (n) => form(times(n, (i) => ({ name: `f${i}`, label: "Field" })))],
    [50, (n) => form([{ name: "f", label: "Field", type: "choice", choices: times(n, String) }])],
    [2000, (n) => doing({ do: "text", text: "x".repeat(n) })],
    [2000, (n) => doing({ do: "url", url: "https://example.com/".padEnd(n, "x") })],
    [100, (n) => doing({ do: "run", program: "tool.sh", args: times(n, String) })],
    [16_384, (n) => doing({ do: "resize", to: `${n}x100` })],
  ];
  for (const [most, project] of limits) {
    await place.pack(project(most));
    await assert.rejects(place.pack(project(most + 1)), { kind: "usage", message: new RegExp(`line \\d+.*${most}`) });
  }
});

Deno.test("only so many hot-spots are drawn, and so many codes remembered", async () => {
  await using place = await studio();
  const region = { x: 0, y: 0, width: 0.5, height: 0.5 };
  const hotspots = Array(101).fill({ label: "Spot", region, actions: [{ do: "pause" }] });
  const project = { access: "code", titles: [{ file: "clip.mp4", hotspots }], codes: [{ count: 101 }] };
  const { entries, codes } = await place.pack(project);
  const display = new MemoryDisplay();
  await using run = await runPlayer(entries, { display, paused: true });
  await until(() => display.text.includes("Spot"), "the hot-spots");
  assert.equal(display.text.match(/Spot/g).length, 100);
  for (const code of codes) await run.player.unlock(code, { remember: true });
  assert.deepEqual(run.player.remembered.get(`codes/${entries[0].reel.id}`), codes.slice(1).reverse());
});

Deno.test("a script of too many actions, and too large a file for a secret, are refused", async () => {
  using folder = tempFolder();
  Deno.writeTextFileSync(folder.file("script.json"), JSON.stringify(Array(100_001).fill({ at: 1, do: "play" })));
  await assert.rejects(readScript(folder.file("script.json")), { kind: "usage", message: /100000/ });
  Deno.writeFileSync(folder.file("secret"), new Uint8Array(64 * 1024 + 1));
  await assert.rejects(secretOf(undefined, folder.file("secret"), "UNSET"), { code: "too-large" });
  await assert.rejects(Identity.load(folder.file("secret")), { code: "too-large" });
});

Deno.test("too many jobs, threads or channels, and too large a window or picture, are refused", async () => {
  const clip = await smallClip();
  await assert.rejects(runSuite({ cases: [{ input: "a.mp4" }] }, { jobs: 257 }), /from 1 to 256/);
  await assert.rejects(Playback.open(clip, { decodeThreads: 65 }), /from 0 to 64/);
  await assert.rejects(samples(clip, { channels: 9 }).next(), /to 8/);
  await assert.rejects(samples(clip, { sampleRate: 768_001 }).next(), /to 768000/);
  const { code, stderr } = await bioscope(["play", "a.mp4", "--size", "16385x100"]);
  assert.deepEqual([code, /at most 16384/.test(stderr)], [2, true]);

  const png = (width) => {
    const header = Buffer.from("89504e470d0a1a0a0000000d494844520000000000001770", "hex");
    header.writeUInt32BE(width, 16);
    return header;
  };
  assert.deepEqual(pictureSize(png(6000)), { width: 6000, height: 6000 });
  assert.throws(() => pictureSize(png(6001)), /36 million/);
});

Deno.test("too large a screen or map is refused", () => {
  assert.throws(() => defineScreen({ rows: 2001, columns: 2000, fields: [] }), /2000/);
  assert.throws(() => plansFromBms("M DFHMDI SIZE=(24,241)\n DFHMDF LENGTH=1"), /from 1 to 240/);
});

testWith(["ffmpeg"], "only the first thousand chapters are listed", async () => {
  using folder = tempFolder();
  const chapters = Array.from({ length: 1001 }, (_, at) => `[CHAPTER]\nTIMEBASE=1/1000\nSTART=${at}\nEND=${at + 1}\n`);
  Deno.writeTextFileSync(folder.file("chapters.txt"), `;FFMETADATA1\n${chapters.join("")}`);
  await ffmpeg(tone(2), "-i", [folder.file("chapters.txt")], "-c:a flac", [folder.file("a.mka")]);
  assert.equal((await readChapters(toSource(Deno.readFileSync(folder.file("a.mka"))), realWork(), 2)).length, 1000);
});
