import assert from "node:assert/strict";
import { ffmpeg, picture, tone } from "../../support/ffmpeg.ts";
import { bioscope, tempFolder } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";

testWith(["ffmpeg"], "AC-4 is described and refused by name, and its picture plays without it", async () => {
  using folder = tempFolder();
  const path = folder.file("a.mp4");
  await ffmpeg(picture(1), tone(1), "-c:v mpeg4 -c:a ac3", [path]);
  const file = Buffer.from(Deno.readFileSync(path));
  file.write("ac-4", file.lastIndexOf("ac-3"));
  file.write("free", file.lastIndexOf("dac3"));
  // To the AC-4 decoder these frames are noise, at which it fails an assertion.
  const sync = file.subarray(file.indexOf("\x0b\x77", file.indexOf("mdat"), "latin1")).subarray(0, 2).toString("hex");
  let seed = 1;
  for (let at = file.indexOf("mdat"); (at = file.indexOf(sync, at, "hex")) > 0 && at < file.lastIndexOf("moov") - 64;) {
    for (const end = at + 40; at < end; at++) file[at] = (seed = seed * 48271 % 0x7fffffff) >> 8;
  }
  Deno.writeFileSync(path, file);
  const play = (audio) => bioscope(["play", path, "--renderer", "null", "--clock", "virtual", "--audio", audio]);
  const [probed, heard, silent] = await Promise.all([bioscope(["probe", path]), play("null"), play("none")]);
  assert.deepEqual([probed.code, heard.code, silent.code], [0, 3, 0]);
  assert.match(probed.stdout, /audio, ac4/);
  assert.match(heard.stderr, /cannot be decoded: ac4/);
});
