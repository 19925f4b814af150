import assert from "node:assert/strict";
import * as fc from "fast-check";
import { KeyTrial, lastSlice } from "../../../engine/decrypt/key-trial.ts";
import { openPacketSource } from "../../../engine/demux/open.ts";
import { releasePacket } from "../../../engine/demux/packet.ts";
import { realWork } from "../../../engine/sync/real-clock.ts";
import { ffmpeg, picture, tone } from "../../support/ffmpeg.ts";
import { runs } from "../../support/fuzz.ts";
import { packageEncrypted } from "../../support/packager.ts";
import { playThrough, RecordingAudio } from "../../support/playback.ts";
import { CORPUS, tempFolder } from "../../support/run.ts";
import { testWithCorpus } from "../../support/shared.ts";
import { testWith } from "../../support/system.ts";

const [ID, KEY] = ["11".repeat(16), "a1b2c3d4".repeat(4)];
const HEVC = "-pix_fmt yuv420p -c:v libx265 -preset ultrafast -x265-params log-level=0";
const keysOf = (key) => ({ getKey: () => Uint8Array.fromHex(key) });

async function decoded(input, key) {
  const audio = new RecordingAudio();
  const { report, hashes } = await playThrough(input, { audio, keys: key && keysOf(key) });
  return { error: report.error?.code, hashes: hashes(), samples: audio.samples };
}

/** FFmpeg encrypts what Shaka Packager does not take. */
async function encrypted(folder, recipe, scheme) {
  const [clear, path] = [folder.file("clear.mp4"), folder.file("encrypted.mp4")];
  await ffmpeg(recipe, [clear]);
  if (scheme !== "ffmpeg") await packageEncrypted(clear, path, ID, KEY, `--protection_scheme=${scheme}`);
  else {
    const encryption = `-encryption_scheme cenc-aes-ctr -encryption_kid ${ID} -encryption_key ${KEY}`;
    await ffmpeg("-i", [clear], "-c copy -fflags +bitexact", encryption, [path]);
  }
  return { clear, path };
}

for (
  const [codec, scheme, recipe] of [
    ["AC-3", "cenc", `${tone(1)} -c:a ac3`],
    ["E-AC-3", "cbcs", `${tone(1)} -ac 6 -c:a eac3`],
    ["MP3", "ffmpeg", `${tone(1)} -c:a libmp3lame`],
    ["Opus", "cenc", `${tone(1)} -c:a libopus`],
    ["HEVC", "cenc", `${picture(1)} ${HEVC}`],
    ["HEVC", "cbcs", `${picture(1)} ${HEVC}`],
    ["HEVC", "ffmpeg", `${picture(1)} ${HEVC}`],
    ["still HEVC", "cenc", `-f lavfi -i smptebars=s=160x90:d=1 ${HEVC}`],
    ["MPEG-2", "ffmpeg", `${picture(1)} -c:v mpeg2video`],
  ]
) {
  testWith(["ffmpeg"], `${codec} encrypted by ${scheme} decodes as the clear file, and a wrong key locks`, async () => {
    using folder = tempFolder();
    const { clear, path } = await encrypted(folder, recipe, scheme);
    const [expected, actual] = [await decoded(clear), await decoded(path, KEY)];
    assert.deepEqual([actual.error, actual.hashes], [undefined, expected.hashes]);
    // Packagers differ in how much of the encoder's padding they cut.
    const middle = expected.samples.slice(20_000, 30_000).join();
    assert.ok(actual.samples.join().includes(middle));
    assert.equal((await decoded(path, "00".repeat(16))).error, "key-wrong");
  });
}

testWith(["ffmpeg"], "neither a black picture nor a damaged key frame makes a right key wrong", async () => {
  using folder = tempFolder();
  const black = await encrypted(folder, `-f lavfi -i color=black:s=640x360:d=0.6 ${HEVC}`, "cenc");
  assert.equal((await decoded(black.path, KEY)).error, undefined);
  for (const codec of [HEVC, "-pix_fmt yuv420p -c:v libx264"]) {
    const bytes = Buffer.from(Deno.readFileSync((await encrypted(folder, `${picture(1)} ${codec}`, "cenc")).path));
    // Within the first picture, after the note that x264 puts before it.
    const at = bytes.indexOf("mdat") + (codec === HEVC ? 300 : 1200);
    bytes.fill(0x5a, at, at + 40);
    const damaged = await decoded(bytes, KEY);
    assert.deepEqual([damaged.error, damaged.hashes.length], [undefined, 25]);
  }
});

Deno.test("the last slice of any bytes lies within them", () => {
  const unit = fc.uint8Array({ minLength: 2, maxLength: 30 }).map((body) => [body.length, ...body]);
  fc.assert(
    fc.property(fc.array(unit), fc.nat(200), (units, length) => {
      const sample = Buffer.from(units.flat().slice(0, length));
      const slice = lastSlice(sample, 1, true);
      assert.ok(!slice || (slice.start < slice.end && slice.end <= sample.length && sample[slice.start] < 64));
    }),
    { ...runs(500, 265), examples: [[[[3, 2, 1, 9]], 200]] },
  );
});

testWithCorpus([], "the pictures of other encoders are never taken for noise", async () => {
  const files = JSON.parse(Deno.readTextFileSync(`${CORPUS}/media.json`))
    .filter(({ file, frames }) => frames > 0 && /\.(mp4|mov|mkv|webm)$/.test(file));
  assert.ok(files.length > 10);
  for (const { file } of files) {
    const source = await openPacketSource(`${CORPUS}/${file}`, { direct: true, thorough: false }, realWork());
    source.select({ video: source.info.streams.find(({ type }) => type === "video") });
    const trial = new KeyTrial();
    for (let packet; (packet = await source.read()); releasePacket(packet)) {
      assert.equal(await trial.refutes(packet, packet.native.data), false, file);
    }
    await source.close();
  }
});
