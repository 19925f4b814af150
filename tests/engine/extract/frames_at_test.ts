import assert from "node:assert/strict";
import * as fc from "fast-check";
import { frameMd5, frames, framesAt, makeTestClip } from "../../../mod.ts";
import { countDecoding } from "../../support/decoding.ts";
import { ffmpeg, peerHashes, picture, tone } from "../../support/ffmpeg.ts";
import { runs } from "../../support/fuzz.ts";
import { tempFolder } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";

const facts = (frame) => ({ seconds: frame.positionSeconds, md5: frameMd5(frame) });
const showing = (all, seconds) => all.findLast((frame) => frame.seconds <= seconds + 6e-4) ?? all[0];
const CODINGS = {
  "pyramid.mp4": "-c:v libx264 -g 60 -bf 3 -x264-params b-adapt=0:open-gop=1",
  "refresh.ts": "-c:v libx264 -g 30 -bf 0 -intra-refresh 1",
  "b.avi": "-c:v mpeg4 -g 50 -bf 2",
  "open.mpg": "-c:v mpeg2video -g 15 -bf 2",
  "uneven.webm": "-vf select='lt(mod(n,10),4)' -fps_mode vfr -c:v libvpx-vp9 -deadline realtime -g 30",
};

for (const [name, coding] of Object.entries(CODINGS)) {
  testWith(["ffmpeg"], `framesAt gives the frames of straight decoding, in the order given: ${name}`, async () => {
    using folder = tempFolder();
    const path = folder.file(name);
    await ffmpeg(picture(20), tone(20), coding, [path]);
    const all = await Array.fromAsync(frames(path, { bitexact: true }), facts);
    assert.deepEqual(all.map(({ md5 }) => md5), await peerHashes(path));
    const times = fc.array(fc.nat(2100).map((count) => count / 100), { maxLength: 30, size: "max" });
    const oneByOne = async function* (list) {
      yield* list;
    };
    await fc.assert(
      fc.asyncProperty(times, fc.constantFrom(Array.from, oneByOne), async (list, as) => {
        const found = await Array.fromAsync(framesAt(path, as(list), { bitexact: true }), facts);
        assert.deepEqual(found, list.map((seconds) => showing(all, seconds)));
      }),
      { ...runs(8, 21), endOnFailure: true, examples: [[[0, 0, 25, 19.96, 0.04, 0.04], oneByOne]] },
    );
  });
}

testWith(["ffmpeg"], "framesAt decodes nothing twice, and leaves out what nothing needs", async () => {
  const { bytes } = await ffmpeg(picture(8), "-c:v libx264 -g 100 -bf 3 -x264-params b-adapt=0 -f matroska -");
  const times = Array.from({ length: 20 }, (_, index) => (index * 7 % 20) * 0.4);
  using decoding = countDecoding();
  assert.equal((await Array.fromAsync(framesAt(bytes, times), frameMd5)).length, 20);
  assert(decoding.frames < 135, `${decoding.frames} of 200 frames were decoded`);
});

Deno.test("framesAt names a bad time, and lends a frame only until the next", async () => {
  const bytes = await makeTestClip({ seconds: 2, width: 96, height: 64 });
  const lent = await Array.fromAsync(framesAt(bytes, [1.5, 0.5]));
  assert.deepEqual(lent.map((frame) => Math.round(frame.positionSeconds * 30)), [45, 15]);
  assert.throws(() => lent[0].planes, { code: "frame-released" });
  assert.deepEqual(await Array.fromAsync(framesAt(bytes, [])), []);
  for (const bad of [-1, NaN, "1"]) await assert.rejects(Array.fromAsync(framesAt(bytes, [0, bad])), { kind: "usage" });
});

testWith(["ffmpeg"], "framesAt takes frames from a stream that cannot seek", async () => {
  const { bytes } = await ffmpeg(picture(30), "-c:v libx264 -g 25 -f mpegts -");
  const times = [29, 1, 15.5];
  assert.deepEqual(
    await Array.fromAsync(framesAt(ReadableStream.from([bytes]), times), facts),
    await Array.fromAsync(framesAt(bytes, times), facts),
  );
});
