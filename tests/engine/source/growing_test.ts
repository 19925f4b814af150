import assert from "node:assert/strict";
import { RealClock } from "../../../mod.ts";
import { ffmpeg, picture, tone } from "../../support/ffmpeg.ts";
import { assertNear, playThrough, watch } from "../../support/playback.ts";
import { tempFolder, until } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";

const VIDEO = `${picture(4, "64x36", 10)} ${tone(4)} -c:v libx264 -preset ultrafast -g 5 -c:a aac`;
const RECORDINGS = {
  "a.ts": VIDEO,
  "a.mkv": `${VIDEO} -live 1 -cluster_time_limit 500`,
  "a.flv": `${VIDEO} -flvflags no_duration_filesize`,
  "download.mp4": `${VIDEO} -movflags faststart`,
  "fragments.mp4": `${VIDEO} -movflags frag_keyframe+empty_moov`,
  "a.mp3": `${tone(4)} -write_xing 0`,
};

testWith(["ffmpeg"], "a file that is still being written plays on, and loses nothing at the joins", async () => {
  using folder = tempFolder();
  const results = await Promise.allSettled(
    Object.entries(RECORDINGS).map(async ([name, recipe]) => {
      const path = folder.file(name);
      await ffmpeg(recipe, [path]);
      const [whole, bytes] = [await playThrough(path), Deno.readFileSync(path)];
      const cuts = [0.6, 0.8].map((share) => Math.floor(bytes.length * share));
      Deno.writeFileSync(path, bytes.subarray(0, cuts[0]));
      await using run = await watch(path, { clock: new RealClock(), playbackRate: 4, skipWhenLate: false });
      // The first addition comes after reading has run ahead to the end, and the second after playback has.
      await until(() => run.playback.bufferedTime > 0.3, "reading");
      await new Promise((resolve) => setTimeout(resolve, 300));
      Deno.writeFileSync(path, bytes.subarray(...cuts), { append: true });
      await run.playback.play();
      await until(() => run.playback.ended || run.playback.currentTime > 2.2 && run.eventsOf("waiting").length, name);
      Deno.writeFileSync(path, bytes.subarray(cuts[1]), { append: true });
      const report = await run.playback.finished;
      assert.deepEqual([name, run.hashes(), run.eventsOf("warning")], [name, whole.hashes(), []]);
      assertNear(report.audio.seconds, whole.report.audio.seconds, 0.03, name);
    }),
  );
  assert.deepEqual(results.flatMap(({ reason }) => reason?.message ?? []), []);
});

testWith(["ffmpeg"], "a file that was just finished ends without a wait, and seeks meanwhile", async () => {
  using folder = tempFolder();
  await ffmpeg(VIDEO, [folder.file("a.ts")]);
  await using run = await watch(folder.file("a.ts"), { clock: new RealClock(), playbackRate: 4 });
  await until(() => run.playback.bufferedTime > 3, "reading");
  await run.playback.seek(3);
  await run.playback.play();
  assert.equal((await run.playback.finished).outcome, "ended");
  assert.ok(run.frames.at(-1).seconds > 3.8);
});
