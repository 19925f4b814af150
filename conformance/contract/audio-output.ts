import assert from "node:assert/strict";
import type { AudioFormat, AudioOutput } from "../../engine/output/audio-output.ts";
import { Playback } from "../../engine/playback/playback.ts";
import { type Clock, sleep } from "../../engine/sync/clock.ts";
import { RealClock } from "../../engine/sync/real-clock.ts";
import { makeTestClip } from "../../engine/encode/test-clip.ts";
import { checksOf, type ContractCheck } from "./check.ts";

/** The output that {@linkcode audioOutputContract} tries. */
export interface AudioOutputContractOptions {
  /** Makes a fresh one. */
  create(): AudioOutput | Promise<AudioOutput>;
  /** The default is a `RealClock`. A simulated output is checked at once on a `VirtualClock`. */
  clock?: Clock;
}

const STEREO = { sampleRate: 44100, channels: 2 };
const OTHER_FORMATS = [{ sampleRate: 8000, channels: 1 }, { sampleRate: 96000, channels: 6 }];
const QUEUED_SECONDS = 0.4;
const STEP_SECONDS = 0.02;
const PAUSE_SECONDS = 0.15;
/** A device may take a buffer or two at a time. */
const SLACK_SECONDS = 0.1;
const LONGEST_WAIT_SECONDS = 20;

/** Opens the output, and queues a faint tone. */
async function fill(audio: AudioOutput, clock: Clock, asked: AudioFormat = STEREO): Promise<void> {
  const { sampleRate, channels } = await audio.open(asked, clock);
  const sensible = [sampleRate, channels].every((count) => Number.isInteger(count) && count > 0);
  assert.ok(sensible, `It wants ${channels} channels at ${sampleRate} Hz.`);
  assert.equal(audio.delaySeconds(), 0, "Something is queued just after `open`.");
  const samples = new Float32Array(Math.round(QUEUED_SECONDS * sampleRate) * channels).map((_, n) =>
    Math.sin(n / 20) / 99
  );
  audio.write(samples);
  const delay = audio.delaySeconds();
  assert.ok(delay >= QUEUED_SECONDS - 0.001, `Its delay is ${delay} s with ${QUEUED_SECONDS} s queued.`);
}

async function expectStill(audio: AudioOutput, clock: Clock): Promise<void> {
  const before = audio.delaySeconds();
  await sleep(clock, PAUSE_SECONDS);
  const fall = before - audio.delaySeconds();
  assert.ok(Math.abs(fall) < STEP_SECONDS, `Its delay fell by ${fall} s while it was paused.`);
}

/** Plays until the delay is at most `leftSeconds`, and tells how long that took. */
async function drain(audio: AudioOutput, clock: Clock, leftSeconds: number): Promise<number> {
  const startSeconds = clock.now();
  audio.setPlaying(true);
  for (let delay = audio.delaySeconds(); delay > leftSeconds;) {
    assert.ok(clock.now() - startSeconds < LONGEST_WAIT_SECONDS, `Its delay stays at ${delay} s while it plays.`);
    await sleep(clock, STEP_SECONDS);
    const before = delay;
    delay = audio.delaySeconds();
    assert.ok(delay >= 0 && delay <= before + STEP_SECONDS, `Its delay went from ${before} s to ${delay} s.`);
  }
  return clock.now() - startSeconds;
}

/**
 * The checks that every `AudioOutput` must pass. A real device plays a faint tone for about two seconds.
 *
 * @example
 * ```ts
 * import { NullAudio, VirtualClock } from "bioscope";
 * import { audioOutputContract } from "bioscope/contract";
 *
 * const checks = audioOutputContract({ create: () => new NullAudio(), clock: new VirtualClock() });
 * for (const { name, run } of checks) Deno.test(name, run);
 * ```
 */
export function audioOutputContract({ create, clock = new RealClock() }: AudioOutputContractOptions): ContractCheck[] {
  return checksOf(create, {
    "it opens paused and empty, again and again, for any format": async (audio) => {
      for (const format of OTHER_FORMATS) {
        await fill(audio, clock, format);
        audio.setPlaying(true);
      }
      await fill(audio, clock);
      await expectStill(audio, clock);
    },
    "its delay falls to 0, no faster than time passes": async (audio) => {
      await fill(audio, clock);
      const seconds = await drain(audio, clock, 0);
      assert.ok(seconds > QUEUED_SECONDS - SLACK_SECONDS, `It played ${QUEUED_SECONDS} s of sound in ${seconds} s.`);
    },
    "it holds its queue while paused, and drops it on flush": async (audio) => {
      await fill(audio, clock);
      await drain(audio, clock, QUEUED_SECONDS - STEP_SECONDS);
      audio.setPlaying(false);
      await expectStill(audio, clock);
      audio.flush();
      assert.equal(audio.delaySeconds(), 0, "Something is queued after `flush`.");
    },
    "it plays a title to its end": async (audio) => {
      const clip = await makeTestClip({ seconds: QUEUED_SECONDS, frameRate: 0 });
      await using playback = await Playback.open(clip, { audio, clock, volume: 0.1, keepOutputs: true });
      await playback.play();
      const { outcome, error } = await playback.finished;
      assert.equal(outcome, "ended", error?.message);
    },
    "it can be disposed unused, and twice": async (audio) => await audio.dispose?.(),
  });
}
