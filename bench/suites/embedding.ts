import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import {
  BIOSCOPE,
  type Cost,
  INSTALL_FOLDER,
  interleave,
  measure,
  MEDIA_FOLDER,
  printRatio,
  ROUNDS,
} from "../measure.ts";
import { clip } from "../media.ts";

const CORPUS = fileURLToPath(import.meta.resolve("../../../shared/corpus"));
const ITERATED_SECONDS = 20;

function printCosts(what: string, ours: Cost, peer: string, theirs: Cost, atMost: number): void {
  printRatio(what, ours.wallSeconds, peer, theirs.wallSeconds, "s", { atMost });
  printRatio("  CPU time", ours.cpuSeconds, peer, theirs.cpuSeconds, "s");
  printRatio("  peak memory of a process", ours.peakMiB, peer, theirs.peakMiB, "MiB");
}

/** Runs a script of ours, as an app beside the installed package, and its twin for Mediabunny. Both must print the same. */
async function compare(what: string, script: string, args: (string | number)[], atMost: number): Promise<void> {
  const pathOf = (name: string): string => fileURLToPath(import.meta.resolve(`../embedding/${name}-${script}.ts`));
  const app = join(INSTALL_FOLDER, "app.ts");
  await Deno.copyFile(pathOf("bioscope"), app);
  const [ours, theirs] = await interleave(
    [["--no-config", "--node-modules-dir=manual", app], [pathOf("mediabunny")]].map((run) => () =>
      measure([Deno.execPath(), "run", "-A", ...run, ...args.map(String)], { NO_COLOR: "1" })
    ),
    Math.min(ROUNDS, 3),
  );
  if (ours.stdout !== theirs.stdout) throw new Error(`The frames differ: ${ours.stdout} ${theirs.stdout}`);
  printCosts(what, ours, "mediabunny", theirs, atMost);
}

async function frames(): Promise<void> {
  const path = await clip("h264-1080p.mp4");
  await compare(`Iterating ${ITERATED_SECONDS} s of 1080p H.264`, "frames", [path, ITERATED_SECONDS], 0.65);
  const middleOf = (frame: number): number => (frame + 0.5) / 30;
  const scattered = Array.from({ length: 100 }, (_, index) => middleOf((index * index * 7919 + 13) % 1789));
  await compare("100 frames at scattered, rising times", "frames-at", [path, ...scattered.sort((a, b) => a - b)], 0.6);
  const tenths = Array.from({ length: ITERATED_SECONDS * 3 }, (_, index) => middleOf(index * 10));
  await compare("Every tenth frame", "frames-at", [path, ...tenths], 0.6);
}

async function conformance(): Promise<void> {
  if (!existsSync(CORPUS)) return console.log("Conformance: not measured, as there is no corpus in ../shared.");
  const files: { file: string }[] = JSON.parse(await Deno.readTextFile(join(CORPUS, "media.json")));
  const cases = files.map(({ file, ...expect }) => ({ input: join(CORPUS, file), expect }));
  const suite = join(MEDIA_FOLDER, "corpus.json");
  await Deno.writeTextFile(suite, JSON.stringify({ cases }));
  const eachFile = 'for file; do ffmpeg -v error -nostdin -flags +bitexact -noautorotate -i "$file" ' +
    "-autoscale 0 -fps_mode passthrough -f framemd5 - || exit; done";
  const [ours, theirs] = await interleave([
    () => measure([...BIOSCOPE, "conform", suite]),
    () => measure(["sh", "-c", eachFile, "sh", ...cases.map(({ input }) => input)]),
  ]);
  printCosts(`Conformance over ${cases.length} files`, ours, "one ffmpeg a file", theirs, 0.5);
}

/** Frames from code against Mediabunny, and a conformance run against FFmpeg. */
export async function run(): Promise<void> {
  await frames();
  await conformance();
}
