import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { Playback, type PlaybackOptions, type TraceStep, VirtualClock } from "../../mod.ts";
import { measure, MEDIA_FOLDER } from "../measure.ts";

/** Sabre's description of a movie. */
export interface Movie {
  segment_duration_ms: number;
  bitrates_kbps: number[];
  segment_sizes_bits: number[][];
}

const REBUFFER_PENALTY = 5;

/** The manifest of a tiny picture whose segments are padded to a movie's sizes, in sparse files. Made on first use. */
export async function paddedLadder(movie: Movie): Promise<string> {
  const folder = join(MEDIA_FOLDER, "sabre");
  const manifest = join(folder, "main.mpd");
  if (existsSync(manifest)) return manifest;
  await Deno.mkdir(folder, { recursive: true });
  const seconds = movie.segment_duration_ms / 1000;
  const total = seconds * movie.segment_sizes_bits.length;
  const options =
    `-f lavfi -i color=size=64x36:rate=4:duration=${total} -c:v libx264 -preset ultrafast -g ${4 * seconds} ` +
    `-f dash -seg_duration ${seconds} -init_seg_name init.mp4 -media_seg_name $Number$.m4s`;
  await measure(["ffmpeg", "-v", "error", "-y", ...options.split(" "), join(folder, "plain.mpd")]);
  movie.segment_sizes_bits.forEach((sizes, index) => {
    const bytes = Deno.readFileSync(join(folder, `${index + 1}.m4s`));
    sizes.forEach((bits, rung) => {
      const [path, padding] = [join(folder, `${rung}-${index + 1}.m4s`), Buffer.from("....free")];
      const size = Math.max(Math.ceil(bits / 8), bytes.length + padding.length);
      padding.writeUInt32BE(size - bytes.length);
      Deno.writeFileSync(path, Buffer.concat([bytes, padding]));
      Deno.truncateSync(path, size);
    });
  });
  const template =
    `<SegmentTemplate duration="${seconds}" initialization="init.mp4" media="$RepresentationID$-$Number$.m4s"/>`;
  const rungs = movie.bitrates_kbps.map((kbps, rung) => `<Representation id="${rung}" bandwidth="${kbps * 1000}"/>`);
  const set = `<AdaptationSet mimeType="video/mp4">${template}${rungs.join("")}</AdaptationSet>`;
  await Deno.writeTextFile(manifest, `<MPD mediaPresentationDuration="PT${total}S"><Period>${set}</Period></MPD>`);
  return manifest;
}

/** Really plays the movie over a trace, with Sabre's buffer of 25 s, and gives Sabre's score. */
export async function scoredRun(
  manifest: string,
  movie: Movie,
  abr: PlaybackOptions["abr"],
  network: TraceStep[],
): Promise<{ score: number; switches: number }> {
  const clock = new VirtualClock();
  await using playback = await Playback.open(manifest, { clock, abr, network, bufferSeconds: 25 });
  const changes: { position: number; bandwidth?: number }[] = [];
  playback.addEventListener("renditionchange", (event) => changes.push(event));
  await playback.play();
  const { rebufferSeconds, switches } = (await playback.finished).streaming!;
  if (playback.error) throw playback.error;
  const worth = changes.reduce((sum, { position, bandwidth }, index) => {
    const seconds = (changes[index + 1]?.position ?? playback.duration) - position;
    return sum + seconds * Math.log(bandwidth! / 1000 / movie.bitrates_kbps[0]);
  }, 0);
  return { score: (worth - REBUFFER_PENALTY * rebufferSeconds) / clock.now(), switches };
}
