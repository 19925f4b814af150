import assert from "node:assert/strict";
import * as fc from "fast-check";
import { decryptSample, parseSampleEncryption, parseWebmFrame } from "../../../engine/decrypt/cenc.ts";
import { ffmpeg, picture, tone } from "../../support/ffmpeg.ts";
import { PACKAGER } from "../../support/packager.ts";
import { testWith } from "../../support/system.ts";
import { assertNear, playThrough, RecordingAudio, smallClip, watch } from "../../support/playback.ts";
import { bioscope, mustRun, tempFolder } from "../../support/run.ts";
import { runs } from "../../support/fuzz.ts";

const VIDEO = { id: "11".repeat(16), key: "a1b2c3d4".repeat(4) };
const AUDIO = { id: "2f".repeat(16), key: "0f1e2d3c".repeat(4) };
const provider = (...pairs) => ({
  getKey: ({ keyId }) => pairs.filter(({ id }) => id === keyId).map(({ key }) => Uint8Array.fromHex(key))[0],
});

/** Shaka Packager writes a file for each stream. */
async function encrypt(folder, scheme, clearLeadSeconds = 0, type = "mp4") {
  if (type === "mp4") await Deno.writeFile(folder.file("clear.mp4"), await smallClip());
  await mustRun([
    PACKAGER,
    `in=clear.${type},stream=video,output=video.${type},drm_label=V`,
    `in=clear.${type},stream=audio,output=audio.${type},drm_label=A`,
    "--enable_raw_key_encryption",
    `--keys=label=V:key_id=${VIDEO.id}:key=${VIDEO.key},label=A:key_id=${AUDIO.id}:key=${AUDIO.key}`,
    `--protection_scheme=${scheme}`,
    `--clear_lead=${clearLeadSeconds}`,
    "--segment_duration=1",
  ], { cwd: folder.path });
}

for (const scheme of ["cenc", "cbcs", "cens", "cbc1"]) {
  Deno.test(`${scheme} files from Shaka Packager give the clear frames and sound`, async () => {
    using folder = tempFolder();
    await encrypt(folder, scheme);
    const clear = await playThrough(await smallClip());
    const keys = provider(VIDEO, AUDIO);
    const video = await playThrough(folder.file("video.mp4"), { keys });
    assert.deepEqual(video.hashes(), clear.hashes());
    assert.deepEqual(video.eventsOf("warning"), []);
    assert.equal(
      (await playThrough(folder.file("video.mp4"), { keys, startSeconds: 2.5 })).frames[0].md5,
      clear.frames[75].md5,
    );

    const audio = new RecordingAudio();
    const sound = await playThrough(folder.file("audio.mp4"), { keys, audio });
    assertNear(sound.report.audio.seconds, 4, 0.05);
    assertNear(audio.measure(1, 3).hz, 440, 1);
  });
}

testWith(["ffmpeg"], "encrypted WebM gives the clear frames and sound, after its clear lead too", async () => {
  using folder = tempFolder();
  await ffmpeg(picture(3), tone(3), "-c:v libvpx-vp9 -deadline realtime -g 25 -c:a libopus", [
    folder.file("clear.webm"),
  ]);
  await encrypt(folder, "cenc", 1, "webm");
  const keys = provider(VIDEO, AUDIO);
  const clear = await playThrough(folder.file("clear.webm"));
  assert.deepEqual((await playThrough(folder.file("video.webm"), { keys })).hashes(), clear.hashes());
  const sought = await playThrough(folder.file("video.webm"), { keys, startSeconds: 2.5 });
  assert.deepEqual(sought.hashes(), clear.hashes().slice(62));
  const audio = new RecordingAudio();
  await playThrough(folder.file("audio.webm"), { keys, audio });
  assertNear(audio.measure(1.5, 2.5).hz, 440, 1);
  assert.match((await playThrough(folder.file("video.webm"))).error.message, new RegExp(VIDEO.id));
});

testWith(["ffmpeg"], "one file with both streams encrypted, and its index in one piece, plays and seeks", async () => {
  using folder = tempFolder();
  await Deno.writeFile(folder.file("clear.mp4"), await smallClip());
  const encryption = `-encryption_scheme cenc-aes-ctr -encryption_kid ${VIDEO.id} -encryption_key ${VIDEO.key}`;
  await ffmpeg("-i", [folder.file("clear.mp4")], "-c copy", encryption, [folder.file("both.mp4")]);
  const audio = new RecordingAudio();
  const rest = await playThrough(folder.file("both.mp4"), { keys: provider(VIDEO), audio, startSeconds: 2 });
  assert.deepEqual(rest.hashes(), (await playThrough(await smallClip())).hashes().slice(60));
  assertNear(audio.measure(0.5, 1.5).hz, 440, 1);
});

Deno.test("any WebM frame is refused, or is cut into parts that add up to it", async () => {
  const frames = fc.tuple(fc.nat(3), fc.array(fc.nat(60), { maxLength: 4 }), fc.nat(80)).map(([signal, cuts, length]) =>
    Uint8Array.from([signal, ...Array(8).fill(1), cuts.length, ...cuts.flatMap((cut) => [0, 0, 0, cut]), ...Array(50)])
      .subarray(0, length + 1)
  );
  await fc.assert(
    fc.property(frames, (bytes) => {
      const { headerBytes, encryption } = parseWebmFrame(bytes, "00") ?? {};
      if (!encryption?.subsamples.length) return;
      const sizes = encryption.subsamples.flatMap(Object.values);
      assert.ok(sizes.every((size) => size >= 0));
      assert.equal(sizes.reduce((sum, size) => sum + size, headerBytes), bytes.length);
    }),
    runs(500, 5),
  );
});

Deno.test("a clear lead plays, a missing key locks, and playback goes on when the key comes", async () => {
  using folder = tempFolder();
  await encrypt(folder, "cbcs", 2);
  let pairs = [];
  await using run = await watch(folder.file("video.mp4"), {
    keys: { getKey: (ask) => provider(...pairs).getKey(ask) },
  });
  await run.playback.play();
  const locked = await run.playback.finished;
  assert.deepEqual([locked.outcome, locked.error.code], ["locked", "key-missing"]);
  assertNear(locked.positionSeconds, 2, 0.1);
  pairs = [VIDEO];
  await run.playback.retry();
  assert.equal((await run.playback.finished).outcome, "ended");
  assert.deepEqual(run.hashes(), (await playThrough(await smallClip())).hashes());
});

Deno.test("a wrong key locks, and is called wrong", async () => {
  using folder = tempFolder();
  await encrypt(folder, "cenc");
  for (const [file, { id }] of [["video.mp4", VIDEO], ["audio.mp4", AUDIO]]) {
    const { report } = await playThrough(folder.file(file), { keys: provider({ id, key: "00".repeat(16) }) });
    assert.deepEqual([report.outcome, report.error.code], ["locked", "key-wrong"]);
    assert.ok(report.error.message.includes(id));
  }
});

Deno.test("play takes keys by ID, and a missing one is exit 5 with its ID", async () => {
  using folder = tempFolder();
  await encrypt(folder, "cenc");
  const play = [
    "play",
    folder.file("video.mp4"),
    folder.file("audio.mp4"),
    "--renderer=null",
    "--clock=virtual",
    "--report=-",
  ];
  const videoKey = ["--key", `${VIDEO.id}:${VIDEO.key.toUpperCase()}`];
  const [whole, half] = await Promise.all([
    bioscope([...play, ...videoKey], { env: { BIOSCOPE_KEYS: `${AUDIO.id}:${AUDIO.key}` } }),
    bioscope([...play, ...videoKey]),
  ]);
  assert.deepEqual([whole.code, JSON.parse(whole.stdout).video.presented], [0, 120]);
  assert.deepEqual([half.code, JSON.parse(half.stdout).outcome], [5, "locked"]);
  assert.ok(half.stderr.includes(AUDIO.id) && !half.stderr.includes(VIDEO.id));
});

Deno.test("any description of a sample is refused or decrypts within the sample", async () => {
  const small = fc.integer({ min: 0, max: 40 });
  const words = (...values) =>
    values.flatMap((value) => [value >>> 24, value >>> 16 & 255, value >>> 8 & 255, value & 255]);
  const described = fc.tuple(
    fc.constantFrom("cenc", "cbcs", "cens", "cbc1", "nope"),
    small,
    small,
    small,
    small,
    fc.array(fc.nat(300)),
  )
    .map(([scheme, crypt, skip, iv, count, table]) =>
      Uint8Array.from([
        ...new TextEncoder().encode(scheme),
        ...words(crypt, skip, 16, iv, count % 4),
        ...Array(16 + iv).fill(7),
        ...words(...table),
      ])
    );
  let decrypted = 0;
  await fc.assert(
    fc.property(fc.oneof(described, fc.uint8Array({ maxLength: 80 })), fc.nat(400), (bytes, length) => {
      const encryption = parseSampleEncryption(bytes);
      const guarded = new Uint8Array(length + 32);
      if (encryption) decryptSample(guarded.subarray(16, 16 + length), encryption, new Uint8Array(16));
      if (guarded.some(Boolean)) decrypted++;
      assert.ok(![...guarded.subarray(0, 16), ...guarded.subarray(16 + length)].some(Boolean));
    }),
    runs(1000, 23001),
  );
  assert.ok(decrypted > 20);
});
