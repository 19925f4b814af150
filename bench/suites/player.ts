// What the overlay costs: a minute of 720p30 in a window, with the bar and subtitles showing and without.
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { BIOSCOPE, cpuMsOf, interleave, measure, printFigure, printRatio, ROUNDS } from "../measure.ts";
import { clip } from "../media.ts";
import { startXvfb } from "../xvfb.ts";

const SECONDS = 60;
const SUBTITLE_SECONDS = 2.5;
/** Another checkout, such as the last release, to compare the start with. */
const BASELINE = Deno.env.get("BENCH_BASELINE");

function subtitles(): string {
  const stamp = (index: number): string => `00:00:${(index * SUBTITLE_SECONDS).toFixed(3)}`;
  const block = (_: unknown, index: number): string =>
    `${stamp(index)} --> ${stamp(index + 1)}\nThis is subtitle ${index + 1}, of a usual length,\n` +
    `and it has <i>two</i> lines, like ${index} before it.\n`;
  return Array.from({ length: SECONDS / SUBTITLE_SECONDS }, block).join("\n");
}

async function play(movie: string, overlay: boolean): Promise<{ cpuSeconds: number; dropped: number }> {
  await using screen = await startXvfb(1400, 900);
  const { folder, env } = screen;
  // Off the window, where the pointer would bring up the bar.
  await measure(["xdotool", "mousemove", "0", "0"], env);
  const [script, srt] = [join(folder, "script.json"), join(folder, "film.srt")];
  // A media key that does nothing else keeps the bar up. Both runs have a script, so both pay for reading one.
  const presses = Array.from({ length: SECONDS }, (_, at) => ({ at, do: "key", key: overlay ? "MediaSelect" : "F9" }));
  await Deno.writeTextFile(script, JSON.stringify(presses));
  await Deno.writeTextFile(srt, subtitles());
  const flags = ["--renderer", "sdl2", "--audio", "null", "--script", script, "--subtitles", overlay ? srt : "off"];
  const events = join(folder, "events.jsonl");
  const { cpuSeconds, stdout } = await measure([
    ...BIOSCOPE,
    "play",
    movie,
    ...flags,
    "--events",
    events,
    "--report",
    "-",
  ], {
    ...env,
    BIOSCOPE_STATE: folder,
  });
  // An overlay that cannot be drawn costs nothing.
  const [warning] = /.*"warning".*cannot be drawn.*/.exec(await Deno.readTextFile(events)) ?? [];
  if (warning) throw new Error(warning);
  return { cpuSeconds, dropped: JSON.parse(stdout).video.dropped };
}

async function pausedShare(movie: string): Promise<number> {
  await using screen = await startXvfb(1400, 900);
  const script = join(screen.folder, "script.json");
  await Deno.writeTextFile(script, JSON.stringify([{ at: 1, do: "pause" }]));
  const [program, ...args] = [...BIOSCOPE, "play", movie, "--renderer=sdl2", "--audio=null", "--script", script];
  await using player = new Deno.Command(program, { args, env: screen.env }).spawn();
  // V8 tidies its heap once, some seconds after the work has stopped.
  await delay(15_000);
  const before = cpuMsOf(player.pid);
  await delay(10_000);
  return (cpuMsOf(player.pid) - before) / 100;
}

/** From the command until the first frame is in the window, and until the clock runs. */
async function start(
  command: string[],
  movie: string,
  shown: boolean,
): Promise<{ frameMs: number; runningMs: number }> {
  await using screen = await startXvfb(1400, 900);
  const srt = join(screen.folder, "film.srt");
  await Deno.writeTextFile(srt, subtitles());
  const flags = ["--renderer=sdl2", "--audio=null", "--frames=3", "--events=-", "--subtitles", shown ? srt : "off"];
  const [program, ...args] = [...command, "play", movie, ...flags];
  const env = { ...screen.env, BIOSCOPE_STATE: screen.folder };
  const startedMs = performance.now();
  await using player = new Deno.Command(program, { args, env, stdout: "piped", stderr: "null" }).spawn();
  const firstMs = new Map<string, number>();
  for await (const text of player.stdout.pipeThrough(new TextDecoderStream())) {
    for (const [, type] of text.matchAll(/"type":"(\w+)"/g)) {
      if (!firstMs.has(type)) firstMs.set(type, performance.now() - startedMs);
    }
  }
  // The picture gets its size with the first frame.
  const [frameMs, runningMs] = [firstMs.get("resize"), firstMs.get("playing")];
  if (!frameMs || !runningMs) throw new Error(`${args.join(" ")} did not play.`);
  return { frameMs, runningMs };
}

export async function run(): Promise<void> {
  const movie = await clip("h264-720p.mp4");
  const other = BASELINE ? [Deno.execPath(), "run", "-A", join(BASELINE, "cli/main.ts")] : BIOSCOPE;
  const peer = BASELINE ? "the baseline" : "without";
  const [ours, theirs] = await interleave([() => start(BIOSCOPE, movie, true), () => start(other, movie, !!BASELINE)]);
  printRatio("First frame in a window, with subtitles", ours.frameMs, peer, theirs.frameMs, "ms", { atMost: 1 });
  printRatio("  until it plays", ours.runningMs, peer, theirs.runningMs, "ms");
  const [shown, bare] = await interleave([() => play(movie, true), () => play(movie, false)], Math.ceil(ROUNDS / 2));
  printRatio("CPU with the bar and subtitles", shown.cpuSeconds, "without", bare.cpuSeconds, "s", { atMost: 1.15 });
  printFigure("Dropped with the bar and subtitles", shown.dropped, "frames", { atMost: 0 });
  printFigure("Dropped without", bare.dropped, "frames");
  printFigure("CPU while paused in a window", await pausedShare(movie), "% of a core", { atMost: 0.5 });
}
