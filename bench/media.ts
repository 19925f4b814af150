import { existsSync } from "node:fs";
import { join } from "node:path";
import { Identity, pack } from "../publish/mod.ts";
import { measure, MEDIA_FOLDER } from "./measure.ts";

const CLIPS = {
  "mpeg4-480p.avi": ["640x480", "-c:v mpeg4 -b:v 1500k -bf 2 -g 250 -c:a libmp3lame -b:a 128k"],
  "h264-480p.mp4": ["854x480", "-c:v libx264 -preset veryfast -b:v 600k -g 120 -c:a aac -b:a 64k"],
  "h264-720p.mp4": ["1280x720", "-c:v libx264 -preset veryfast -b:v 4M -c:a aac"],
  "h264-1080p.mp4": ["1920x1080", "-c:v libx264 -preset veryfast -b:v 8M -c:a aac"],
  "hevc10-1080p.mp4": ["1920x1080", "-c:v libx265 -preset ultrafast -pix_fmt yuv420p10le -b:v 5M -c:a aac"],
  "vp9-720p.webm": ["1280x720", "-c:v libvpx-vp9 -deadline realtime -cpu-used 8 -b:v 3M -c:a libopus"],
} as const;

/** The name of a benchmark clip. */
export type Clip = keyof typeof CLIPS;

/** The clips that decoding, starting and seeking are measured on. */
export const TABLE_CLIPS: readonly Clip[] = ["mpeg4-480p.avi", "h264-1080p.mp4", "hevc10-1080p.mp4", "vp9-720p.webm"];

/** The path of a minute of noisy test picture at 30 frames a second, with stereo sound. It is made on first use. */
export async function clip(name: Clip): Promise<string> {
  const path = join(MEDIA_FOLDER, name);
  if (existsSync(path)) return path;
  await Deno.mkdir(MEDIA_FOLDER, { recursive: true });
  const [size, codecs] = CLIPS[name];
  const [part, whole] = ["part", "whole"].map((step) => join(MEDIA_FOLDER, `${step}-${Deno.pid}-${name}`));
  const ffmpeg = (...args: string[]): Promise<unknown> => measure(["ffmpeg", "-v", "error", "-y", ...args]);
  const picture = `testsrc2=size=${size}:rate=30:duration=10,noise=alls=12:allf=t`;
  const [video, audio] = codecs.split(/ (?=-c:a)/).map((options) => options.split(" "));
  // Ten seconds, repeated: as much work to decode, and a sixth of the wait to encode.
  await ffmpeg("-f", "lavfi", "-i", picture, ...video, part);
  const sound = ["-f", "lavfi", "-i", "sine=440:sample_rate=48000:duration=60", "-ac", "2"];
  await ffmpeg("-stream_loop", "5", "-i", part, ...sound, "-c:v", "copy", ...audio, whole);
  await Deno.remove(part);
  await Deno.rename(whole, path);
  return path;
}

/** A clip packed anew as a reel that needs a code, and the arguments of `play` for it. */
export async function reelOf(name: Clip): Promise<{ path: string; code: string; args: string[] }> {
  const path = join(MEDIA_FOLDER, `${name}.reel`);
  const output = { output: path, identity: Identity.generate(), force: true };
  const [code] = (await pack({ access: "code", titles: [{ file: await clip(name) }] }, output)).codes[0].codes;
  return { path, code, args: [path, "--code", code] };
}

/** A clip's packets again and again, in one file. */
export async function repeated(source: string, times: number, path: string): Promise<string> {
  await measure(["ffmpeg", "-v", "error", "-y", "-stream_loop", `${times - 1}`, "-i", source, "-c", "copy", path]);
  return path;
}
