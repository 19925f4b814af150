// How soon a carrier shows its first frame, what a large reel costs a single file, and how large the parts are.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Identity, pack } from "../../publish/mod.ts";
import {
  BIOSCOPE,
  type Cost,
  HEADLESS,
  interleave,
  measure,
  MEDIA_FOLDER,
  printFigure,
  printRatio,
  ROUNDS,
} from "../measure.ts";
import { clip, repeated } from "../media.ts";
import { MPV } from "../mpv.ts";
import { startXvfb } from "../xvfb.ts";

const LARGE_BYTES = 2e9;
/** What a business-card disc holds. */
const CARD_MB = 45;

/** A folder to work in, and a publisher. */
interface Place {
  path(name: string): string;
  readonly identity: Identity;
}

/** Packs a file, and runs `carrier` or `compile` on the reel. Gives the output's path. */
async function build({ path, identity }: Place, file: string, name: string, command: string[]): Promise<string> {
  await pack({ titles: [{ file }] }, { output: path("a.reel"), identity, force: true });
  const output = ["-o", path(name), "--identity", path("identity"), "--force"];
  await measure([...command, path("a.reel"), ...output]);
  return path(name);
}

async function compareStart(
  what: string,
  ours: string[],
  mpv: string[],
  env: Record<string, string> = {},
): Promise<void> {
  const [a, b] = await interleave([ours, mpv].map((command) => () => measure([...command, "--frames=1"], env)), ROUNDS);
  printRatio(what, a.wallSeconds * 1000, "mpv", b.wallSeconds * 1000, "ms", { atMost: 1 });
}

async function firstFrame(place: Place): Promise<void> {
  await using xvfb = await startXvfb(1280, 720);
  for (const name of ["mpeg4-480p.avi", "h264-1080p.mp4"] as const) {
    const file = await clip(name);
    const launcher = join(await build(place, file, "stick", [...BIOSCOPE, "carrier"]), "play.sh");
    await compareStart(`A folder's first frame of ${name}`, [launcher, ...HEADLESS], [...MPV, file]);
    const windowed = [launcher, "--size=640x480", "--audio=null"];
    await compareStart("  in a window", windowed, [...MPV, "--vo=sdl", "--geometry=640x480", file], xvfb.env);
  }
}

async function singleFile(place: Place): Promise<void> {
  const minute = await clip("h264-1080p.mp4");
  const long = await repeated(minute, Math.ceil(LARGE_BYTES / Deno.statSync(minute).size), place.path("long.mp4"));
  // Where `deno compile` cannot download its runtime, COMPILE_DENO names a Deno that has one.
  const other = Deno.env.get("COMPILE_DENO");
  const compile = [
    other!,
    "run",
    "-A",
    "--node-modules-dir=manual",
    "--no-lock",
    fileURLToPath(import.meta.resolve("../../cli/main.ts")),
    "compile",
  ];
  for (const runtime of other ? ["installed", "deno-compile"] : ["installed"]) {
    const command = [...runtime === "installed" ? [...BIOSCOPE, "compile"] : compile, "--runtime", runtime];
    const programs = [await build(place, long, "large", command), await build(place, minute, "small", command)];
    const play = (program: string) => (): Promise<Cost> =>
      measure([program, ...HEADLESS, "--clock=virtual", "--frames=60"]);
    const [large, small] = await interleave(programs.map(play), 3);
    printRatio(`A single file's memory with 2 GB (${runtime})`, large.peakMiB, "a small reel", small.peakMiB, "MiB", {
      atMost: 1.05,
    });
    const [start] = await interleave([() => measure([programs[1], ...HEADLESS, "--frames=1"])], 3);
    printFigure("  Its first frame", start.wallSeconds * 1000, "ms");
  }
}

async function sizes(place: Place): Promise<void> {
  const zip = await build(place, await clip("mpeg4-480p.avi"), "stick.zip", [...BIOSCOPE, "carrier"]);
  const parts = { Runtime: /deno$/, Decoder: /\.node$/, SDL2: /\/lib\//, "Code and fonts": /\.(js|wasm|ttf)$/ };
  const rows = (await measure(["unzip", "-v", zip])).stdout.split("\n").map((line) => line.trim().split(/ +/));
  for (const [part, pattern] of Object.entries(parts)) {
    const megabytes = (column: number): number =>
      rows.filter((row) => pattern.test(row[7] ?? "")).reduce((sum, row) => sum + Number(row[column]) / 1e6, 0);
    printRatio(part, megabytes(0), "a business-card disc", CARD_MB, "MB");
    printFigure("  In a zip", megabytes(2), "MB");
  }
}

/** Runs the suite. It needs 7 GB of room in the media folder. */
export async function run(): Promise<void> {
  await Deno.mkdir(MEDIA_FOLDER, { recursive: true });
  const folder = await Deno.makeTempDir({ dir: MEDIA_FOLDER });
  try {
    const place = { path: (name: string) => join(folder, name), identity: Identity.generate() };
    place.identity.save(place.path("identity"));
    for (const part of [firstFrame, sizes, singleFile]) await part(place);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}
