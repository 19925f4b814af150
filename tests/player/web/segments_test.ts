// The web player's demuxing and segments need no browser, so FFmpeg can be their oracle.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { Logging, LogLevel } from "mediabunny";
import { BioscopeError } from "../../../mod.ts";
import { demux } from "../../../player/web/media/demux.ts";
import { packagingOf } from "../../../player/web/media/segments.ts";
import { ffmpeg, peerHashes, picture, tone } from "../../support/ffmpeg.ts";
import { damagedCopiesOf, runs } from "../../support/fuzz.ts";
import { playThrough } from "../../support/playback.ts";
import { tempFolder } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";

Logging.level = LogLevel.Silent;

const H264 = "-c:v libx264 -preset ultrafast -bf 2 -g 4 -pix_fmt yuv420p -c:a aac -b:a 8k";
const CLIPS = {
  "a.mp4": `${H264} -movflags faststart`,
  "fragments.mp4": `${H264} -movflags frag_keyframe+empty_moov`,
  "a.mkv": H264,
  "a.webm": "-c:v libvpx -g 4 -c:a libopus -b:a 8k",
};
const MOST_PACKETS = 200;

async function clips(folder) {
  const outputs = Object.entries(CLIPS).flatMap(([name, options]) => [options, [folder.file(name)]]);
  await ffmpeg(picture(1, "32x32", 10), tone(1, 440, 8000), ...outputs);
  return Object.keys(CLIPS).map((name) => folder.file(name));
}

function tracksOf(bytes) {
  const read = (start, end) => {
    assert(start >= 0 && end <= bytes.length, `a read from ${start} to ${end}`);
    return bytes.slice(start, end);
  };
  return demux({ size: bytes.length, source: {}, reopen() {}, read }, 1).then(({ tracks }) => tracks);
}

/** A track as a browser would be given it, in segments of these numbers of samples. */
async function segmented(track, counts) {
  const samples = [];
  const first = await track.keyPacket(0);
  for (let packet = first; packet && samples.length < MOST_PACKETS; packet = await track.after(packet)) {
    const { data, timestamp, duration, type } = packet;
    samples.push({ data, seconds: timestamp, durationSeconds: duration, isKey: type === "key" });
  }
  if (!first) return undefined;
  const segmenter = await (await packagingOf(track, () => true)).start(first);
  const parts = [...segmenter.header];
  for (let turn = 0; samples.length > 0; turn++) {
    parts.push(...segmenter.segment(samples.splice(0, counts[turn % counts.length])));
  }
  return Buffer.concat(parts);
}

testWith(["ffmpeg"], "segments of any lengths hold the title's very frames", async () => {
  using folder = tempFolder();
  const paths = await clips(folder);
  const files = await Promise.all(paths.map(async (path) => [Deno.readFileSync(path), await peerHashes(path)]));
  const lengths = fc.array(fc.integer({ min: 1, max: 11 }), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...files), lengths, async ([bytes, hashes], counts) => {
      const [video] = await tracksOf(bytes);
      assert.deepEqual((await playThrough(await segmented(video, counts))).hashes(), hashes);
    }),
    runs(16),
  );
});

testWith(["ffmpeg"], "a damaged title is refused with a reason or gives tracks, whose reading ends", async () => {
  using folder = tempFolder();
  const files = (await clips(folder)).map((path) => Deno.readFileSync(path));
  await fc.assert(
    fc.asyncProperty(damagedCopiesOf(...files), async (bytes) => {
      const isOurs = (error) => error instanceof assert.AssertionError;
      const tracks = await tracksOf(bytes).catch((error) => {
        assert(error instanceof BioscopeError && !isOurs(error.cause), error.cause);
        return [];
      });
      // The feed turns what is thrown here into the playback's error.
      for (const track of tracks) await segmented(track, [3]).catch((error) => assert(!isOurs(error), error));
    }),
    runs(150),
  );
});
