import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { probe, RealClock } from "../../../mod.ts";
import { ffmpeg, hashesIn, peerHashes, picture, tone } from "../../support/ffmpeg.ts";
import { assertNear, playThrough, RecordingAudio, troubledSource, watch } from "../../support/playback.ts";
import { packed, played } from "../../support/reels.ts";
import { bioscope, tempFolder } from "../../support/run.ts";
import { joined, piped, pitchAt, withoutPids } from "../../support/splicing.ts";
import { testWith } from "../../support/system.ts";

const X264 = "-c:v libx264 -preset veryfast -g 25";
const FIRST = `${picture(2)} ${tone(2, 400)} ${X264} -c:a aac`;
const SECOND = `${picture(2, "128x96")} ${tone(2, 800, 32000)}`;
const test = (name, body) =>
  testWith(["ffmpeg"], name, async () => {
    using folder = tempFolder();
    await body(folder);
  });

/** Seeks in a fresh playback, and then to and fro, and finds the frames of straight play. */
async function assertSeeks(input, frames, indexes, options) {
  await using run = await watch(input, options);
  for (const index of indexes) {
    await run.playback.seek(frames[index].seconds + 0.01);
    assert.equal(run.frames.at(-1).md5, frames[index].md5, `frame ${index}`);
    assertNear(run.frames.at(-1).seconds, frames[index].seconds, 0.001, `the position of frame ${index}`);
  }
}

for (
  const [change, second, type = "ts"] of [
    ["new PIDs", `${X264} -c:a aac -mpegts_start_pid 0x200 -tables_version 1 -output_ts_offset 2.1`],
    ["new PIDs and earlier timestamps", `${X264} -c:a aac -mpegts_start_pid 0x200`],
    ["new codecs on the same PIDs", "-c:v mpeg2video -bf 2 -c:a ac3 -tables_version 1 -output_ts_offset 2.1"],
    ["new codecs in a table of the same version", "-c:v mpeg2video -c:a mp2 -output_ts_offset 500"],
    ["PIDs that change places", `-map 1 -map 0 ${X264} -c:a aac`],
    ["another service", `${X264} -c:a mp2 -mpegts_service_id 7 -mpegts_pmt_start_pid 0x50 -mpegts_start_pid 0x300`],
    ["a new codec in 192-byte packets", "-c:v mpeg2video -c:a ac3", "m2ts"],
  ]
) {
  test(`a transport stream plays and seeks through ${change}`, async (folder) => {
    const first = type === "ts" ? FIRST : `${FIRST} -c:a ac3`;
    const { bytes, hashes: expected } = await joined(folder, type, first, `${SECOND} ${second}`);
    let frames;
    for (const input of [piped(bytes), bytes]) {
      const audio = new RecordingAudio();
      const run = await playThrough(input, { audio });
      assert.deepEqual([run.hashes(), run.eventsOf("warning")], [expected, []]);
      assertNear(audio.measure(0.5, 1.5).hz, 400, 3);
      assertNear(audio.measure(2.5, 3.5).hz, 800, 3);
      assertNear(run.report.audio.seconds, 4.05, 0.08);
      assertNear(run.playback.duration, run.report.positionSeconds, 0.05);
      frames = run.frames;
    }
    const { durationSeconds, streams } = await probe(bytes);
    assertNear(durationSeconds, 4.1, 0.1);
    assert.equal(streams.length, 2);
    await assertSeeks(bytes, frames, [80, 49, 50, 10, 99]);
    await assertSeeks(troubledSource(bytes, () => {}), frames, [60, 5], { clock: new RealClock() });
  });
}

test("a picture goes on unharmed where the sound beside it changes in mid-frame", async (folder) => {
  const path = folder.file("a.ts");
  const streams = "-map 0 -map 1 -map 2 -c:v libx264 -preset veryfast -g 100 -crf 10 -c:a:0 mp2 -c:a:1 ac3";
  await ffmpeg(picture(6), tone(6, 400), tone(6, 800), streams, [path]);
  const bytes = withoutPids(await Deno.readFile(path), (share) => share < 0.45 ? [0x102] : [0x101]);
  for (const input of [bytes, piped(bytes)]) {
    const audio = new RecordingAudio();
    const { hashes, frames } = await playThrough(input, { audio });
    assert.deepEqual(hashes(), await peerHashes(path));
    assertNear(frames[149].seconds - frames[0].seconds, 149 / 25, 1e-4);
    assert.deepEqual([audio.measure(0.5, 1.5).hz, audio.measure(4, 5).hz], [400, 800]);
    if (input === bytes) await assertSeeks(bytes, frames, [90, 20, 120]);
  }
});

for (const [name, announced] of [["a.ts", false], ["b.ts", true], ["a.flv", true], ["a.mpg", true]]) {
  test(`sound that starts late in ${name} is heard, ${announced ? "with no" : "after a"} new table`, async (folder) => {
    const path = folder.file(name);
    const codecs = name === "a.mpg" ? "-c:v mpeg2video" : `${X264} -c:a aac`;
    if (announced) {
      await ffmpeg(picture(33, "64x36"), "-itsoffset 31", tone(2), codecs, "-max_interleave_delta 1", [path]);
    }
    const bytes = announced ? await Deno.readFile(path) : (await joined(
      folder,
      "ts",
      `${picture(31, "64x36")} ${X264}`,
      `${picture(2, "64x36")} ${tone(2)} ${codecs} -output_ts_offset 31.1`,
    )).bytes;
    // FLV's header would announce it.
    if (name === "a.flv") bytes[4] = 1;
    for (const [input, startSeconds] of [[bytes], [piped(bytes)], [bytes, 30]]) {
      const { report } = await playThrough(input, { hash: false, startSeconds });
      assertNear(report.audio.seconds, 2, 0.1);
      assertNear(report.positionSeconds, 33.1, 0.2);
    }
  });
}

test("a picture that starts late shows, also from a pipe", async (folder) => {
  const { bytes, hashes } = await joined(folder, "ts", `${tone(8)} -c:a aac`, `${FIRST} -output_ts_offset 8.1`);
  for (const input of [bytes, piped(bytes)]) {
    const run = await playThrough(input);
    assert.deepEqual([run.hashes(), run.report.video.dropped], [hashes, 0]);
    assertNear(run.frames[0].at, 8.1, 0.1);
    assertNear(run.report.audio.seconds, 10, 0.1);
  }
});

test("sound goes with its picture, and a programme can be chosen", async (folder) => {
  const path = folder.file("a.ts");
  await ffmpeg(
    `${tone(3, 200)} ${picture(3)} ${tone(3, 400)} -itsoffset 900 ${picture(3, "128x96")} -itsoffset 900 ${
      tone(3, 800)
    }`,
    "-map 0 -map 1 -map 2 -map 3 -map 4 -fps_mode passthrough -c:v mpeg2video -c:a mp2",
    "-program program_num=5:title=Radio:st=0 -program program_num=6:title=Één:st=1:st=2",
    "-program program_num=9:title=Two:st=3:st=4",
    [path],
  );
  assert.deepEqual((await probe(path)).programs, [
    { number: 5, name: "Radio", streams: [0] },
    { number: 6, name: "Één", streams: [1, 2] },
    { number: 9, name: "Two", streams: [3, 4] },
  ]);
  for (
    const [options, width, hz] of [
      [{}, 96, 400],
      [{ videoStream: 3 }, 128, 800],
      [{ audioStream: 4 }, 128, 800],
      [{ program: 9, startSeconds: 1 }, 128, 800],
      [{ program: 5 }, undefined, 200],
      [{ videoStream: 1, audioStream: 0 }, 96, 200],
    ]
  ) {
    const audio = new RecordingAudio();
    const { frames, report } = await playThrough(path, { audio, ...options });
    assert.deepEqual([frames[0]?.format.width, audio.measure(0.5, 1.5).hz], [width, hz], JSON.stringify(options));
    assertNear(report.positionSeconds, 3, 0.05);
  }
  const play = (number) =>
    bioscope([
      "play",
      path,
      "--program",
      number,
      ..."--renderer null --audio null --clock virtual --framemd5 -".split(" "),
    ]);
  const [second, missing] = await Promise.all([play("9"), play("1")]);
  assert.deepEqual(hashesIn(second.stdout), (await playThrough(path, { program: 9 })).hashes());
  assert.notDeepEqual(hashesIn(second.stdout), (await playThrough(path)).hashes());
  assert.match(missing.stderr, /It has: 5, 6, 9/);
  await assert.rejects(watch(path, { program: 1 }), { code: "no-such-program", message: /It has: 5, 6, 9/ });

  const audio = new RecordingAudio();
  await using run = await watch(path, { audio });
  await run.playback.play();
  await run.wait(1.5);
  await run.playback.selectProgram(9);
  await run.playback.finished;
  assert.deepEqual([run.playback.program, run.playback.videoStream, run.playback.audioStream], [9, 3, 4]);
  assert.deepEqual([audio.measure(0.25, 1.25).hz, audio.measure(1.75, 2.75).hz], [400, 800]);
  assert.deepEqual([run.frames[30].format.width, run.frames.at(-30).format.width], [96, 128]);
  assert.equal(run.eventsOf("streamchange").length, 1);
});

for (
  const [what, ...codecs] of [
    ["Vorbis at other rates", "libvorbis -ac 2", "libvorbis -ar 22050", "libvorbis -ar 8000"],
    ["Opus", "libopus", "libopus -ac 2", "libopus"],
    ["other codecs", "libopus", "flac -ar 44100", "libvorbis"],
    ["links with one serial number", ...Array(3).fill("libvorbis -fflags +bitexact")],
  ]
) {
  test(`chained Ogg plays and seeks as one title: ${what}`, async (folder) => {
    const { bytes } = await joined(
      folder,
      "ogg",
      ...codecs.map((codec, at) => `${tone(2, 400 + 200 * at)} -c:a ${codec}`),
    );
    assertNear((await probe(bytes)).durationSeconds, 6, 0.02);
    for (const input of [bytes, piped(bytes)]) {
      const audio = new RecordingAudio();
      const { report, eventsOf } = await playThrough(input, { audio });
      assertNear(report.audio.seconds, 6, 0.02);
      assertNear(report.positionSeconds, 6, 0.02);
      for (const at of [0, 1, 2]) assertNear(audio.measure(2 * at + 0.1, 2 * at + 1.9).hz, 400 + 200 * at, 2);
      assert.deepEqual(eventsOf("warning"), []);
    }
    const pitches = await Promise.all([1.75, 2.03, 3.75, 4.03, 5.7].map((seconds) => pitchAt(bytes, seconds)));
    assert.deepEqual(pitches, [400, 600, 600, 800, 800]);
  });
}

test("chained Ogg with a picture plays and seeks as one title", async (folder) => {
  const codecs = "-c:v libtheora -c:a libvorbis";
  const { bytes, hashes } = await joined(folder, "ogv", `${picture(2)} ${tone(2)} ${codecs}`, `${SECOND} ${codecs}`);
  const run = await playThrough(bytes);
  assert.deepEqual(run.hashes(), hashes);
  assertNear(run.report.positionSeconds, 4, 0.05);
  await assertSeeks(bytes, run.frames, [70, 49, 50]);
});

test("a link that cannot be played is passed over, with a warning", async (folder) => {
  const link = async (hz) => (await joined(folder, "ogg", `${tone(1, hz)} -c:a libvorbis`)).bytes;
  const [first, second, third] = [await link(400), await link(600), await link(800)];
  const audio = new RecordingAudio();
  const { report, eventsOf } = await playThrough(Buffer.concat([first, second.fill(0, 100, 3000), third]), { audio });
  assert.deepEqual([report.outcome, eventsOf("warning").length], ["ended", 1]);
  assertNear(audio.measure(1.1, 1.9).hz, 800, 3);
});

for (
  const [type, codec, remuxed] of [
    ["ts", "aac"],
    ["ts", "aac -mpegts_flags latm"],
    ["ts", "mp2"],
    ["aac", "aac"],
    ["mp3", "libmp3lame -write_xing 0 -id3v2_version 0"],
    ["ac3", "ac3"],
    ["flac", "flac"],
    ["mp3", "libmp3lame -write_xing 0 -id3v2_version 0", "mka"],
  ]
) {
  test(`the sample rate may change: ${codec} in ${remuxed ?? type}`, async (folder) => {
    const rates = type === "ac3" ? [48000, 32000, 48000] : [48000, 24000, 48000];
    let { bytes } = await joined(
      folder,
      type,
      ...rates.map((rate, at) => `${tone(2, 400 + 200 * at, rate)} -c:a ${codec}`),
    );
    if (remuxed) {
      await Deno.writeFile(folder.file(`whole.${type}`), bytes);
      await ffmpeg("-i", [folder.file(`whole.${type}`)], "-c copy", [folder.file(`a.${remuxed}`)]);
      bytes = await Deno.readFile(folder.file(`a.${remuxed}`));
    }
    const audio = new RecordingAudio();
    const { report } = await playThrough(bytes, { audio });
    // Each part has its encoder's padding.
    assertNear(report.audio.seconds, 6.1, 0.12);
    assertNear(report.positionSeconds, report.audio.seconds, 0.05, "the position");
    assertNear(audio.samples.length / 48000, report.audio.seconds, 0.05, "the sound with any silence in it");
    assertNear((await probe(bytes)).durationSeconds, report.positionSeconds, 0.05, "the duration");
    for (const at of [0, 1, 2]) assertNear(audio.measure(2 * at + 0.3, 2 * at + 1.9).hz, 400 + 200 * at, 2);
    assert.deepEqual(await Promise.all([1.7, 2.2, 3.7, 4.3].map((at) => pitchAt(bytes, at))), [400, 600, 600, 800]);
  });
}

test("a reel of a chain has its whole length, and a preview that reaches into its second link", async (folder) => {
  const { bytes } = await joined(
    folder,
    "ogg",
    ...[48000, 22050, 44100].map((rate) => `${tone(8, 400, rate)} -c:a libvorbis`),
  );
  const file = folder.file("chain.ogg");
  await Deno.writeFile(file, bytes);
  const { data, code } = await packed(folder, { access: "code", previewSeconds: 10, titles: [{ file }] });
  assertNear((await probe(data)).durationSeconds, 24, 0.05);
  const preview = await played(data);
  assert.deepEqual([preview.outcome, preview.positionSeconds], ["locked", 10]);
  assertNear((await played(data, { code, startSeconds: 20 })).audio.seconds, 4, 0.05);
});
