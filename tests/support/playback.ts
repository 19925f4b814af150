import { frameMd5, makeTestClip, NullAudio, NullRenderer, Playback, VirtualClock } from "../../mod.ts";
import { PLAYBACK_EVENT_TYPES } from "../../engine/playback/events.ts";
import { sleep } from "../../engine/sync/clock.ts";

const clips = new Map();

/** A small test clip, made once for each test file. */
export function smallClip(options = {}) {
  const key = JSON.stringify(options);
  if (!clips.has(key)) clips.set(key, makeTestClip({ seconds: 4, width: 96, height: 64, ...options }));
  return clips.get(key);
}

/** Opens a playback on null outputs and a virtual clock, and records its frames and events. */
export async function watch(input, { clock = new VirtualClock(), hash = true, ...options } = {}) {
  const frames = [];
  const events = [];
  const playback = await Playback.open(input, {
    renderer: new NullRenderer(),
    audio: new NullAudio(),
    bitexact: true,
    clock,
    onFrame: (frame, fate) =>
      frames.push({
        seconds: frame.positionSeconds,
        md5: hash && frameMd5(frame),
        format: frame.format,
        at: clock.now(),
        ...fate,
      }),
    ...options,
  });
  for (const type of PLAYBACK_EVENT_TYPES.filter((one) => one !== "timeupdate")) {
    playback.addEventListener(
      type,
      ({ position, message }) => events.push({ type, position, message, at: clock.now() }),
    );
  }
  return {
    playback,
    clock,
    frames,
    events,
    hashes: () => frames.map(({ md5 }) => md5),
    eventsOf: (type) => events.filter((event) => event.type === type),
    wait: (seconds) => sleep(clock, seconds),
    [Symbol.asyncDispose]: () => playback.dispose(),
  };
}

/** Plays to the end, and gives the record with the report. */
export async function playThrough(input, options) {
  await using run = await watch(input, options);
  await run.playback.play();
  return { ...run, report: await run.playback.finished, error: run.playback.error };
}

/** A null device that also keeps what it was given and has not been flushed. */
export class RecordingAudio extends NullAudio {
  samples = [];

  open(media, clock) {
    return this.format = super.open(media, clock);
  }

  write(samples) {
    super.write(samples);
    for (let at = 0; at < samples.length; at += this.format.channels) this.samples.push(samples[at]);
  }

  flush() {
    if (this.format) this.samples.length = Math.max(0, Math.round(this.heardSeconds() * this.format.sampleRate));
    super.flush();
  }

  heardSeconds() {
    return this.samples.length / this.format.sampleRate - this.delaySeconds();
  }

  /** The pitch and peak of the first channel over a span of what was played. */
  measure(fromSeconds, toSeconds) {
    const span = this.samples.slice(fromSeconds * this.format.sampleRate, toSeconds * this.format.sampleRate);
    const rises = span.filter((sample, at) => at > 0 && span[at - 1] < 0 && sample >= 0).length;
    return { hz: rises / (toSeconds - fromSeconds), peak: span.reduce((peak, sample) => Math.max(peak, sample), 0) };
  }
}

/** A source over bytes, in small reads. `before(offset, work)` may wait or throw. */
export function troubledSource(bytes, before, readBytes = 2048) {
  return {
    name: "troubled.mp4",
    size: bytes.length,
    async read(offset, length, work) {
      await before(offset, work);
      return bytes.subarray(offset, offset + Math.min(length, readBytes));
    },
  };
}

export function assertNear(actual, expected, tolerance, what = "the value") {
  if (!(Math.abs(actual - expected) <= tolerance)) {
    throw new Error(`Expected ${what} to be ${expected} ± ${tolerance}, and it is ${actual}`);
  }
}
