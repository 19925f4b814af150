import assert from "node:assert/strict";
import { createCipheriv } from "node:crypto";
import * as fc from "fast-check";
import { Mp4Tap } from "../../../engine/demux/containers/mp4-tap.ts";
import { keyFinder } from "../../../engine/demux/sample-keys.ts";
import { ffmpeg, tone } from "../../support/ffmpeg.ts";
import { runs } from "../../support/fuzz.ts";
import { packageEncrypted } from "../../support/packager.ts";
import { assertNear, playThrough, RecordingAudio, smallClip } from "../../support/playback.ts";
import { tempFolder } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";

// For each period, Shaka Packager turns the key and its ID by one more byte.
const turned = (from, by) => Uint8Array.from({ length: 16 }, (_, at) => from + (at + by) % 16);
const keys = { getKey: ({ keyId }) => turned(16, parseInt(keyId.slice(0, 2), 16)) };
const clear = (await playThrough(await smallClip())).hashes();

async function rotated(...flags) {
  using folder = tempFolder();
  Deno.writeFileSync(folder.file("clear.mp4"), await smallClip());
  const [id, key] = [turned(0, 0).toHex(), turned(16, 0).toHex()];
  const rotation = ["--segment_duration=1", "--crypto_period_duration=1", ...flags];
  await packageEncrypted(folder.file("clear.mp4"), folder.file("a.mp4"), id, key, ...rotation);
  return Deno.readFileSync(folder.file("a.mp4"));
}

// With `cenc`, the track says that IVs have 8 bytes, and the groups that they have 16.
for (const flag of ["--protection_scheme=cenc", "--protection_scheme=cbcs", "--clear_lead=1"]) {
  Deno.test(`rotated keys (${flag}) give the clear frames, after a seek and from a pipe too`, async () => {
    const bytes = await rotated(flag);
    assert.deepEqual((await playThrough(bytes, { keys })).hashes(), clear);
    assert.deepEqual((await playThrough(bytes, { keys, startSeconds: 3.5 })).hashes(), clear.slice(105));
    const pieces = Array.from({ length: bytes.length / 97 + 1 }, (_, at) => bytes.subarray(at * 97, at * 97 + 97));
    assert.deepEqual((await playThrough(ReadableStream.from(pieces), { keys })).hashes(), clear);
  });
}

Deno.test("a rotated key that is missing or wrong locks in its period, and is named", async () => {
  const [bytes, third] = [await rotated(), turned(0, 2).toHex()];
  for (const [key, code] of [[undefined, "key-missing"], [turned(99, 0), "key-wrong"]]) {
    const getKey = (request) => request.keyId === third ? key : keys.getKey(request);
    const { report, hashes } = await playThrough(bytes, { keys: { getKey } });
    assert.deepEqual([report.error.code, report.error.message.includes(third)], [code, true]);
    assert.deepEqual(hashes().slice(0, 50), clear.slice(0, 50));
  }
});

const words = (...values) => Buffer.from(values.map((value) => value.toString(16).padStart(8, "0")).join(""), "hex");
const box = (type, ...parts) => {
  const content = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([words(content.length + 8), Buffer.from(type), content]);
};

testWith(["ffmpeg"], "groups in the index of a whole file give other keys, and clear samples", async () => {
  using folder = tempFolder();
  const encryption = `-encryption_kid ${turned(0, 0).toHex()} -encryption_key ${turned(16, 0).toHex()}`;
  await ffmpeg(tone(2), "-c:a mp2 -b:a 128k -encryption_scheme cenc-aes-ctr", encryption, [folder.file("a.mp4")]);
  let file = Buffer.from(Deno.readFileSync(folder.file("a.mp4")));
  const [samplesAt, ivsAt, sampleBytes] = [file.indexOf("mdat") + 4, file.lastIndexOf("senc") + 12, 384];
  // Samples 0 to 19 keep the track's key, 20 to 39 get another, and the rest are made clear.
  for (let sample = 20; sample < 84; sample++) {
    const iv = Buffer.concat([file.subarray(ivsAt + sample * 8, ivsAt + sample * 8 + 8)], 16);
    const bytes = file.subarray(samplesAt + sample * sampleBytes).subarray(0, sampleBytes);
    for (const by of sample < 40 ? [0, 5] : [0]) {
      bytes.set(createCipheriv("aes-128-ctr", turned(16, by), iv).update(bytes));
    }
  }
  const groups = Buffer.concat([
    box("sgpd", words(1 << 24), "seig", words(20, 2, 0x108), turned(0, 5), Buffer.alloc(20)),
    box("sbgp", words(0), "seig", words(3, 20, 0, 20, 1, 44, 2)),
  ]);
  const tableAt = file.lastIndexOf("stbl") - 4;
  const tableEnd = tableAt + file.readUInt32BE(tableAt);
  for (const at of ["moov", "trak", "mdia", "minf", "stbl"].map((type) => file.lastIndexOf(type) - 4)) {
    file.writeUInt32BE(file.readUInt32BE(at) + groups.length, at);
  }
  file = Buffer.concat([file.subarray(0, tableEnd), groups, file.subarray(tableEnd)]);
  const audio = new RecordingAudio();
  assert.deepEqual((await playThrough(file, { keys, audio })).eventsOf("warning"), []);
  assertNear(audio.measure(0.2, 1.9).hz, 440, 1);
});

Deno.test("the same keys are found however the file is cut into reads, and damage throws nothing", async () => {
  const bytes = await rotated("--protection_scheme=cbcs");
  const first = Buffer.from(bytes).indexOf("mdat") + 4;
  const last = Buffer.from(bytes).lastIndexOf("mdat") + 4;
  const found = async (file, steps) => {
    const tap = new Mp4Tap();
    for (let at = 0, count = 0; at < file.length;) {
      at += tap.pass(at, file.subarray(at), steps[count++ % steps.length]).length;
    }
    const keyAt = await keyFinder(tap);
    return [first, last].map((offset) => keyAt?.(offset)?.keyId);
  };
  const steps = fc.array(fc.oneof(fc.integer({ min: 1, max: 30 }), fc.integer({ min: 300, max: 9000 })))
    .map((some) => [...some, 500]);
  await fc.assert(
    fc.asyncProperty(steps, fc.array(fc.tuple(fc.nat(first), fc.nat(255))), async (steps, changes) => {
      assert.deepEqual(await found(bytes, steps), [turned(0, 0).toHex(), turned(0, 2).toHex()]);
      await found(changes.reduce((file, [at, byte]) => file.with(at, byte), bytes), steps);
    }),
    runs(60, 23001),
  );
});
