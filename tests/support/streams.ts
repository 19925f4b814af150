// HLS and DASH ladders from independent packagers, and the hashes of their rungs.
import assert from "node:assert/strict";
import { join } from "node:path";
import { ffmpeg, peerHashes, picture, tone } from "./ffmpeg.ts";
import { PACKAGER } from "./packager.ts";
import { watch } from "./playback.ts";
import { mustRun, tempFolder } from "./run.ts";

export const FPS = 10;
export const SECONDS = 12;
export const RUNGS = [{ size: "64x36", kbps: 20 }, { size: "96x54", kbps: 80 }, { size: "128x72", kbps: 300 }];
export const [KEY_ID, KEY] = ["a1".repeat(16), "b2".repeat(16)];
export const KEYS = { getKey: ({ keyId }) => keyId === KEY_ID ? Uint8Array.fromHex(KEY) : undefined };

export const step = (seconds, kbps, latency_ms = 20) => ({
  duration_ms: seconds * 1000,
  bandwidth_kbps: kbps,
  latency_ms,
});

/** Goes up the ladder and down again, a rung for each segment of a second. */
export const ZIGZAG = { choose: ({ fetchedSeconds }) => [0, 1, 2, 1][Math.round(fetchedSeconds) % 4] };

let root;
/** A new folder, which is removed when the test file ends. */
export function scratch() {
  if (!root) {
    root = tempFolder();
    addEventListener("unload", () => root[Symbol.dispose]());
  }
  return Deno.makeTempDirSync({ dir: root.path });
}

let sources;
/** Three rungs with B-frames and a key frame each second, and two sounds, as MP4 files. */
export function rungs() {
  return sources ??= (async () => {
    const folder = scratch();
    const files = RUNGS.map((_, index) => join(folder, `${index}.mp4`));
    const sounds = ["en", "de"].map((language) => join(folder, `${language}.mp4`));
    const coding = `-c:v libx264 -preset ultrafast -bf 2 -g ${FPS} -sc_threshold 0 -pix_fmt yuv420p -threads 1`;
    await ffmpeg(
      `${picture(SECONDS, "128x72", FPS)} ${tone(SECONDS)} ${tone(SECONDS, 880)}`,
      ...RUNGS.flatMap(({ size, kbps }, index) => [`-map 0 -s ${size} ${coding} -b:v ${kbps}k`, [files[index]]]),
      ...sounds.flatMap((file, index) => [`-map ${index + 1} -c:a aac -b:a 32k`, [file]]),
    );
    return { files, sounds, hashes: await Promise.all(files.map(peerHashes)) };
  })();
}

/** Packages the rungs and the first sound with FFmpeg. `options` maps them, and `name` is its output's. */
export async function ffmpegLadder(options, name, folder = scratch()) {
  const { files, sounds } = await rungs();
  await ffmpeg(...[...files, sounds[0]].flatMap((file) => ["-i", [file]]), "-c copy", ...options, [join(folder, name)]);
  return folder;
}

/** FFmpeg's HLS, with the sound inside each variant. Gives the multivariant playlist's path. */
export async function ffmpegHls(...options) {
  const maps = "-map 0 -map 1 -map 2 -map 3 -map 3 -map 3";
  const hls = "-f hls -hls_time 1 -hls_playlist_type vod -master_pl_name main.m3u8";
  const variants = ["-var_stream_map", "v:0,a:0 v:1,a:1 v:2,a:2"];
  return join(await ffmpegLadder([maps, hls, variants, ...options], "v%v.m3u8"), "main.m3u8");
}

/** FFmpeg's DASH, which gives each rung an adaptation set of its own. */
export async function ffmpegDash(...options) {
  const folder = await ffmpegLadder(["-map 0 -map 1 -map 2 -map 3 -f dash -seg_duration 1", ...options], "main.mpd");
  return join(folder, "main.mpd");
}

/** Shaka Packager's HLS and DASH, with both sounds. `form` is `mp4`, `single`, or `ts`, whose sound is packed AAC. */
export async function shakaLadder(form, { flags = [], streams = () => [] } = {}) {
  const [{ files, sounds }, folder] = [await rungs(), scratch()];
  const output = (name, packed) =>
    form === "single"
      ? `output=${folder}/${name}.mp4`
      : form === "ts"
      ? `segment_template=${folder}/${name}-$Number$.${packed}`
      : `init_segment=${folder}/${name}.mp4,segment_template=${folder}/${name}-$Number$.m4s`;
  await mustRun([
    PACKAGER,
    ...files.map((file, index) => `in=${file},stream=video,${output(`v${index}`, "ts")},playlist_name=v${index}.m3u8`),
    ...["en", "de"].map((language, index) =>
      `in=${sounds[index]},stream=audio,language=${language},${output(language, "aac")},playlist_name=${language}.m3u8`
    ),
    ...streams(folder),
    "--segment_duration=1",
    "--transport_stream_timestamp_offset_ms=500",
    "--quiet",
    "--default_language=en",
    `--hls_master_playlist_output=${folder}/main.m3u8`,
    ...form === "ts" ? [] : [`--mpd_output=${folder}/main.mpd`, "--generate_static_live_mpd"],
    ...flags,
  ]);
  return { folder, hls: join(folder, "main.m3u8"), dash: join(folder, "main.mpd") };
}

export const encryption = (scheme) => [
  "--enable_raw_key_encryption",
  `--keys=label=:key_id=${KEY_ID}:key=${KEY}`,
  "--clear_lead=2",
  `--iv=${"5a".repeat(16)}`,
  `--protection_scheme=${scheme}`,
];

/** Rewrites a file. */
export function edit(path, change) {
  const before = Deno.readTextFileSync(path);
  assert.notEqual(change(before), before, `${path} has nothing to change`);
  Deno.writeTextFileSync(path, change(before));
}

/** The rung of each frame, which must be that rung's very frame. `first` is the number of the first one. */
export async function rungsShown(frames, first = 0) {
  const { hashes } = await rungs();
  return frames.map(({ format, md5 }, index) => {
    const rung = RUNGS.findIndex(({ size }) => size === `${format.width}x${format.height}`);
    assert.equal(md5, hashes[rung][(first + index) % hashes[rung].length], `frame ${first + index} of rung ${rung}`);
    return rung;
  });
}

/** Plays to the end, and keeps the whole of the events of streams. */
export async function playStream(input, options) {
  await using run = await watch(input, options);
  const told = { renditionchange: [], metadata: [] };
  for (const type in told) run.playback.addEventListener(type, (event) => told[type].push(event));
  await run.playback.play();
  return { ...run, ...told, report: await run.playback.finished, error: run.playback.error };
}

/** Serves a folder on loopback, with ranges. `answer(request, path)` may give a response of its own. */
export function streamHost(folder, answer = () => undefined) {
  const requests = [];
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const path = decodeURIComponent(new URL(request.url).pathname).slice(1);
    requests.push({ path, headers: new Headers(request.headers) });
    const own = await answer(request, path);
    if (own) return own;
    const bytes = await Deno.readFile(join(folder, path)).catch(() => undefined);
    if (!bytes) return new Response(null, { status: 404 });
    const [, first, last] = /(\d+)-(\d*)/.exec(request.headers.get("range") ?? "") ?? [];
    const headers = { "content-type": "text/html" };
    if (!first) return new Response(bytes, { headers });
    const part = bytes.subarray(Number(first), last ? Number(last) + 1 : undefined);
    headers["content-range"] = `bytes ${first}-${Number(first) + part.length - 1}/${bytes.length}`;
    return new Response(part, { status: 206, headers });
  });
  return { requests, url: `http://127.0.0.1:${server.addr.port}/`, [Symbol.asyncDispose]: () => server.shutdown() };
}
