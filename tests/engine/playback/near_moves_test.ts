// Seeks a little ahead and steps back, which go on from what has been decoded.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { countDecoding } from "../../support/decoding.ts";
import { ffmpeg, picture, tone } from "../../support/ffmpeg.ts";
import { runs } from "../../support/fuzz.ts";
import { playThrough, RecordingAudio, watch } from "../../support/playback.ts";
import { tempFolder } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";

const NOISE = "-f lavfi -i anoisesrc=duration=10:sample_rate=8000:seed=1";
let made;
const film = () =>
  made ??= ffmpeg(picture(10), NOISE, "-c:v libx264 -g 125 -bf 3 -sc_threshold 0 -c:a pcm_s16le -f matroska -")
    .then(({ bytes }) => bytes);

testWith(["ffmpeg"], "a seek a second ahead decodes that second, and no more", async () => {
  const { frames } = await playThrough(await film());
  // With so short a buffer, the target has not been read when the seek is asked for.
  await using run = await watch(await film(), { bufferSeconds: 0.5 });
  await run.playback.seek(3);
  using decoding = countDecoding();
  await run.playback.seek(4);
  assert.equal(run.frames.at(-1).md5, frames[100].md5);
  assert(decoding.frames <= 30, `${decoding.frames} frames were decoded`);
  assert.deepEqual(run.events.map(({ type }) => type), ["seeking", "resize", "seeked", "seeking", "seeked"]);
});

testWith(["ffmpeg"], "thirty steps back decode from the key frame once", async () => {
  const { frames } = await playThrough(await film());
  await using run = await watch(await film());
  await run.playback.seek(4);
  using decoding = countDecoding();
  for (let step = 0; step < 30; step++) await run.playback.step(-1);
  assert.deepEqual(run.hashes(), frames.slice(70, 101).map(({ md5 }) => md5).reverse());
  assert.equal(run.playback.currentTime, frames[70].seconds);
  assert(decoding.frames <= 110, `${decoding.frames} frames were decoded`);
});

testWith(["ffmpeg"], "after any near moves, the frames and the sound are those of straight play", async () => {
  const whole = new RecordingAudio();
  const { frames } = await playThrough(await film(), { audio: whole });
  const move = fc.tuple(fc.constantFrom("ahead", "back", "forward", "play"), fc.integer({ min: 1, max: 40 }));
  await fc.assert(
    fc.asyncProperty(fc.array(move, { maxLength: 6 }), fc.constantFrom(30_000, 1e7), async (moves, bufferBytes) => {
      const audio = new RecordingAudio();
      await using run = await watch(await film(), { audio, bufferBytes, startSeconds: 2 });
      const { playback } = run;
      await playback.seek(2);
      const place = () => frames.findIndex(({ seconds }) => seconds === run.frames.at(-1).seconds);
      for (const [what, count] of moves) {
        const before = place();
        if (what === "play") {
          await playback.play();
          await run.wait(count / 100);
          playback.pause();
        } else if (what === "ahead") {
          await playback.seek(frames[Math.min(before + count, 230)].seconds + 0.01);
          assert.equal(place(), Math.min(before + count, 230));
        } else {
          const steps = what === "back" ? -Math.min(count, before) : Math.min(count, Math.max(0, 230 - before));
          for (let step = 0; step < Math.abs(steps); step++) await playback.step(Math.sign(steps));
          assert.equal(place(), before + steps);
        }
      }
      const from = playback.currentTime;
      await playback.play();
      await playback.finished;
      for (const { seconds, md5 } of run.frames) assert.equal(md5, frames[Math.round(seconds * 25)].md5);
      // Matroska rounds times to milliseconds, and a step back rests a frame before its sound.
      const count = Math.round((10 - from - 0.05) * 8000);
      assert.deepEqual(audio.samples.slice(-count), whole.samples.slice(-count));
    }),
    { ...runs(12, 21), endOnFailure: true },
  );
});

testWith(["ffmpeg"], "a near seek tells the cues ahead again, as any seek does", async () => {
  using folder = tempFolder();
  Deno.writeTextFileSync(
    folder.file("a.srt"),
    "1\n00:00:00,200 --> 00:00:00,600\nOne\n\n2\n00:00:02,000 --> 00:00:03,000\nTwo\n",
  );
  const { bytes } = await ffmpeg(picture(4), tone(4), "-i", [folder.file("a.srt")], "-g 100 -c:s srt -f matroska -");
  const cues = [];
  await using run = await watch(bytes, { onCue: ({ text }) => cues.push(text) });
  await run.wait(0.1);
  await run.playback.seek(1);
  assert.deepEqual(cues, ["One", "Two", "Two"]);
});
