// Live streams: from a simulated origin on the virtual clock, and from FFmpeg in real time.
import assert from "node:assert/strict";
import { join } from "node:path";
import { BioscopeError, RealClock } from "../../../mod.ts";
import { assertNear, watch } from "../../support/playback.ts";
import { start, until } from "../../support/run.ts";
import {
  ffmpegDash,
  ffmpegHls,
  FPS,
  playStream,
  rungs,
  rungsShown,
  scratch,
  SECONDS,
  step,
  streamHost,
  ZIGZAG,
} from "../../support/streams.ts";
import { exists, testWith } from "../../support/system.ts";

const test = (name, fn) => testWith(["ffmpeg"], name, fn);
const EPOCH = Date.UTC(2030, 0, 1) / 1000;

/** An origin that has been on air for `age` seconds. `write(name, seconds)` gives a manifest as it is at a moment. */
const onAir = (age, write, lost = () => false) => (origin, clock) => ({
  wallSeconds: () => EPOCH + age + clock.now(),
  load: (request) => {
    const [{ url }, seconds] = [request, age + clock.now()];
    const name = url.pathname.split("/").at(-1);
    if (lost(url, seconds)) return Promise.reject(new BioscopeError("input", "not-found", `${name} does not exist.`));
    const text = request.purpose === "manifest" && write(name, seconds);
    return text
      ? Promise.resolve({ url, bytes: new TextEncoder().encode(text) })
      : origin.load({ ...request, live: false });
  },
});

let hls;
/** The ladder again and again, with a window of segments. */
async function liveHls({ age = 100.5, window = 8, end = Infinity, stop = end, lost } = {}) {
  const write = (name, seconds) => {
    if (name === "main.m3u8") return undefined;
    const count = Math.min(Math.floor(seconds), stop);
    const first = Math.max(0, count - window);
    const lines = ["#EXTM3U", "#EXT-X-TARGETDURATION:1", `#EXT-X-MEDIA-SEQUENCE:${first}`];
    lines.push(`#EXT-X-DISCONTINUITY-SEQUENCE:${Math.floor(first / SECONDS)}`, "#EXT-X-PART-INF:PART-TARGET=0.3");
    for (let number = first; number < count; number++) {
      if (number % SECONDS === 0 && number > first) lines.push("#EXT-X-DISCONTINUITY");
      lines.push("#EXTINF:1,", `${name.slice(0, 2)}${number % SECONDS}.ts?n=${number}`);
    }
    lines.push(count === end ? "#EXT-X-ENDLIST" : '#EXT-X-PART:DURATION=0.3,URI="part.ts"');
    return lines.join("\n");
  };
  return [await (hls ??= ffmpegHls()), { wrapLoader: onAir(age, write, lost) }];
}

/** The number, within the ladder, of the first frame that was shown. */
async function firstNumber([{ md5 }]) {
  return Math.max(...(await rungs()).hashes.map((hashes) => hashes.indexOf(md5)));
}

test("live HLS plays for several windows at a steady distance from the edge, and turns to on-demand", async () => {
  const [manifest, options] = await liveHls({ end: 140 });
  await using run = await watch(manifest, { ...options, abr: ZIGZAG, network: [step(1, 5000)] });
  const { playback } = run;
  assert.deepEqual([playback.duration, playback.info.live], [Infinity, true]);
  await playback.play();
  for (let count = 0; count < 7; count++) {
    const { startSeconds, endSeconds } = playback.liveWindow;
    assertNear(endSeconds - playback.currentTime, 3.4, 0.7);
    assertNear(endSeconds - startSeconds, 8.5, 1);
    await run.wait(5);
  }
  const { outcome, streaming, video } = await playback.finished;
  assert.deepEqual([outcome, streaming.rebuffers, video.dropped, playback.liveWindow], ["ended", 0, 0, undefined]);
  const first = await firstNumber(run.frames);
  assert.equal((await rungsShown(run.frames, first)).length, 140 * FPS - (8 * SECONDS * FPS + first));
  assert(streaming.switches > 30);
  assertNear(playback.duration, playback.currentTime, 0.7);
});

test("a live window can be sought, a pause beyond it resumes inside it, and an outage is made up for", async () => {
  const [manifest, options] = await liveHls({ window: 20 });
  await using run = await watch(manifest, {
    ...options,
    bufferSeconds: 5,
    network: [step(100, 5000), step(7, 0), step(500, 5000)],
  });
  const { playback } = run;
  const behind = () => playback.liveWindow.liveSeconds - playback.currentTime;
  await playback.play();
  await playback.seek(5.55);
  await rungsShown(run.frames.slice(-1), (80 + 5.5) * FPS);
  await run.wait(10);
  assertNear(behind(), 11.5, 0.7);
  playback.pause();
  await run.wait(60);
  await playback.play();
  await run.wait(8);
  assert(playback.currentTime >= playback.liveWindow.startSeconds, "it is inside the window again");
  await playback.seek(1e6);
  assertNear(behind(), 0, 0.5);
  await run.wait(110 - run.clock.now());
  assert(behind() > 3);
  assert.equal(playback.playbackRate, 1);
  await run.wait(80);
  assertNear(behind(), 0, 0.5);
  assert.equal(playback.error, undefined);
});

test("a live stream goes on without a lost segment, and fails in the end when nothing new comes", async () => {
  const [manifest, options] = await liveHls({ stop: 110, lost: ({ search }) => search === "?n=103" });
  const { error, frames, eventsOf, clock } = await playStream(manifest, { ...options, rendition: 1 });
  assert.equal(error.code, "live-stalled");
  assertNear(frames.length, 12 * FPS, 4);
  assert.equal(eventsOf("warning").length, 1);
  assertNear(clock.now(), 41, 2);
});

test("live DASH follows the time of day, by numbers and by a timeline, through period after period", async () => {
  const manifest = await ffmpegDash("-use_timeline 0");
  const [body] = /(?<=<Period[^>]*>)[^]*(?=<\/Period>)/.exec(Deno.readTextFileSync(manifest));
  for (const timeline of [false, true]) {
    const write = (_, seconds) => {
      const newest = Math.min(Math.floor(seconds / SECONDS), 10);
      const periods = [newest - 1, newest].map((index) => {
        const count = Math.min(SECONDS, Math.floor(seconds - index * SECONDS));
        const list = `<SegmentTimeline>${count ? `<S t="0" d="1000000" r="${count - 1}"/>` : ""}</SegmentTimeline>`;
        const content = timeline ? body.replaceAll("</SegmentTemplate>", `${list}$&`) : body;
        return `<Period id="${index}" start="PT${index * SECONDS}S">${content}</Period>`;
      });
      const type = seconds < 132
        ? 'type="dynamic" minimumUpdatePeriod="PT2S" timeShiftBufferDepth="PT8S" suggestedPresentationDelay="PT4S"'
        : 'type="static" mediaPresentationDuration="PT132S"';
      return `<MPD ${type} availabilityStartTime="2030-01-01T00:00:00">${periods.join("")}</MPD>`;
    };
    const { frames, report, clock } = await playStream(manifest, { abr: ZIGZAG, wrapLoader: onAir(102.5, write) });
    assert.equal(report.error, null);
    const first = await firstNumber(frames);
    assertNear(first / FPS, 102.5 - 4 - 96, 0.6);
    assert.equal((await rungsShown(frames, first)).length, 3 * SECONDS * FPS - first);
    assert.equal(report.streaming.rebuffers, 0);
    assertNear(clock.now(), 132 - 102.5 + 4, 0.7);
  }
});

test("live HLS and DASH from FFmpeg play for several windows, on the real clock and on the virtual one", async () => {
  const [{ files, sounds, hashes }, folder] = [await rungs(), scratch()];
  const window = "-f dash -seg_duration 1 -window_size 4 -hls_playlist 1";
  const inputs = [files[0], sounds[0]].flatMap((file) => ["-re", "-i", file]);
  await using _encoder = start([
    "ffmpeg",
    "-v",
    "error",
    ...inputs,
    "-c",
    "copy",
    ...window.split(" "),
    join(folder, "main.mpd"),
  ]);
  await using host = streamHost(folder);
  await until(
    () => exists(join(folder, "chunk-stream1-00003.m4s")) && exists(join(folder, "master.m3u8")),
    "three segments",
  );
  const ways = [[`${host.url}main.mpd`, { clock: new RealClock() }], [`${host.url}master.m3u8`, {}], [
    join(folder, "main.mpd"),
    {},
  ]];
  await Promise.all(ways.map(async ([input, options]) => {
    const run = await playStream(input, { ...options, skipWhenLate: false });
    assert.equal(run.report.error, null);
    assert(run.frames.length > 8 * FPS, `${run.frames.length} frames of ${input}`);
    assert.deepEqual(run.hashes(), hashes[0].slice(-run.frames.length));
  }));
});
