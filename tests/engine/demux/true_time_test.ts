import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { assert as check, asyncProperty } from "fast-check";
import { probe, samples } from "../../../mod.ts";
import { ffmpeg, peerAudioSeconds, peerHashes, picture, tone } from "../../support/ffmpeg.ts";
import { damagedCopiesOf, runs } from "../../support/fuzz.ts";
import { assertNear, playThrough, RecordingAudio, troubledSource, watch } from "../../support/playback.ts";
import { tempFolder } from "../../support/run.ts";
import { chapter, element, joined, piped, pitchAt, withEditions } from "../../support/splicing.ts";
import { testWith } from "../../support/system.ts";

const test = (name, body) =>
  testWith(["ffmpeg"], name, async () => {
    using folder = tempFolder();
    await body(folder);
  });

for (const type of ["ts", "mpg"]) {
  for (const offsets of [[100, 0], [0, 0], [0, 5000], [0, 3000, 6]]) {
    test(`recordings in ${type} that start at ${offsets.join(", ")} s have one length and one run of time`, async (folder) => {
      const parts = offsets.map((offset, at) =>
        `${picture(3, `${64 + 16 * at}x48`)} ${tone(3)} -c:v mpeg2video -c:a mp2 -output_ts_offset ${offset}`
      );
      const { bytes, hashes } = await joined(folder, type, ...parts);
      const { frames, report } = await playThrough(bytes);
      assertNear(report.positionSeconds, 3 * offsets.length, 0.1);
      assertNear((await probe(bytes)).durationSeconds, report.positionSeconds, 0.05);
      for (const index of [100, 40, hashes.length - 2]) {
        const run = await playThrough(bytes, { startSeconds: frames[index].seconds + 0.01, maxFrames: 1 });
        assert.deepEqual(run.hashes(), [hashes[index]], `frame ${index}`);
      }
    });
  }
}

test("a gap in a large recording is found at opening", async (folder) => {
  const part = (offset) => `${picture(30, "64x48")} -c:v mpeg2video -muxrate 400k -output_ts_offset ${offset}`;
  const { bytes, hashes } = await joined(folder, "ts", part(0), `-ss 1 ${part(50)}`);
  assertNear((await probe(bytes)).durationSeconds, 59, 0.05);
  assert.deepEqual((await playThrough(bytes, { startSeconds: 40.01, maxFrames: 1 })).hashes(), [hashes[1000]]);
});

test("a large remote broadcast that restarts has no duration until it has been read, and seeks exactly", async (folder) => {
  const part = (size, more) => `${picture(12, size)} -c:v mpeg2video -muxrate 1500k ${more}`;
  const parts = [part("64x48", "-output_ts_offset 100"), part("80x48", ""), part("96x48", "-mpegts_start_pid 0x200")];
  const { bytes, hashes } = await joined(folder, "ts", ...parts);
  let readBytes;
  const source = troubledSource(bytes, () => readBytes += 65536, 65536);
  await using run = await watch(source, { bufferSeconds: 0.5 });
  assert.equal(run.playback.duration, Infinity);
  for (const index of [500, 450, 700, 310, 20]) {
    readBytes = 0;
    await run.playback.seek(index / 25 + 0.01);
    assert.equal(run.frames.at(-1).md5, hashes[index], `frame ${index}`);
    if (index === 450) assert.ok(readBytes < bytes.length / 2, "a second seek does not read from the start");
  }
  await run.playback.seek(35);
  await run.playback.play();
  await run.playback.finished;
  assertNear(run.playback.duration, 36, 0.05);
});

test("a large broadcast that runs on is not read through to open or to seek", async (folder) => {
  const { bytes, hashes } = await joined(folder, "ts", `${picture(60, "64x48")} -c:v mpeg2video -muxrate 3000k`);
  let readBytes = 0;
  await using run = await watch(troubledSource(bytes, () => readBytes += 65536, 65536), { bufferSeconds: 0.5 });
  assertNear(run.playback.duration, 60, 0.05);
  await run.playback.seek(50.01);
  assert.equal(run.frames.at(-1).md5, hashes[1250]);
  assert.ok(readBytes < bytes.length / 2, `${readBytes} of ${bytes.length} bytes`);
});

for (const [name, codec] of [["a.mp3", "-q:a 2 -write_xing 0"], ["a.aac", "-q:a 1"]]) {
  test(`${name} that starts quietly is as long as it plays`, async (folder) => {
    const path = folder.file(name);
    await ffmpeg("-f lavfi -i aevalsrc=gt(t\\,7)*(random(0)-0.5):d=12", codec, [path]);
    const seconds = await peerAudioSeconds(path);
    assertNear((await probe(path)).durationSeconds, seconds, 0.05);
    const { playback } = await playThrough(piped(await Deno.readFile(path)));
    assertNear(playback.duration, seconds, 0.05);
  });
}

test("FLAC that starts in mid-frame counts from its first whole frame", async (folder) => {
  await ffmpeg("-f lavfi -i aevalsrc=0.5*sin(2*PI*t*if(lt(t\\,8)\\,400\\,800)):d=10", [folder.file("a.flac")]);
  const whole = await Deno.readFile(folder.file("a.flac"));
  for (const share of [0.4, 0.45, 0.5]) {
    const source = { ...troubledSource(whole.subarray(Math.round(whole.length * share)), () => {}), name: "cut.flac" };
    const { report, playback } = await playThrough(source);
    const { seconds } = report.audio;
    assertNear(report.positionSeconds, seconds, 0.001);
    assertNear(playback.duration, seconds, 0.001);
    assert.deepEqual([await pitchAt(source, seconds - 2.21), await pitchAt(source, seconds - 1.99)], [400, 800]);
  }
});

test("what lies before the edit list of a fragmented file is neither shown nor heard", async (folder) => {
  const [whole, cut] = [folder.file("whole.mp4"), folder.file("cut.mp4")];
  await ffmpeg(picture(3), tone(3), "-c:v libx264 -preset veryfast -g 50 -bf 3", [whole]);
  await ffmpeg("-ss 1 -i", [whole], "-c copy -movflags frag_keyframe+delay_moov", [cut]);
  const expected = (await peerHashes(whole)).slice(25);
  const { hashes, frames, report, eventsOf, playback } = await playThrough(cut);
  assert.deepEqual([hashes(), frames[0].seconds, report.video.dropped, eventsOf("warning")], [expected, 0, 0, []]);
  for (const seconds of [report.audio.seconds, report.positionSeconds, playback.duration]) assertNear(seconds, 2, 0.03);
  assert.deepEqual((await playThrough(cut, { startSeconds: 0.5, maxFrames: 1 })).hashes(), [expected[12]]);
});

for (
  const [type, codecs, headerBytes] of [["webm", "-c:v libvpx -c:a libvorbis", 0], ["flv", "-c:v libx264 -c:a aac", 13]]
) {
  test(`two ${type} files that are joined have one length and one run of time`, async (folder) => {
    const { bytes: one, hashes } = await joined(folder, type, `${picture(3)} ${tone(3)} -g 25 ${codecs}`);
    const bytes = Buffer.concat([one, one.subarray(headerBytes)]);
    assertNear((await probe(bytes)).durationSeconds, 6, 0.1);
    const run = await playThrough(bytes, { startSeconds: 4.5 });
    assertNear(run.frames.length, 38, 1);
    assert.deepEqual(run.hashes(), hashes.slice(-run.frames.length));
  });
}

const edition = (flags, ...chapters) => element(0x45b9, ...flags.map((id) => element(id, 1)), ...chapters);
const [ORDERED, DEFAULT] = [0x45dd, 0x45db];

/** Six seconds, with a tone that rises by 200 Hz each second and a subtitle from 3.5 to 4.5 s. */
async function film(folder) {
  const path = folder.file("a.mkv");
  await Deno.writeTextFile(folder.file("a.srt"), "1\n00:00:03,500 --> 00:00:04,500\nHello\n");
  await ffmpeg(
    picture(6),
    "-f lavfi -i aevalsrc=0.5*sin(2*PI*t*200*(1+floor(t))):d=6:s=48000 -i",
    [folder.file("a.srt")],
    "-c:v libx264 -preset veryfast -g 40 -bf 3 -c:a flac -c:s srt -reserve_index_space 4096",
    [path],
  );
  return { bytes: await Deno.readFile(path), all: await peerHashes(path) };
}

test("ordered chapters play in their order, to the frame and the sample", async (folder) => {
  const { bytes, all } = await film(folder);
  const file = withEditions(
    bytes,
    edition([], chapter(0, 6, "Whole")),
    edition(
      [ORDERED, DEFAULT],
      chapter(3, 4, "Late"),
      chapter(5, 6, "Disabled", element(0x4598, 0)),
      chapter(2, 3, "Elsewhere", element(0x6e67, Buffer.alloc(16, 7))),
      chapter(0, undefined, "Parent", chapter(0, 0.4, "One"), chapter(0.4, 1, "Two")),
      chapter(3, 5, "Hidden", element(0x98, 1)),
    ),
  );
  const expected = [...all.slice(75, 100), ...all.slice(0, 25), ...all.slice(75, 125)];
  const [audio, cues] = [new RecordingAudio(), []];
  const { hashes, frames, report, eventsOf } = await playThrough(file, { audio, onCue: (cue) => cues.push(cue) });
  assert.deepEqual([hashes(), report.video.dropped, eventsOf("warning")], [expected, 0, []]);
  frames.forEach(({ seconds }, index) => assertNear(seconds, index / 25, 1e-6));
  assertNear(report.audio.seconds, 4, 0.003);
  [800, 200, 800, 1000].forEach((hz, at) => assertNear(audio.measure(at + 0.02, at + 0.98).hz, hz, 2));
  assert.deepEqual(cues.map((cue) => [cue.startSeconds, cue.endSeconds]), [[0.5, 1], [2.5, 3.5]]);

  const { durationSeconds, chapters } = await probe(file);
  assert.deepEqual([durationSeconds, chapters.map(Object.values)], [4, [["Late", 0, 1], ["Parent", 1, 2]]]);
  assert.equal(await pitchAt(file, 1.5), 200);
  assertNear((await Array.fromAsync(samples(file))).reduce((sum, { data }) => sum + data.length, 0), 4 * 48000, 96);
  await using run = await watch(file);
  for (const index of [60, 24, 25, 99, 0, 49, 50]) {
    await run.playback.seek(index / 25);
    assert.equal(run.frames.at(-1).md5, expected[index], `frame ${index}`);
  }
  await run.playback.seek(99);
  assert.equal(run.frames.at(-1).md5, expected[99]);
});

test("chapters reorder nothing unless the default edition is ordered and plays something", async (folder) => {
  const { bytes, all } = await film(folder);
  for (
    const editions of [
      [edition([], chapter(3, 4, "Plain"))],
      [edition([], chapter(0, 6, "First")), edition([ORDERED], chapter(3, 4, "Second"))],
      [edition([ORDERED], chapter(50, 60, "Beyond"))],
      [edition([ORDERED], chapter(0, 2.5, "One"), chapter(2.5, 6, "Two"))],
    ]
  ) assert.deepEqual((await playThrough(withEditions(bytes, ...editions))).hashes(), all);
});

test("a damaged ordered edition plays to an end, and is as long as it says", async (folder) => {
  const path = folder.file("a.mkv");
  await ffmpeg(picture(3, "32x32", 5), "-c:v mpeg4 -g 4 -reserve_index_space 4096", [path]);
  const film = await Deno.readFile(path);
  const sound = edition([ORDERED, DEFAULT], chapter(2, 3, "A"), chapter(0, undefined, "B", chapter(0, 1, "C")));
  await check(
    asyncProperty(damagedCopiesOf(sound), async (bytes) => {
      const file = withEditions(film, Buffer.from(bytes));
      const { report, frames } = await playThrough(file);
      assert.equal(report.outcome, "ended");
      assert(frames.every(({ seconds }, at) => at === 0 || seconds >= frames[at - 1].seconds));
      assertNear(report.positionSeconds, (await probe(file)).durationSeconds, 0.25);
    }),
    runs(25),
  );
});
