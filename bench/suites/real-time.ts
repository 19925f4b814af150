import { setTimeout as delay } from "node:timers/promises";
import { NullAudio, NullRenderer, Playback, type Report } from "../../mod.ts";
import {
  BIOSCOPE,
  type Cost,
  HEADLESS,
  interleave,
  measure,
  percentile,
  printFigure,
  printRatio,
  ROUNDS,
  sumOverProcesses,
} from "../measure.ts";
import { clip, reelOf } from "../media.ts";
import { MPV } from "../mpv.ts";

const SECONDS = 20;
const EMBEDDED_SECONDS = 10;
const FRAMES = `--frames=${SECONDS * 30}`;
const TICK_MS = 5;

async function play(input: string[]): Promise<Cost & { dropped: number; errorMs: number }> {
  const cost = await measure([...BIOSCOPE, "play", ...input, ...HEADLESS, FRAMES, "--report=-"]);
  const { dropped, presentErrorMs } = (JSON.parse(cost.stdout) as Report).video;
  return { ...cost, dropped, errorMs: presentErrorMs.p99 };
}

/**
 * Some seconds in, over all of a program's processes: their peaks of resident memory, and what of it they cannot share
 * or give back, which is all but the pages of code files.
 */
async function memoryMiB([program, ...args]: string[]): Promise<number[]> {
  await using child = new Deno.Command(program, { args }).spawn();
  await delay(8000);
  return [/VmHWM:\s*(\d+)/, /RssAnon:\s*(\d+)/].map((field) =>
    sumOverProcesses(child.pid, "status", (text) => Number(field.exec(text)![1]) / 1024)
  );
}

/** How late, at the 99th percentile, an app's own timers fire. */
async function loopDelayMs(seconds: number): Promise<number> {
  const delays: number[] = [];
  for (const end = performance.now() + seconds * 1000; performance.now() < end;) {
    const started = performance.now();
    await delay(TICK_MS);
    delays.push(performance.now() - started - TICK_MS);
  }
  return percentile(delays, 0.99);
}

async function embedded(path: string): Promise<void> {
  const idleMs = await loopDelayMs(EMBEDDED_SECONDS / 2);
  await using playback = await Playback.open(path, { renderer: new NullRenderer(), audio: new NullAudio() });
  await playback.play();
  printFigure("event-loop delay beyond an idle loop's, p99", await loopDelayMs(EMBEDDED_SECONDS) - idleMs, "ms", {
    atMost: 5,
  });
  playback.pause();
  await delay(1000);
  const before = process.cpuUsage();
  await delay(3000);
  const { user, system } = process.cpuUsage(before);
  printFigure("CPU while paused", (user + system) / 3e4, "% of a core", { atMost: 0.5 });
}

/** What playing at the right speed costs, and how well it keeps time. */
export async function run(): Promise<void> {
  for (const name of ["h264-1080p.mp4", "hevc10-1080p.mp4"] as const) {
    const [path, reel] = [await clip(name), await reelOf(name)];
    const [mpv, ...ours] = await interleave([
      async () => ({ ...await measure([...MPV, FRAMES, path]), dropped: 0, errorMs: 0 }),
      () => play([path]),
      () => play(reel.args),
    ], Math.min(ROUNDS, 3));
    for (const [index, { cpuSeconds, peakMiB, dropped, errorMs }] of ours.entries()) {
      printRatio(`${name}${index ? " as a reel" : ""}, CPU time`, cpuSeconds, "mpv", mpv.cpuSeconds, "s", {
        atMost: 1,
      });
      printRatio("  peak memory of the largest process", peakMiB, "mpv", mpv.peakMiB, "MiB");
      printFigure("  dropped", dropped, "frames", { atMost: 0 });
      printFigure("  present error, p99", errorMs, "ms", { atMost: 2 });
    }
    const [own, theirs] = [await memoryMiB([...BIOSCOPE, "play", path, ...HEADLESS]), await memoryMiB([...MPV, path])];
    printRatio(`${name}, peak memory in all`, own[0], "mpv", theirs[0], "MiB", { atMost: 1.25 });
    printRatio("  private memory", own[1], "mpv", theirs[1], "MiB");
  }
  await embedded(await clip("h264-1080p.mp4"));
}
