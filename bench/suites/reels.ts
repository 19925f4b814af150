// What it costs to pack a reel, and to open a large one or one with many codes.
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { realWork } from "../../engine/sync/real-clock.ts";
import { Playback, Reel, VirtualClock } from "../../mod.ts";
import { Identity } from "../../publish/mod.ts";
import {
  BIOSCOPE,
  type Cost,
  evalCommand,
  interleave,
  measure,
  MEDIA_FOLDER,
  printFigure,
  printRatio,
} from "../measure.ts";
import { clip, repeated } from "../media.ts";

const LARGE_BYTES = 4e9;
/** For timings of a few milliseconds, where the first rounds are spent warming up. */
const SHORT_ROUNDS = 25;

/** A folder to work in, which holds an identity. */
interface Place {
  path(name: string): string;
}

function packCommand({ path }: Place, source: string, reel: string): string[] {
  const codes = ["--access", "code", "--codes-out", path(`${reel}.code`)];
  return [...BIOSCOPE, "pack", source, "-o", path(reel), "--identity", path("identity"), "--force", ...codes];
}

function compare(commands: string[][]): Promise<Cost[]> {
  return interleave(commands.map((command) => () => measure(command)));
}

function shakaCommand({ path }: Place, source: string): string[] {
  const folder = dirname(createRequire(import.meta.url).resolve("shaka-packager"));
  const system = `${Deno.build.os === "darwin" ? "osx" : "linux"}-${Deno.build.arch === "aarch64" ? "arm64" : "x64"}`;
  return [
    join(folder, "bin", `packager-${system}`),
    ...["video", "audio"].map((stream) => `in=${source},stream=${stream},output=${path(`shaka-${stream}.mp4`)}`),
    ...["--enable_raw_key_encryption", "--keys", `key_id=${"1".repeat(32)}:key=${"2".repeat(32)}`, "--clear_lead", "0"],
    ...["--temp_dir", path("."), "--quiet"],
  ];
}

async function packing(place: Place): Promise<void> {
  const minute = await clip("h264-1080p.mp4");
  const sources = { "a minute": minute, "five minutes": await repeated(minute, 5, place.path("five.mp4")) };
  for (const [length, source] of Object.entries(sources)) {
    const [ours, shaka] = await compare([packCommand(place, source, "clip.reel"), shakaCommand(place, source)]);
    printRatio(`Packing ${length} of 1080p`, ours.wallSeconds, "Shaka Packager", shaka.wallSeconds, "s", { atMost: 1 });
  }
}

function codeOf({ path }: Place, reel: string): string {
  return Deno.readTextFileSync(path(`${reel}.code`)).split("\n", 1)[0];
}

/** The milliseconds from a file's path to its first picture, with the code of a reel. */
async function starting(place: Place, name: string, reel: string = name): Promise<{ ms: number }> {
  const code = codeOf(place, reel);
  const started = performance.now();
  await using playback = await Playback.open(place.path(name), { code, clock: new VirtualClock(), maxFrames: 1 });
  await playback.play();
  return { ms: performance.now() - started };
}

/** The same up to its first byte, which leaves out what FFmpeg takes to read the container's own index. */
async function unlocking(place: Place, name: string): Promise<{ ms: number }> {
  const code = codeOf(place, name);
  const started = performance.now();
  await using reel = await Reel.open(place.path(name));
  const [title] = await reel.unlock(code);
  await reel.source(title).read(0, 1, realWork());
  return { ms: performance.now() - started };
}

/** Plays all of a reel's sound. That reads every chunk, without an hour of pictures to decode. */
function playThrough({ path }: Place, reel: string): Promise<Cost> {
  const program = `
    import { NullAudio, Playback, VirtualClock } from ${JSON.stringify(import.meta.resolve("../../mod.ts"))};
    const code = Deno.readTextFileSync(Deno.args[0] + ".code");
    const options = { code, videoStream: null, audio: new NullAudio(), clock: new VirtualClock() };
    await using playback = await Playback.open(Deno.args[0], options);
    await playback.play();
    Deno.exitCode = (await playback.finished).outcome === "ended" ? 0 : 1;`;
  return measure([...evalCommand(program), path(reel)]);
}

async function largeReel(place: Place): Promise<void> {
  const minute = await clip("h264-1080p.mp4");
  const packed: Cost[] = [];
  const played: Cost[] = [];
  for (const [reel, times] of [["large", Math.ceil(LARGE_BYTES / Deno.statSync(minute).size)], ["small", 5]] as const) {
    const source = await repeated(minute, times, place.path(`${reel}.mp4`));
    packed.push(await measure(packCommand(place, source, reel)));
    played.push(await playThrough(place, reel));
  }
  printRatio("Memory to pack 4 GB", packed[0].peakMiB, "0.3 GB", packed[1].peakMiB, "MiB", { atMost: 1.5 });
  printRatio("Memory to play through 4 GB", played[0].peakMiB, "0.3 GB", played[1].peakMiB, "MiB", { atMost: 1.5 });
  const [large, small] = await interleave(["large", "small"].map((reel) => () => unlocking(place, reel)), SHORT_ROUNDS);
  printFigure("A 4 GB reel opens later than a small one by", large.ms - small.ms, "ms", { atMost: 50 });
  const [reel, plain] = await interleave(["large", "large.mp4"].map((name) => () => starting(place, name, "large")));
  printRatio("First picture of the 4 GB reel", reel.ms, "plain", plain.ms, "ms");
}

async function manyCodes(place: Place): Promise<void> {
  const source = await clip("mpeg4-480p.avi");
  for (const count of ["100000", "10"]) await measure([...packCommand(place, source, count), "--codes", count]);
  const [many, few] = await interleave(["100000", "10"].map((reel) => () => starting(place, reel)), SHORT_ROUNDS);
  printFigure("A reel with 100,000 codes opens later than one with 10 by", many.ms - few.ms, "ms", { atMost: 100 });
}

/** Runs the suite. It needs 9 GB of room in the media folder. */
export async function run(): Promise<void> {
  await Deno.mkdir(MEDIA_FOLDER, { recursive: true });
  for (const part of [packing, manyCodes, largeReel]) {
    const folder = await Deno.makeTempDir({ dir: MEDIA_FOLDER });
    try {
      Identity.generate().save(join(folder, "identity"));
      await part({ path: (name) => join(folder, name) });
    } finally {
      await Deno.remove(folder, { recursive: true });
    }
  }
}
