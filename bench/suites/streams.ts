import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import {
  BIOSCOPE,
  HEADLESS,
  interleave,
  measure,
  MEDIA_FOLDER,
  percentile,
  printRatio,
  ROUNDS,
  UNTIMED,
} from "../measure.ts";
import { clip } from "../media.ts";
import { MPV } from "../mpv.ts";
import { type Movie, paddedLadder, scoredRun } from "../streams/sabre.ts";

const TRACES = fileURLToPath(new URL("../../../shared/corpus/traces", import.meta.url));
const LATENCY_MS = 100;

/** The path of a manifest that FFmpeg makes on first use, in a folder of its own. */
async function packaged(name: string, inputs: string[], options: string): Promise<string> {
  const manifest = join(MEDIA_FOLDER, name);
  if (existsSync(manifest)) return manifest;
  const folder = join(manifest, "..");
  await Deno.mkdir(folder, { recursive: true });
  const words = options.split(" ").map((word) => word.replace(/^\.\//, `${folder}/`));
  await measure(["ffmpeg", "-v", "error", "-y", ...inputs, ...words, manifest]);
  return manifest;
}

async function decodingAndStart(): Promise<void> {
  const file = await clip("h264-720p.mp4");
  const forms = [["HLS", "hls/main.m3u8", "-f hls -hls_time 4 -hls_playlist_type vod"], [
    "DASH",
    "dash/main.mpd",
    "-f dash -seg_duration 4",
  ]];
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async ({ url }) => {
    await delay(LATENCY_MS);
    const bytes = await Deno.readFile(join(MEDIA_FOLDER, new URL(url).pathname)).catch(() => null);
    return new Response(bytes, { status: bytes ? 200 : 404 });
  });
  for (const [form, name, options] of forms) {
    const manifest = await packaged(name, ["-i", file], `-c copy ${options}`);
    const [stream, plain] = await interleave(
      [manifest, file].map((input) => () => measure([...BIOSCOPE, "play", input, ...UNTIMED])),
      Math.min(ROUNDS, 3),
    );
    printRatio(`${form}, decoding a minute of 720p`, stream.wallSeconds, "as one file", plain.wallSeconds, "s", {
      atMost: 1.1,
    });
    const url = `http://127.0.0.1:${server.addr.port}/${name}`;
    const [ours, mpv] = await interleave([
      () => measure([...BIOSCOPE, "play", url, ...HEADLESS, "--frames=1"]),
      () => measure([...MPV, "--ytdl=no", "--frames=1", url]),
    ]);
    printRatio(
      `  first frame at ${LATENCY_MS} ms of latency`,
      ours.wallSeconds * 1000,
      "mpv",
      mpv.wallSeconds * 1000,
      "ms",
      { atMost: 1 },
    );
  }
}

async function liveMemory(): Promise<void> {
  const inputs = ["testsrc2=size=64x36:rate=5:duration=60", "sine=sample_rate=8000:duration=60"];
  const options = "-c:v libx264 -preset ultrafast -g 10 -c:a aac -f hls -hls_time 2 -hls_segment_filename ./%d.ts";
  const manifest = await packaged("live/main.m3u8", inputs.flatMap((input) => ["-f", "lavfi", "-i", input]), options);
  const script = fileURLToPath(import.meta.resolve("../streams/live.ts"));
  const mebibytes: number[] = JSON.parse(
    (await measure([Deno.execPath(), "run", "-A", script, manifest, "120"])).stdout,
  );
  const [early, late] = [mebibytes.slice(30, 60), mebibytes.slice(90)].map((part) => percentile(part, 0.5));
  printRatio("Live, memory in the fourth half hour", late, "in the second", early, "MiB", { atMost: 1.05 });
}

/** `bola` is played too with BENCH_ROUNDS above 5. With 1, only every eighth trace is, which cannot be compared. */
async function adaptation(): Promise<void> {
  if (!existsSync(TRACES)) return console.log("Adaptation: not measured, as ../shared/corpus/traces is missing");
  const read = (...path: string[]) => JSON.parse(Deno.readTextFileSync(join(TRACES, ...path)));
  const movie: Movie = read("bbb.json");
  const manifest = await paddedLadder(movie);
  for (
    const [set, rules] of Object.entries<Record<string, { score: number; switches: number }>>(read("baseline.json"))
  ) {
    const names = [...Deno.readDirSync(join(TRACES, set))].map(({ name }) => name).sort().filter((_, index) =>
      ROUNDS > 1 || index % 8 === 0
    );
    const meansOf = async (abr: "default" | "bola"): Promise<{ score: number; switches: number }> => {
      const means = { score: 0, switches: 0 };
      for (const name of names) {
        const { score, switches } = await scoredRun(manifest, movie, abr, read(set, name));
        means.score += score / names.length;
        means.switches += switches / names.length;
      }
      return means;
    };
    const [[name, best]] = Object.entries(rules).sort(([, a], [, b]) => b.score - a.score);
    const ours = await meansOf("default");
    printRatio(
      `${names.length} ${set} traces, the default rule's score`,
      ours.score,
      `Sabre's ${name}`,
      best.score,
      "points",
      { atLeast: 0.98 },
    );
    printRatio("  its switches", ours.switches, `Sabre's ${name}`, best.switches, "a run", { atMost: 0.6 });
    if (ROUNDS <= 5) continue;
    printRatio("  bola's score", (await meansOf("bola")).score, "Sabre's bola", rules.bola.score, "points", {
      atLeast: 0.95,
    });
  }
}

/** HLS and DASH: what they cost beside a file, how soon they start, memory when live, and the rules on real traces. */
export async function run(): Promise<void> {
  await decodingAndStart();
  await liveMemory();
  await adaptation();
}
