import { join } from "node:path";
import type { Report } from "../../engine/playback/report.ts";
import { BIOSCOPE, type Cost, interleave, measure, printFigure, printRatio, ROUNDS } from "../measure.ts";
import { clip } from "../media.ts";
import { startXvfb } from "../xvfb.ts";

const SECONDS = 15;
const PAIRS = [
  { renderer: "sdl2", peer: ["--vo=x11"] },
  { renderer: "webgpu", peer: ["--vo=gpu", "--gpu-sw=yes"] },
];

/** CPU time for real-time 720p in a window, beside mpv on the matching output. */
export async function run(): Promise<void> {
  await using screen = await startXvfb(1920, 1080);
  const path = join(screen.folder, "720p.mp4");
  await measure(["ffmpeg", "-v", "error", "-i", await clip("h264-720p.mp4"), "-t", `${SECONDS}`, "-c", "copy", path]);
  console.log("Under Xvfb. The GPU is a software one, so both sides' shaders run on the CPU and count as CPU time.");
  for (const { renderer, peer } of PAIRS) {
    const play = async (): Promise<Cost & { dropped: number }> => {
      const flags = ["--renderer", renderer, "--audio", "null", "--report", "-"];
      const cost = await measure([...BIOSCOPE, "play", path, ...flags], screen.env);
      return { ...cost, dropped: (JSON.parse(cost.stdout) as Report).video.dropped };
    };
    // A frame that mpv dropped would cost it nothing.
    const mpv = [
      "mpv",
      "--no-config",
      "--really-quiet",
      "--osc=no",
      "--ao=null",
      "--framedrop=no",
      ...peer,
      path,
    ];
    const [ours, theirs] = await interleave<Cost & { dropped?: number }>(
      [play, () => measure(mpv, screen.env)],
      Math.min(ROUNDS, 3),
    );
    printRatio(`CPU, 720p on ${renderer}`, ours.cpuSeconds, `mpv ${peer[0]}`, theirs.cpuSeconds, "s", { atMost: 1.1 });
    printFigure(`Dropped on ${renderer} (each flatters the ratio)`, ours.dropped!, "frames");
  }
}
