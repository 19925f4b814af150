// What a web developer reaches for.
import assert from "node:assert/strict";
import { RealClock, VirtualClock } from "../../../mod.ts";
import { ffmpeg, picture, tone } from "../../support/ffmpeg.ts";
import { smallClip, troubledSource, watch } from "../../support/playback.ts";
import { tempFolder } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";

const LOADING = ["durationchange", "loadedmetadata", "loadeddata", "canplay", "canplaythrough"];
const next = (target, type) => new Promise((resolve) => target.addEventListener(type, resolve, { once: true }));

function record(playback, types) {
  const told = [];
  for (const type of types) playback.addEventListener(type, () => told.push([type, playback.readyState]));
  return told;
}

for (const Clock of [VirtualClock, RealClock]) {
  Deno.test(`loading is told in the web's order, with no call of play: ${Clock.name}`, async () => {
    await using run = await watch(await smallClip(), { clock: new Clock() });
    const told = record(run.playback, LOADING);
    assert.equal(run.playback.readyState, 1);
    await next(run.playback, "canplaythrough");
    assert.deepEqual(told, LOADING.map((type, index) => [type, Math.max(1, index)]));
    assert.deepEqual(run.frames, []);
  });
}

Deno.test("readyState falls with a seek and a stall, and canplay comes before each playing", async () => {
  const bytes = await smallClip({ seconds: 20 });
  let isSlow = false;
  const source = troubledSource(bytes, (_, work) => isSlow && work.sleep(1));
  await using run = await watch(source, { bufferSeconds: 2 });
  const { playback } = run;
  const told = record(playback, ["loadeddata", "canplay", "seeking", "seeked", "waiting", "playing"]);
  await playback.play();
  await playback.seek(8);
  await run.wait(0.1);
  isSlow = true;
  await next(playback, "waiting");
  isSlow = false;
  await next(playback, "playing");
  const types = "loadeddata canplay playing seeking seeked canplay playing waiting canplay playing".split(" ");
  assert.deepEqual(told.map(([type]) => type), types);
  const stateAt = Object.fromEntries(told);
  assert.deepEqual([stateAt.seeking, stateAt.seeked, stateAt.waiting, stateAt.canplay], [1, 2, 2, 3]);
});

Deno.test("buffered runs from the position to where reading has come", async () => {
  await using run = await watch(await smallClip({ seconds: 20 }), { startSeconds: 5 });
  await run.wait(0.1);
  const { buffered, bufferedTime } = run.playback;
  assert.deepEqual([buffered.length, buffered.start(0), buffered.end(0)], [1, 5, bufferedTime]);
  assert(bufferedTime >= 11);
  assert.throws(() => buffered.end(1), { name: "IndexSizeError" });
});

testWith(["ffmpeg"], "the size is that at which the picture shows, and 0 for sound alone", async () => {
  using folder = tempFolder();
  const [wide, turned] = [folder.file("wide.mp4"), folder.file("turned.mp4")];
  await ffmpeg(picture(1), "-vf setsar=2", [wide]);
  await ffmpeg("-i", [wide], "-c copy -metadata:s:v rotate=90", [turned]);
  const sound = (await ffmpeg(tone(1), "-f wav -")).bytes;
  for (const [input, size] of [[wide, [192, 64]], [turned, [64, 192]], [sound, [0, 0]]]) {
    await using run = await watch(input);
    const { playback } = run;
    assert.deepEqual([playback.videoWidth, playback.videoHeight], size);
    await playback.seek(0.5);
    assert.deepEqual([playback.videoWidth, playback.videoHeight], size);
  }
});

testWith(["ffmpeg"], "durationchange comes again when a stream's length becomes known", async () => {
  const { bytes } = await ffmpeg(picture(10), "-f mpegts -");
  await using run = await watch(ReadableStream.from([bytes]));
  const durations = [];
  run.playback.addEventListener("durationchange", () => durations.push(Math.round(run.playback.duration)));
  await run.playback.play();
  await run.playback.finished;
  assert.deepEqual(durations, [Infinity, 10]);
});

testWith(["ffmpeg"], "tracks are listed, sound is changed by `enabled`, and cues come with a mode", async () => {
  using folder = tempFolder();
  const srt = folder.file("a.srt");
  Deno.writeTextFileSync(
    srt,
    "1\n00:00:00,500 --> 00:00:01,500\nOne, <i>two</i>\nthree\n\n2\n00:00:02,000 --> 00:00:03,000\nFour\n",
  );
  const { bytes } = await ffmpeg(
    ...[picture(4), tone(4), tone(4, 880), "-i", [srt], "-map 0 -map 1 -map 2 -map 3 -c:s ass"],
    "-metadata:s:a:1 language=fre -metadata:s:a:1 title=Doublage -metadata:s:s language=eng -f matroska -",
  );
  await using run = await watch(bytes);
  const { playback } = run;
  assert.deepEqual(playback.audioTracks.map((track) => ({ ...track })), [
    { id: "1", kind: "main", label: "", language: "", enabled: true },
    { id: "2", kind: "alternative", label: "Doublage", language: "fre", enabled: false },
  ]);
  playback.audioTracks.getTrackById("2").enabled = true;
  await next(playback, "streamchange");
  assert.deepEqual(playback.audioTracks.map(({ enabled }) => enabled), [false, true]);

  const [track] = playback.textTracks;
  assert.deepEqual([track.language, track.mode, track.cues], ["eng", "disabled", null]);
  track.mode = "hidden";
  const shown = [];
  track.addEventListener("cuechange", () => shown.push(track.activeCues.map(({ text }) => text)));
  await playback.play();
  await playback.finished;
  assert.deepEqual(shown, [["One, two\nthree"], [], ["Four"], []]);
  await playback.seek(0);
  assert.equal(playback.textTracks[0].cues.length, 2);
});
