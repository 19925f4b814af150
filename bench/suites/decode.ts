import { BIOSCOPE, interleave, measure, printFigure, printRatio, UNTIMED } from "../measure.ts";
import { clip, reelOf, TABLE_CLIPS } from "../media.ts";

/** Headless decoding of a minute of video, as whole processes: from a plain file, from a reel, and by FFmpeg. */
export async function run(): Promise<void> {
  for (const name of TABLE_CLIPS) {
    const [path, packed] = [await clip(name), await reelOf(name)];
    const [plain, reel, ffmpeg] = await interleave([
      () => measure([...BIOSCOPE, "play", path, ...UNTIMED]),
      () => measure([...BIOSCOPE, "play", ...packed.args, ...UNTIMED]),
      () => measure(["ffmpeg", "-v", "error", "-i", path, "-f", "null", "-"]),
    ]);
    const atMost = name.includes("1080p") ? 1 : 1.05;
    printRatio(`${name}, wall time`, plain.wallSeconds, "ffmpeg", ffmpeg.wallSeconds, "s", { atMost });
    printRatio("  CPU time", plain.cpuSeconds, "ffmpeg", ffmpeg.cpuSeconds, "s");
    printRatio("  as a reel", reel.wallSeconds, "plain", plain.wallSeconds, "s", { atMost: 1.03 });
    const growth = Deno.statSync(packed.path).size / Deno.statSync(path).size - 1;
    printFigure("  the reel is larger by", 100 * growth, "%", { atMost: 0.5 });
  }
}
