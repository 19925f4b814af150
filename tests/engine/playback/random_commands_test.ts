import assert from "node:assert/strict";
import * as fc from "fast-check";
import { NullAudio, NullRenderer, RealClock, VirtualClock } from "../../../mod.ts";
import { ffmpeg, picture, tone } from "../../support/ffmpeg.ts";
import { playThrough, smallClip, troubledSource, watch } from "../../support/playback.ts";
import { tempFolder } from "../../support/run.ts";
import { testWith } from "../../support/system.ts";
import { runs } from "../../support/fuzz.ts";

const RUNS = 40;
const hundredths = (most) => fc.nat(most * 100).map((count) => count / 100);
const command = fc.oneof(
  fc.tuple(fc.constantFrom("play", "play", "pause", "retry", "lose", "restore", "restore", "break", "switch")),
  fc.tuple(fc.constantFrom("seek", "seekAndCheck"), hundredths(5)),
  fc.tuple(fc.constant("step"), fc.constantFrom(1, -1)),
  fc.tuple(fc.constant("rate"), fc.constantFrom(0.25, 1, 1.5, 4)),
  fc.tuple(fc.constant("loop"), fc.boolean()),
  fc.tuple(fc.constant("wait"), hundredths(2)),
  fc.tuple(fc.constant("wait"), hundredths(0.1)),
);
const scenario = fc.record({
  commands: fc.array(command, { maxLength: 25, size: "max" }),
  readSeconds: fc.constantFrom(0, 0, 0.002, 0.05),
  presentSeconds: fc.constantFrom(0, 0, 0.004, 0.07),
  latencySeconds: fc.constantFrom(0, 0.2),
  stalls: fc.array(fc.record({ atSeconds: hundredths(4), durationSeconds: hundredths(3) }), { maxLength: 1 }),
  bufferSeconds: fc.constantFrom(0.2, 6),
  finish: fc.boolean(),
});

/** A promise that never settles would end the process with no word of which scenario it was. */
function inTime(promise, what) {
  let timer;
  const late = new Promise((_, reject) => timer = setTimeout(() => reject(new Error(`${what} hangs`)), 60_000));
  return Promise.race([promise, late]).finally(() => clearTimeout(timer));
}

async function act(
  bytes,
  reference,
  clock,
  { commands, readSeconds, presentSeconds, latencySeconds, stalls, bufferSeconds, finish },
) {
  const scale = clock.virtual ? 1 : 0.02;
  let [lost, broken, closed] = [false, false, 0];
  const source = troubledSource(bytes, async (_, work) => {
    if (readSeconds) await work.sleep(readSeconds * scale);
    if (lost) throw new Error("gone");
  }, 8192);
  source.close = () => void closed++;
  const display = new NullRenderer({ presentSeconds: presentSeconds * scale });
  const present = (frame, work) => broken ? Promise.reject(new Error("broken")) : display.present(frame, work);
  const audio = new NullAudio({ latencySeconds, stalls });
  const run = await watch(source, { clock, renderer: { present }, audio, bufferSeconds, bitexact: false });
  const { playback } = run;
  const pending = [];
  const streams = playback.info.streams.filter(({ type }) => type === "audio").map(({ index }) => index);
  const checkedSeek = async (seconds) => {
    playback.pause();
    await inTime(playback.seek(seconds), "a seek");
    if (playback.error) return assert.ok(lost || broken, playback.error.message);
    const expected = reference.findLast((frame) => frame.seconds <= seconds + 1e-4) ?? reference[0];
    assert.equal(run.frames.at(-1).seconds, expected.seconds);
  };
  try {
    for (const [name, value] of commands) {
      if (name === "wait") await run.wait(value * scale);
      else if (name === "seekAndCheck") await checkedSeek(value);
      else if (name === "lose") lost = true;
      else if (name === "break") broken = true;
      else if (name === "restore") lost = broken = false;
      else if (name === "rate") playback.playbackRate = value;
      else if (name === "loop") playback.loop = value;
      else if (name === "switch") pending.push(playback.selectAudioStream(streams.reverse()[0]));
      else pending.push(playback[name](value));
    }
    if (finish) {
      lost = broken = playback.loop = false;
      await checkedSeek(clock.virtual ? 2 : 3.9);
      const from = run.frames.length - 1;
      await inTime(playback.play(), "play");
      assert.equal((await inTime(playback.finished, "finished")).outcome, "ended");
      const rest = run.frames.slice(from);
      assert.ok(rest.every(({ seconds }, at) => at === 0 || seconds > rest[at - 1].seconds));
      if (clock.virtual && !presentSeconds && !stalls.length) {
        assert.deepEqual(rest.map(({ md5 }) => md5), reference.slice(-rest.length).map(({ md5 }) => md5));
      }
    }
  } finally {
    await inTime(playback.dispose(), "dispose");
  }
  await inTime(Promise.allSettled([...pending, playback.finished]), "a command");
  assert.equal(closed, 1);
  const hashes = new Map(reference.map(({ seconds, md5 }) => [seconds, md5]));
  for (const { seconds, md5 } of run.frames) assert.equal(md5, hashes.get(seconds), `the frame at ${seconds} s`);
}

async function check(bytes, Clock, count) {
  const { frames } = await playThrough(bytes, { bitexact: false });
  await fc.assert(fc.asyncProperty(scenario, (one) => act(bytes, frames, new Clock(), one)), {
    ...runs(count, 11),
    endOnFailure: true,
  });
}

Deno.test("random commands and faults never hang, leak or show a wrong frame", async () => {
  await check(await smallClip(), VirtualClock, RUNS);
});

Deno.test("the same holds on the real clock, where decoding races with the commands", async () => {
  await check(await smallClip(), RealClock, RUNS / 4);
});

for (const name of ["two.mkv", "two.ts"]) {
  testWith(["ffmpeg"], `the same holds for ${name}, with changes of audio stream`, async () => {
    using folder = tempFolder();
    await ffmpeg(picture(4), tone(4), tone(4, 880), "-map 0 -map 1 -map 2 -c:v libx264 -g 20 -c:a aac", [
      folder.file(name),
    ]);
    await check(await Deno.readFile(folder.file(name)), VirtualClock, RUNS / 2);
  });
}
