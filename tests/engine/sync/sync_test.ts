import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { NullAudio, NullRenderer, Playback, VirtualClock } from "../../../mod.ts";
import { ffmpeg, picture, tone } from "../../support/ffmpeg.ts";
import { assertNear, playThrough, RecordingAudio, smallClip, troubledSource, watch } from "../../support/playback.ts";
import { tempFolder } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";

const FRAME_SECONDS = 1 / 30;
const clip = await smallClip({ seconds: 8 });
const clear = await playThrough(clip);
const steps = (frames) => frames.slice(1).map((frame, at) => frame.at - frames[at].at);

for (const device of [{ latencySeconds: 0.3 }, { drift: 0.01 }, { drift: -0.01, latencySeconds: 0.05 }]) {
  Deno.test(`the picture follows what is heard from a device with ${JSON.stringify(device)}`, async () => {
    const audio = new RecordingAudio(device);
    const offsets = [];
    const onFrame = (frame) => frame.positionSeconds > 0 && offsets.push(audio.heardSeconds() - frame.positionSeconds);
    const { report, clock } = await playThrough(clip, { audio, onFrame });
    assert.deepEqual([report.video.presented, report.audio.underruns], [240, 0]);
    for (const offset of offsets) assertNear(offset, 0, 0.005);
    assertNear(report.sync.maxOffsetMs, Math.max(...offsets.map(Math.abs)) * 1000, 1);
    assertNear(clock.now(), (8 + (device.latencySeconds ?? 0)) / (1 + (device.drift ?? 0)), 0.03);
  });
}

testWith(["ffmpeg"], "two hours on a device 0.1% fast stay within a frame of sync", async () => {
  using folder = tempFolder();
  const path = folder.file("long.mkv");
  await ffmpeg(picture(60, "16x16", 10), tone(60, 440, 8000), "-c:v mpeg4 -g 50 -c:a pcm_u8", [
    folder.file("minute.mkv"),
  ]);
  await ffmpeg("-stream_loop 119 -i", [folder.file("minute.mkv")], "-c copy", [path]);
  const clock = new VirtualClock();
  let worstSeconds = 0;
  await using playback = await Playback.open(path, {
    clock,
    audio: new NullAudio({ drift: 0.001 }),
    onFrame: (frame) => worstSeconds = Math.max(worstSeconds, Math.abs(clock.now() * 1.001 - frame.positionSeconds)),
  });
  await playback.play();
  const report = await playback.finished;
  assert.deepEqual([report.video.presented, report.video.dropped], [72_000, 0]);
  assert.ok(worstSeconds < FRAME_SECONDS, `${worstSeconds} s out of sync`);
  assertNear(clock.now(), 7200 / 1.001, 0.05);
});

Deno.test("a stalled audio device does not stop the picture, and the sound comes back in sync", async () => {
  const audio = new NullAudio({ stalls: [{ atSeconds: 2.01, durationSeconds: 3 }] });
  const { report, frames, eventsOf } = await playThrough(clip, { audio });
  for (const step of steps(frames)) assertNear(step, FRAME_SECONDS, 0.001);
  assertNear(eventsOf("audiolost")[0].at, 2.5, 0.15);
  assertNear(eventsOf("audiorestored")[0].at, 5.05, 0.1);
  assert.ok(report.sync.maxOffsetMs < 5);
  assertNear(report.audio.seconds, 8, 0.03);
});

Deno.test("a device that never plays still lets playback end on time", async () => {
  for (const input of [clip, await smallClip({ seconds: 8, frameRate: 0 })]) {
    const audio = new NullAudio({ stalls: [{ atSeconds: 0, durationSeconds: Infinity }] });
    const { report, clock, eventsOf } = await playThrough(input, { audio });
    assert.deepEqual([report.outcome, eventsOf("audiolost").length], ["ended", 1]);
    assertNear(clock.now(), 8, 0.05);
  }
});

for (const failing of ["open", "write", "delaySeconds", "setPlaying"]) {
  Deno.test(`a device whose ${failing} throws is given up, with an event`, async () => {
    const audio = new NullAudio();
    audio[failing] = () => {
      throw new Error("unplugged");
    };
    const { report, eventsOf, clock } = await playThrough(clip, { audio });
    assert.deepEqual([report.outcome, report.video.presented], ["ended", 240]);
    assert.deepEqual(eventsOf("audiolost").map(({ message }) => message), ["Playing without sound: unplugged"]);
    assertNear(clock.now(), 8, 0.05);
  });
}

Deno.test("a slow display drops frames, and the rest stay on time", async () => {
  const { report, hashes, clock } = await playThrough(clip, { renderer: new NullRenderer({ presentSeconds: 0.05 }) });
  assert.deepEqual(hashes(), clear.hashes());
  assertNear(report.video.presented, 160, 5);
  assert.ok(report.sync.maxOffsetMs < 90);
  assertNear(clock.now(), 8.05, 0.1);
});

Deno.test("one long present drops only the frames that it covered", async () => {
  const renderer = new NullRenderer({ presentSeconds: (count) => count === 30 ? 0.21 : 0 });
  const { frames } = await playThrough(clip, { renderer, skipWhenLate: false });
  assert.deepEqual(frames.flatMap(({ presented }, at) => presented ? [] : at), [31, 32, 33, 34, 35]);
});

Deno.test("frames land on the display's refreshes", async () => {
  const { frames, report } = await playThrough(clip, { renderer: new NullRenderer({ refreshHz: 50 }) });
  for (const { at } of frames) assertNear(at * 50, Math.round(at * 50), 1e-3);
  assert.deepEqual([report.video.dropped, report.video.presentErrorMs.max], [0, 13.3]);
});

for (const costSeconds of [0.045, 0.2]) {
  Deno.test(`a decoder that takes ${costSeconds} s a frame skips work and keeps up`, async () => {
    const { report, frames, clock } = await playThrough(clip, { decodeCostSeconds: () => costSeconds });
    assert.ok(report.video.skipped > 20);
    assertNear(report.video.presented + report.video.dropped, 240, 6);
    assert.ok(frames.every(({ seconds, md5 }) => clear.frames[Math.round(seconds * 30)].md5 === md5));
    const unskipped = await playThrough(clip, { decodeCostSeconds: () => costSeconds, skipWhenLate: false });
    assert.ok(report.video.presentErrorMs.max < unskipped.report.video.presentErrorMs.max / 4);
    assert.ok(clock.now() < 8 + costSeconds * 25, `ended at ${clock.now()}`);
    assertNear(report.audio.seconds, 8, 0.03);
  });
}

for (const playbackRate of [0.25, 0.8, 2, 4]) {
  Deno.test(`rate ${playbackRate} keeps the pitch and the sync`, async () => {
    const audio = new RecordingAudio();
    const { report, clock } = await playThrough(await smallClip(), { audio, playbackRate });
    assertNear(clock.now(), 4 / playbackRate, 0.1 / Math.min(1, playbackRate));
    assertNear(audio.measure(0.2, 0.8).hz, 440, 5);
    assert.deepEqual([report.video.presented, report.audio.underruns], [120, 0]);
    assertNear(report.audio.seconds, 4, 0.03);
  });
}

Deno.test("a change of rate takes effect at once, and loses nothing", async () => {
  await using run = await watch(clip);
  await run.playback.play();
  await run.wait(2);
  run.playback.playbackRate = 3;
  await run.wait(1);
  assertNear(run.playback.currentTime, 5, 0.01);
  run.playback.playbackRate = 1;
  const report = await run.playback.finished;
  assertNear(run.clock.now(), 6, 0.05);
  assertNear(report.audio.seconds, 8, 0.03);
  assert.deepEqual([run.hashes(), run.eventsOf("ratechange").length], [clear.hashes(), 2]);
});

const streamable = Buffer.from(clip);
const mediaEnd = streamable.lastIndexOf("moov") - 4;

Deno.test("an outage shorter than the buffer is not noticed", async () => {
  let outages = 1;
  const source = troubledSource(
    clip,
    (offset, work) =>
      offset > mediaEnd * 0.85 && offset < mediaEnd - 4096 && outages-- > 0 && work.clock.now() > 0
        ? work.sleep(3)
        : undefined,
  );
  const { frames, eventsOf } = await playThrough(source, { bitexact: false });
  assert.deepEqual(eventsOf("waiting"), []);
  for (const step of steps(frames)) assertNear(step, FRAME_SECONDS, 0.001);
});

Deno.test("a source that runs dry gives waiting, stops the clock, and goes on", async () => {
  let dry = true;
  const source = troubledSource(clip, async (offset, work) => {
    if (!dry || work.clock.now() < 2 || offset > mediaEnd) return;
    dry = false;
    await work.sleep(5);
  });
  const { report, hashes, events, eventsOf } = await playThrough(source, { bufferSeconds: 1, bitexact: false });
  assert.deepEqual(events.map(({ type }) => type), ["play", "resize", "playing", "waiting", "playing", "ended"]);
  const [[waiting], [, playing]] = [eventsOf("waiting"), eventsOf("playing")];
  assertNear(playing.position, waiting.position, 1e-6);
  assert.ok(playing.at - waiting.at > 3);
  assert.deepEqual([hashes(), report.video.dropped], [clear.hashes(), 0]);
  assertNear(report.audio.seconds, 8, 0.03);
});

Deno.test("reading ahead is bounded in seconds and in bytes", async () => {
  for (
    const [options, mostShare] of [[{ bufferSeconds: 1 }, 0.25], [{ bufferBytes: clip.length / 2 }, 0.6], [{}, 0.9]]
  ) {
    let furthest = 0;
    const source = troubledSource(
      clip,
      (offset) => offset < mediaEnd - 4096 && (furthest = Math.max(furthest, offset)),
    );
    await using run = await watch(source, { ...options, bitexact: false });
    await run.wait(100);
    assertNear(furthest / clip.length, mostShare - 0.1, 0.1);
  }
});

/** The clip from a source that takes a millisecond for each read, and the share of it that has been read. */
function gradualSource() {
  let furthest = 0;
  const source = troubledSource(clip, (offset, work) => {
    if (offset < mediaEnd - 4096) furthest = Math.max(furthest, offset);
    return work.sleep(0.001);
  }, 256);
  return { source, share: () => furthest / mediaEnd };
}

Deno.test("reading runs far ahead only once there is a picture", async () => {
  const { source, share } = gradualSource();
  await using run = await watch(source, { bitexact: false, decodeCostSeconds: () => 10 });
  await run.wait(9);
  assert.ok(share() < 0.2, `${share()} was read`);
  await run.wait(100);
  assert.ok(share() > 0.7, `${share()} was read`);
});

Deno.test("a seek decodes from its key frame while it still reads on to the target", async () => {
  const { source, share } = gradualSource();
  let shareAtKey;
  const decodeCostSeconds = () => void (shareAtKey ??= share());
  const run = await playThrough(source, { bitexact: false, startSeconds: 4.9, maxFrames: 1, decodeCostSeconds });
  assertNear(shareAtKey, 4.1 / 8, 0.04);
  assert.deepEqual(run.hashes(), [clear.hashes()[147]]);
});

Deno.test("a medium that goes away gives an error with the position, and retry goes on from there", async () => {
  let gone = false;
  const source = troubledSource(clip, () => {
    if (gone) throw new Error("no such device");
  });
  await using run = await watch(source, { bufferSeconds: 1, bitexact: false });
  await run.playback.play();
  await run.wait(3);
  gone = true;
  const { outcome, error, positionSeconds } = await run.playback.finished;
  assert.equal(outcome, "failed");
  assertNear(positionSeconds, 4, 0.5);
  assert.match(error.message, /troubled.mp4 cannot be read: no such device\. Playback stopped at 0:0[34]\./);
  await run.playback.retry();
  assert.equal((await run.playback.finished).outcome, "failed");

  gone = false;
  await run.playback.retry();
  const report = await run.playback.finished;
  assert.deepEqual([report.outcome, run.hashes()], ["ended", clear.hashes()]);
  assertNear(report.audio.seconds, 8, 0.03);
});

Deno.test("a read that failed far ahead, and works again in time, is no error", async () => {
  let failures = 1;
  const source = troubledSource(clip, (_, work) => {
    if (work.clock.now() > 1 && failures-- > 0) throw new Error("glitch");
  });
  const { report, hashes } = await playThrough(source, { bufferSeconds: 2, bitexact: false });
  assert.deepEqual([report.outcome, hashes(), failures < 0], ["ended", clear.hashes(), true]);
});

Deno.test("sound that runs out counts as an underrun, for a late refill and for a late source", async () => {
  assert.ok((await playThrough(clip, { audio: new RecordingAudio({ drift: 5 }), hash: false })).report.audio.underruns);
  for (const videoStream of [0, null]) {
    let stalls = 0;
    const stall = (offset, work) =>
      offset > clip.length * 0.6 && offset < clip.length * 0.8 && !stalls++ && work.sleep(20);
    const { report } = await playThrough(troubledSource(clip, stall), { videoStream, hash: false });
    assert.deepEqual(report.audio, { seconds: 8, underruns: 1 });
  }
});
