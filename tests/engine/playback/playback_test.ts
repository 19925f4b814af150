import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { NullAudio, NullRenderer, Playback, RealClock, VirtualClock } from "../../../mod.ts";
import { assertNear, playThrough, RecordingAudio, smallClip, troubledSource, watch } from "../../support/playback.ts";

const clip = await smallClip();
const clear = await playThrough(clip);
const numberOf = ({ md5 }) => clear.hashes().indexOf(md5);

Deno.test("a plain run reports every frame, on time", () => {
  assert.equal(new Set(clear.hashes()).size, 120);
  assert.deepEqual(clear.events.map(({ type }) => type), ["play", "resize", "playing", "ended"]);
  assert.deepEqual(clear.report.video, {
    decoded: 120,
    presented: 120,
    dropped: 0,
    skipped: 0,
    presentErrorMs: { p50: 0, p99: 0, max: 0 },
  });
  assertNear(clear.report.positionSeconds, 4, 0.02);
  clear.frames.forEach(({ at }, index) => assertNear(at, index / 30, 0.001));
});

Deno.test("the real clock gives the same frames, and takes the time", async () => {
  const { hashes, frames } = await playThrough(clip, { clock: new RealClock(), startSeconds: 3, skipWhenLate: false });
  assert.deepEqual(hashes(), clear.hashes().slice(90));
  assert.ok(frames.at(-1).at - frames[0].at > 0.9);
});

Deno.test("a pause stops picture, sound and position, and loses nothing", async () => {
  const audio = new RecordingAudio();
  await using run = await watch(clip, { audio });
  await run.playback.play();
  await run.wait(1.01);
  run.playback.pause();
  await run.wait(50);
  assert.deepEqual([run.playback.paused, run.frames.length], [true, 31]);
  assertNear(run.playback.currentTime, 1.01, 1e-6);
  assertNear(audio.heardSeconds(), 1.01, 1e-6);
  await run.playback.play();
  await run.playback.finished;
  assert.deepEqual(run.hashes(), clear.hashes());
  assertNear(run.clock.now(), 54, 0.02);
});

Deno.test("of several quick seeks only the last shows a frame", async () => {
  await using run = await watch(clip);
  await Promise.all([1, 3, 2.5].map((seconds) => run.playback.seek(seconds)));
  assert.deepEqual([run.frames.map(numberOf), run.playback.currentTime], [[75], 2.5]);
  assert.equal(run.eventsOf("seeked").length, 1);
});

Deno.test("steps go a frame at a time both ways, and playback goes on from there", async () => {
  await using run = await watch(clip);
  await run.playback.seek(1.02);
  for (const direction of [1, 1, -1, -1, -1, 1]) await run.playback.step(direction);
  assert.deepEqual(run.frames.map(numberOf), [30, 31, 32, 31, 30, 29, 30]);
  assertNear(run.playback.currentTime, 1, 1e-6);
  await run.playback.play();
  await run.playback.finished;
  assert.deepEqual(run.hashes().slice(7), clear.hashes().slice(31));
});

Deno.test("a step past either end stays there", async () => {
  await using run = await watch(clip);
  await run.playback.step(-1);
  await run.playback.seek(3.98);
  await run.playback.step();
  assert.deepEqual(run.frames.map(numberOf), [0, 119]);
});

Deno.test("a loop starts again, until it is turned off", async () => {
  await using run = await watch(clip, { loop: true });
  await run.playback.play();
  await run.wait(9);
  run.playback.loop = false;
  await run.playback.finished;
  assert.deepEqual(run.hashes(), [...clear.hashes(), ...clear.hashes(), ...clear.hashes()]);
  assert.equal(run.eventsOf("ended").length, 1);
});

Deno.test("play after the end starts again, with a new finished", async () => {
  await using run = await watch(clip, { startSeconds: 3.9 });
  await run.playback.play();
  assert.equal((await run.playback.finished).video.presented, 3);
  assert.deepEqual([run.playback.ended, run.playback.paused], [true, true]);
  await run.playback.play();
  assert.equal((await run.playback.finished).video.presented, 123);
});

Deno.test("volume scales the sound, and mute silences it", async () => {
  const audio = new RecordingAudio();
  await using run = await watch(clip, { audio });
  await run.playback.play();
  await run.wait(1);
  run.playback.volume = 0.5;
  await run.wait(1);
  run.playback.muted = true;
  await run.playback.finished;
  assertNear(audio.measure(1.4, 1.9).peak / audio.measure(0.4, 0.9).peak, 0.5, 0.03);
  assert.equal(audio.measure(2.4, 3.9).peak, 0);
  assert.equal(run.eventsOf("volumechange").length, 2);
});

Deno.test("maxFrames ends after that many", async () => {
  const { report, frames } = await playThrough(clip, { startSeconds: 2, maxFrames: 3, loop: true });
  assert.deepEqual([frames.map(numberOf), report.outcome, report.video.decoded], [[60, 61, 62], "ended", 3]);
});

Deno.test("a stream plays from a position, and refuses to seek", async () => {
  const wave = Buffer.alloc(44 + 8000 * 2, 128);
  wave.write(
    "RIFF\xa4\x3e\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x40\x1f\0\0\x40\x1f\0\0\x01\0\x08\0data\x80\x3e\0\0",
    "latin1",
  );
  await using run = await watch(new Blob([wave]).stream(), { startSeconds: 1.5 });
  await assert.rejects(run.playback.seek(0), { code: "not-seekable" });
  await run.playback.play();
  assert.equal((await run.playback.finished).audio.seconds, 0.5);
});

Deno.test("a renderer is configured once, gets what it asks for, and is disposed", async () => {
  const calls = [];
  const renderer = {
    convert: () => ({ pixelFormat: "rgba", width: 48, height: 32 }),
    configure: ({ pixelFormat, width }) => void calls.push(`configure ${pixelFormat} ${width}`),
    present: ({ planes }) => void calls.push(`present ${planes.length} ${planes[0].data[3]}`),
    dispose: () => void calls.push("dispose"),
  };
  const { hashes } = await playThrough(clip, { renderer, maxFrames: 2 });
  assert.deepEqual(calls, ["configure rgba 48", "present 1 255", "present 1 255", "dispose"]);
  assert.deepEqual(hashes(), clear.hashes().slice(0, 2));
});

Deno.test("a frame is lent: a clone stays, and the frame and its views do not", async () => {
  let lent, view, clone;
  const present = (frame) => void ([lent, view, clone] = [frame, frame.planes[0].data, frame.clone()]);
  await playThrough(clip, { renderer: { present }, maxFrames: 1 });
  assert.throws(() => lent.planes, { code: "frame-released" });
  assert.equal(view.length, 0);
  assert.equal(clone.toBytes().length, 96 * 64 * 1.5);
  assert.deepEqual([...clone.planes[0].data.subarray(0, 96)], [...clone.toBytes().subarray(0, 96)]);
  clone.release();
});

Deno.test("a renderer or observer that throws fails the playback", async () => {
  const fail = () => {
    throw new Error("broken");
  };
  for (
    const options of [{ renderer: { present: fail } }, {
      renderer: { present: () => Promise.reject(new Error("broken")) },
    }, { onFrame: fail }]
  ) {
    const { report, eventsOf } = await playThrough(clip, options);
    assert.deepEqual([report.outcome, eventsOf("error").length], ["failed", 1]);
    assert.match(report.error.message, /broken/);
  }
});

Deno.test("numbers out of range are refused", async () => {
  await assert.rejects(Playback.open(clip, { playbackRate: 5 }), { code: "out-of-range" });
  await using playback = await Playback.open(clip);
  for (const [name, value] of [["volume", 2], ["playbackRate", 0], ["currentTime", NaN]]) {
    assert.throws(() => playback[name] = value, { code: "out-of-range" });
  }
});

Deno.test("use after dispose throws, and finished tells of the quit", async () => {
  const playback = await Playback.open(clip, { clock: new VirtualClock() });
  await playback.play();
  await playback.dispose();
  assert.equal((await playback.finished).outcome, "quit");
  await assert.rejects(playback.play(), { code: "disposed" });
  assert.throws(() => playback.pause(), { code: "disposed" });
});

Deno.test("abort ends a playback whose source or renderer never answers", async () => {
  const never = () => new Promise(() => {});
  const abortSoon = () => {
    const controller = new AbortController();
    setTimeout(() => controller.abort(), 30);
    return controller.signal;
  };
  await assert.rejects(Playback.open(troubledSource(clip, never), { signal: abortSoon() }), { name: "AbortError" });

  const controller = new AbortController();
  const present = () => (queueMicrotask(() => controller.abort()), never());
  const playback = await Playback.open(clip, { renderer: { present }, signal: controller.signal });
  await playback.play();
  assert.equal((await playback.finished).outcome, "quit");
  await playback.dispose();
});

Deno.test("outputs that are kept play the next title", async () => {
  const options = {
    renderer: new NullRenderer(),
    audio: new NullAudio(),
    clock: new VirtualClock(),
    keepOutputs: true,
  };
  options.renderer.dispose = () => assert.fail("disposed");
  for (let title = 0; title < 2; title++) assertNear((await playThrough(clip, options)).report.audio.seconds, 4, 0.02);
  assertNear(options.clock.now(), 8, 0.05);
});
