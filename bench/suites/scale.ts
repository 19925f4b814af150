import { existsSync } from "node:fs";
import { join } from "node:path";
import { makeTestClip } from "../../mod.ts";
import { Identity } from "../../publish/mod.ts";
import { BIOSCOPE, interleave, measure, MEDIA_FOLDER, printRatio, UNTIMED } from "../measure.ts";

/** A small picture with sound, as a stream with no index: an index would itself grow with the length. */
async function longClip(minutes: number): Promise<string> {
  const path = join(MEDIA_FOLDER, `${minutes}-minutes.ts`);
  if (existsSync(path)) return path;
  await Deno.mkdir(MEDIA_FOLDER, { recursive: true });
  const inputs = "-f lavfi -i testsrc2=size=64x48:rate=25 -f lavfi -i sine=440:sample_rate=48000";
  const options = `-v error -y ${inputs} -t ${minutes * 60} -c:v mpeg2video -c:a mp2 -b:a 32k -f mpegts`;
  await measure(["ffmpeg", ...options.split(" "), `${path}.part`]);
  await Deno.rename(`${path}.part`, path);
  return path;
}

/** Runs a command on ten times as much and on the tenth, and compares them. */
async function compare(what: string, commands: string[][], mostMemory?: number): Promise<void> {
  const [large, small] = await interleave(commands.map((command) => () => measure([...BIOSCOPE, ...command])), 3);
  printRatio(what, large.wallSeconds, "a tenth", small.wallSeconds, "s", { atMost: 10 });
  printRatio("  peak memory", large.peakMiB, "a tenth", small.peakMiB, "MiB", { atMost: mostMemory });
}

async function projects(what: string, count: number, titlesOf: (count: number) => unknown[]): Promise<void> {
  const path = (name: string): string => join(MEDIA_FOLDER, `scale-${name}`);
  Identity.generate().save(path("identity"), { force: true });
  const counts = [count, count / 10];
  for (const one of counts) await Deno.writeTextFile(path(`${one}.json`), JSON.stringify({ titles: titlesOf(one) }));
  const flags = ["--identity", path("identity"), "--force"];
  await compare(
    `Packing ${count} ${what}`,
    counts.map((one) => ["pack", path(`${one}.json`), "-o", path(`${one}.reel`), ...flags]),
  );
  await compare("Playing them", counts.map((one) => ["play", path(`${one}.reel`), ...flags, ...UNTIMED]));
}

/** Whether time grows no faster than the duration, the titles or the hot-spots, and playback's memory not at all. */
export async function run(): Promise<void> {
  const paths = [await longClip(120), await longClip(12)];
  await compare("Playing two hours", paths.map((path) => ["play", path, ...UNTIMED]), 1.1);
  const file = join(MEDIA_FOLDER, "scale-title.mp4");
  await Deno.writeFile(file, await makeTestClip({ seconds: 1, width: 64, height: 48 }));
  await projects("titles", 1000, (count) => Array(count).fill(file));
  await projects("hot-spots and cues", 10_000, (count) => {
    const [region, actions] = [{ x: 0, y: 0, width: 0.1, height: 0.1 }, [{ do: "text", text: "Here" }]];
    const hotspots = Array.from({ length: count }, (_, index) => {
      const at = index / count * 700;
      return index % 2 ? { at, actions } : { from: at, to: at + 5, region, actions };
    });
    return [{ file: paths[1], hotspots }];
  });
}
