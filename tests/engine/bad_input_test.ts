import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createCipheriv } from "node:crypto";
import * as fc from "fast-check";
import { BioscopeError, Playback } from "../../mod.ts";
import { ffmpeg, picture, tone } from "../support/ffmpeg.ts";
import { playThrough, smallClip } from "../support/playback.ts";
import { tempFolder } from "../support/run.ts";
import { testWith } from "../support/system.ts";
import { runs } from "../support/fuzz.ts";

const noise = (length) =>
  createCipheriv("aes-128-ctr", new Uint8Array(16), new Uint8Array(16)).update(new Uint8Array(length));
const failureOf = (input) => playThrough(input).then(({ error }) => error, (error) => error);

Deno.test("missing, empty and non-media input is refused, with its cause", async () => {
  using folder = tempFolder();
  const cases = [
    ["empty.mp4", new Uint8Array(), "empty"],
    ["notes.mp4", Buffer.from("Dear diary,\n".repeat(500)), "not-media"],
    ["noise.bin", noise(50_000), "not-media"],
    ["headless.mp4", (await smallClip()).subarray(0, 20_000), "damaged-header"],
  ];
  for (const [name, bytes, code] of cases) {
    await Deno.writeFile(folder.file(name), bytes);
    await assert.rejects(Playback.open(folder.file(name)), { kind: "input", code, message: new RegExp(name) });
  }
  await assert.rejects(Playback.open(folder.file("missing.mp4")), { kind: "input", code: "not-found" });
});

Deno.test("an extension does not make noise playable", async () => {
  using folder = tempFolder();
  for (const name of ["a.mp3", "a.aac", "a.flac", "a.ts", "a.h264", "a.avi", "a.amr", "a.m4v", "a.ac3"]) {
    for (const bytes of [noise(20_000), Buffer.from("not media\n".repeat(100)), new Uint8Array()]) {
      await Deno.writeFile(folder.file(name), bytes);
      assert.equal((await failureOf(folder.file(name)))?.kind, "input", `${name}, ${bytes.length} bytes`);
    }
  }
});

Deno.test("a playlist opens neither a URL nor a file outside its folder", async () => {
  using folder = tempFolder();
  const clip = await smallClip();
  let requests = 0;
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => (requests++, new Response(clip)),
  );
  await Deno.writeFile(folder.file("clip.mp4"), clip);
  const hls = (target) => `#EXTM3U\n#EXT-X-TARGETDURATION:4\n#EXTINF:4,\n${target}\n#EXT-X-ENDLIST\n`;
  const playlists = [
    ["a.m3u8", hls(`http://127.0.0.1:${server.addr.port}/clip.mp4`), "forbidden-address"],
    ["b.avi", hls(folder.file("../clip.mp4")), "forbidden-address"],
    ["c.mp4", "ffconcat version 1.0\nfile clip.mp4\n", "playlist"],
  ];
  for (const [name, text, code] of playlists) {
    await Deno.writeTextFile(folder.file(name), text);
    await assert.rejects(Playback.open(folder.file(name)), { kind: "input", code });
  }
  assert.equal(requests, 0);
});

testWith(["ffmpeg"], "an unknown codec is refused by its tag, and a huge picture by its size", async () => {
  using folder = tempFolder();
  await ffmpeg(picture(1), tone(1), "-c:v mpeg4", [folder.file("a.avi")]);
  const bytes = Buffer.from(await Deno.readFile(folder.file("a.avi")));
  const unknown = Buffer.from(bytes.toString("latin1").replaceAll("FMP4", "QQQQ"), "latin1");
  await assert.rejects(Playback.open(unknown), { kind: "input", code: "unknown-codec", message: /QQQQ/ });

  await ffmpeg(picture(0.04, "16400x16"), "-c:v ffv1", [folder.file("wide.mkv")]);
  await assert.rejects(Playback.open(folder.file("wide.mkv")), { code: "picture-too-large", message: /16384/ });
  const huge = Buffer.from("YUV4MPEG2 W60000 H60000 F25:1 Ip A1:1 C420\nFRAME\n");
  assert.equal((await failureOf(huge)).kind, "input");
});

for (
  const [name, options] of [["a.mp4", "-movflags faststart"], ["a.mkv", ""], ["a.avi", ""], ["a.ts", ""], [
    "a.flv",
    "-c:v libx264 -c:a aac",
  ]]
) {
  testWith(["ffmpeg"], `${name}, cut short or partly overwritten, plays what it can with one warning`, async () => {
    using folder = tempFolder();
    await ffmpeg(picture(8, "320x180"), tone(8), `-g 25 ${options}`, [folder.file(name)]);
    const bytes = await Deno.readFile(folder.file(name));
    const whole = await playThrough(bytes);

    const cut = await playThrough(bytes.subarray(0, Math.floor(bytes.length / 2)));
    assert.deepEqual(cut.hashes().slice(0, 60), whole.hashes().slice(0, 60));
    assert.deepEqual([cut.report.outcome, cut.eventsOf("warning").length], ["ended", 1]);

    const spoiled = bytes.slice();
    spoiled.set(noise(12_000), Math.floor(bytes.length * 0.4));
    const { report, hashes, eventsOf, clock } = await playThrough(spoiled);
    assert.deepEqual(hashes().slice(-25), whole.hashes().slice(-25));
    assert.deepEqual([report.outcome, eventsOf("warning").length], ["ended", 1]);
    assert.ok(clock.now() < 9);
  });

  testWith(["ffmpeg"], `${name} with any bytes changed ends, or gives a typed error`, async () => {
    using folder = tempFolder();
    await ffmpeg(picture(1), tone(1), options, [folder.file(name)]);
    const bytes = await Deno.readFile(folder.file(name));
    const changes = fc.array(fc.tuple(fc.oneof(fc.nat(2000), fc.nat(bytes.length - 1)), fc.nat(255)), {
      minLength: 1,
      maxLength: 30,
      size: "max",
    });
    await fc.assert(
      fc.asyncProperty(changes, async (edits) => {
        const changed = bytes.slice();
        for (const [at, value] of edits) changed[at] = value;
        const outcome = await playThrough(changed, { hash: false, bitexact: false }).catch((error) => ({ error }));
        if (outcome.error) {
          return assert.ok(outcome.error instanceof BioscopeError && outcome.error.kind === "input", outcome.error);
        }
        // A changed header may turn it into a slide show, which rightly takes long.
        const { frameRate } = outcome.playback.info.streams.find(({ type }) => type === "video") ?? {};
        const statedSeconds = frameRate ? outcome.frames.length / frameRate : 0;
        assert.ok(outcome.clock.now() < statedSeconds + 700, `a second of media took ${outcome.clock.now()} s`);
      }),
      { ...runs(25, 7), endOnFailure: true },
    );
  });
}
