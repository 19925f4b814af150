import assert from "node:assert/strict";
import * as fc from "fast-check";
import { frameMd5, frames, NullAudio, samples } from "../../../mod.ts";
import { ffmpeg, picture } from "../../support/ffmpeg.ts";
import { runs } from "../../support/fuzz.ts";
import { assertNear, watch } from "../../support/playback.ts";
import { tempFolder } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";

const SECONDS = 4;
/** A rising tone, so that no two moments sound alike. */
const sweep = (rate) => `-f lavfi -i aevalsrc=0.5*sin(2*PI*(200+60*t)*t):s=${rate}:d=${SECONDS}`;
const X264 = "libx264 -preset veryfast -g 20";
const X265 = "libx265 -preset ultrafast -x265-params log-level=none:pools=1:keyint=20";

const PICTURES = [
  [`${X264} -bf 3`, "mp4 mkv ts m2ts flv avi nut h264"],
  [`${X264} -x264-params open-gop=1`, "mp4 mkv ts"],
  [`${X264} -x264-params intra-refresh=1`, "mp4 mkv ts flv"],
  [`${X264} -bf 0 -x264-params intra-refresh=1`, "mp4 ts avi h264"],
  [X265, "mp4 mkv ts hevc"],
  [`${X265}:intra-refresh=1`, "mp4 ts"],
  ["libvpx -deadline realtime -g 20", "webm ivf"],
  ["libvpx-vp9 -deadline realtime -g 20", "webm mp4"],
  ["libaom-av1 -usage realtime -cpu-used 8 -g 20", "mkv mp4 obu"],
  ["mpeg1video -bf 2", "mpg"],
  ["mpeg2video -bf 2", "vob ts mxf wtv m2v"],
  ["mpeg4 -bf 2", "avi mp4 ts"],
  ["libtheora -g 20", "ogv mkv"],
  ["h263 -s 128x96", "3gp"],
  ["flv1", "flv swf"],
  ["wmv2", "asf"],
  ["msmpeg4", "avi"],
  ["rv20", "rm"],
  ["mjpeg", "avi"],
  ["prores", "mov"],
  ["ffv1 -g 20", "mkv"],
  ["qtrle", "mov"],
  ["gif", "gif"],
  ["apng", "apng"],
  ["wrapped_avframe", "y4m"],
];

/** Lossy decoders add noise from a generator of their own, or settle slowly, so their samples come only close. */
const [EXACT, CLOSE] = [0, 0.01];
const SOUNDS = [
  ["pcm_s16le", "wav mka mov avi caf w64 nut voc", EXACT],
  ["pcm_s16be", "aiff au", EXACT],
  ["flac", "flac mka oga", EXACT],
  ["alac", "m4a caf", EXACT],
  ["wavpack", "wv mka", EXACT],
  ["tta", "tta mka", EXACT],
  ["truehd -strict -2", "thd mka", EXACT],
  ["adpcm_ima_wav", "wav", EXACT],
  ["adpcm_ms", "wav", EXACT],
  ["libvorbis", "ogg webm", EXACT],
  ["libmp3lame", "mp3 mka avi mp4 ts", 1e-6],
  ["libmp3lame -b:a 8k", "mp3", 1e-6, 8000],
  ["mp2", "mp2 ts mpg", 1e-4],
  ["aac", "m4a aac mka ts flv latm", CLOSE],
  ["ac3", "ac3 mp4 ts vob", CLOSE],
  ["eac3", "eac3 mka", CLOSE],
  ["dca -strict -2", "dts mka", CLOSE],
  ["libopus", "opus webm mp4 ts", CLOSE],
  ["libspeex", "spx", 6 * CLOSE, 16000],
  ["wmav2", "wma", CLOSE],
  ["g722", "wav", CLOSE, 16000],
];

/** Makes one file for each container, in one run of FFmpeg. */
async function make(folder, inputs, codecs, types) {
  const paths = types.split(" ").map((type) => folder.file(`a.${type}`));
  await ffmpeg(inputs, ...paths.flatMap((path) => [codecs, [path]]));
  return paths;
}

/** Any position, with a liking for those on and beside a frame's start. */
const positions = fc.tuple(fc.nat(SECONDS * 25 - 5), fc.constantFrom(0, 0.002, 0.017, 0.038))
  .map(([frame, into]) => frame / 25 + into);

for (const [codec, types] of PICTURES) {
  testWith(["ffmpeg"], `a seek gives the frames of straight play: ${codec} in ${types}`, async () => {
    using folder = tempFolder();
    for (const path of await make(folder, picture(SECONDS, "96x64"), `-c:v ${codec}`, types)) {
      const from = async (startSeconds, most) => {
        const shown = [];
        for await (const frame of frames(path, { startSeconds, bitexact: true })) {
          if (shown.push([frame.positionSeconds.toFixed(3), frameMd5(frame)]) === most) break;
        }
        return shown;
      };
      const straight = await from(0);
      assert.equal(straight.length, SECONDS * 25, path);
      await fc.assert(
        fc.asyncProperty(positions, async (seconds) => {
          const first = Math.max(0, straight.findLastIndex(([at]) => at <= seconds + 1e-4));
          assert.deepEqual(await from(seconds, 4), straight.slice(first, first + 4), path);
        }),
        { ...runs(6), endOnFailure: true },
      );
    }
  });
}

/** The greatest difference from straight play, at the best of the places within so many samples of `at`. */
function distance(heard, straight, at, slack) {
  const from = (start) =>
    heard.reduce((most, one, index) => Math.max(most, Math.abs(one - straight[start + index])), 0);
  return Math.min(...Array.from({ length: 2 * slack + 1 }, (_, shift) => from(at - slack + shift)));
}

for (const [codec, types, tolerance, rate = 48000] of SOUNDS) {
  testWith(["ffmpeg"], `a seek gives the samples of straight play: ${codec} in ${types}`, async () => {
    using folder = tempFolder();
    for (const path of await make(folder, sweep(rate), `-c:a ${codec}`, types)) {
      const from = (startSeconds, endSeconds) =>
        Array.fromAsync(samples(path, { startSeconds, endSeconds, channels: 1 }));
      const joined = (pieces) => pieces.flatMap(({ data }) => [...data]);
      const pieces = await from(0);
      const straight = joined(pieces);
      // These containers round their timestamps to a millisecond.
      const slack = /\.(mka|webm|flv|wma)$/.test(path) ? rate / 1000 + 1 : 1;
      await fc.assert(
        fc.asyncProperty(positions, async (seconds) => {
          const heard = await from(seconds + 0.05, seconds + 0.08);
          assertNear(heard[0].positionSeconds, seconds + 0.05, slack / rate, `the start in ${path}`);
          const at = Math.round((heard[0].positionSeconds - pieces[0].positionSeconds) * rate);
          assertNear(distance(joined(heard), straight, at, slack), 0, tolerance, `the difference in ${path}`);
        }),
        { ...runs(6), endOnFailure: true },
      );
    }
  });
}

/** Keeps what it is given after the last flush. */
class FirstSound extends NullAudio {
  samples = [];

  write(samples) {
    super.write(samples);
    this.samples.push(...samples.subarray(0, 1000 - Math.min(1000, this.samples.length)));
  }

  flush() {
    super.flush();
    this.samples = [];
  }
}

for (
  const [sound, types, tolerance] of [
    ["-af asetnsamples=96000 -c:a pcm_s16le", "mkv nut", EXACT],
    ["-c:a wavpack", "mkv", EXACT],
    ["-c:a libvorbis", "mkv", EXACT],
    ["-c:a aac", "mp4 mkv ts flv", CLOSE],
    ["-c:a libmp3lame", "avi mp4", 1e-6],
  ]
) {
  testWith(["ffmpeg"], `beside a picture, sound starts at a seek's target: ${sound} in ${types}`, async () => {
    using folder = tempFolder();
    for (const path of await make(folder, `${picture(SECONDS)} ${sweep(48000)}`, `-c:v ${X264} ${sound}`, types)) {
      const pieces = await Array.fromAsync(samples(path));
      const straight = pieces.flatMap(({ data }) => [...data]);
      const audio = new FirstSound();
      await using run = await watch(path, { audio, hash: false });
      // Key frames come every 0.8 s.
      for (const seconds of [3.2, 1.6, 1.61, 2.45, 0.8, 3.7, 0.1]) {
        await run.playback.seek(seconds);
        await run.wait(0.01);
        const at = Math.round((seconds - pieces[0].positionSeconds) * 48000);
        assert.equal(audio.samples.length, 1000);
        assertNear(
          distance(audio.samples, straight, at, 49),
          0,
          tolerance,
          `the difference at ${seconds} s in ${path}`,
        );
      }
    }
  });
}
