import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { checkStream } from "../../conformance/mod.ts";
import { ffmpeg, picture, tone } from "../support/ffmpeg.ts";
import { bioscope } from "../support/run.ts";
import {
  edit,
  encryption,
  ffmpegDash,
  ffmpegHls,
  KEY,
  KEY_ID,
  KEYS,
  rungs,
  scratch,
  shakaLadder,
  streamHost,
} from "../support/streams.ts";
import { testWith } from "../support/system.ts";

const made = new Map();
/** A copy of a ladder that is made once. `file` gives the path of one of its files. */
async function copyOf(make) {
  if (!made.has(make)) made.set(make, make());
  const [original, folder] = [await made.get(make), scratch()];
  cpSync(dirname(original), folder, { recursive: true });
  return { manifest: join(folder, basename(original)), file: (name) => join(folder, name) };
}

async function faultsIn(manifest, options) {
  const { renditions, passed } = await checkStream(manifest, options);
  const faults = renditions.flatMap(({ findings }) => findings).filter(({ severity }) => severity === "fault");
  assert.equal(passed, faults.length === 0);
  for (const { segment, message } of faults) assert(message.includes(segment), message);
  return [...new Set(faults.map(({ check, segment }) => `${check} ${basename(segment)}`))].sort();
}

const shakaHls = async () => (await shakaLadder("ts")).hls;

const HLS = "-f hls -hls_time 1 -hls_playlist_type vod";
const CODING = "-c:v libx264 -preset ultrafast -sc_threshold 0";
async function playlist(...options) {
  const path = join(scratch(), "a.m3u8");
  await ffmpeg(...options, [path]);
  return path;
}

testWith(["ffmpeg"], "sound ladders have no fault, and all of each rendition is decoded", async () => {
  const shaka = await Promise.all(["mp4", "single", "ts"].map((form) => shakaLadder(form)));
  const own = [await copyOf(ffmpegHls), await copyOf(ffmpegDash)].map(({ manifest }) => manifest);
  for (const manifest of [...own, ...shaka.map(({ hls }) => hls), shaka[0].dash, shaka[1].dash]) {
    const { renditions } = await checkStream(manifest);
    assert.deepEqual(renditions.flatMap(({ findings }) => findings).filter(({ severity }) => severity === "fault"), []);
    assert.deepEqual(renditions.filter(({ kind }) => kind === "video").map(({ frames }) => frames), [120, 120, 120]);
    assert(renditions.some(({ audioSeconds }) => Math.abs(audioSeconds - 12) < 0.1), manifest);
  }
});

testWith(["ffmpeg"], "each fault of a segment or a statement is found, and named", async (t) => {
  const rewrite = (path, change) => Deno.writeFileSync(path, change(Deno.readFileSync(path)));
  const noise = (bytes) => bytes.map((byte, at) => at > bytes.length / 2 && at % 7 === 0 ? at : byte);
  const CASES = [
    [ffmpegHls, (file) => Deno.removeSync(file("v14.ts")), ["missing v14.ts"]],
    [ffmpegHls, (file) => Deno.removeSync(file("v2.m3u8")), ["missing v2.m3u8"]],
    [ffmpegHls, (file) => Deno.writeTextFileSync(file("v03.ts"), "<html>"), ["damaged v03.ts"]],
    [ffmpegHls, (file) => edit(file("v1.m3u8"), (text) => text.replace(/#EXTINF.*\nv15.ts\n/, "")), ["gap v16.ts"]],
    [ffmpegHls, (file) => edit(file("v1.m3u8"), (text) => text.replace(/#EXTINF.*\nv15.ts\n/, "$&$&")), [
      "overlap v15.ts",
    ]],
    [ffmpegHls, (file) => edit(file("v0.m3u8"), (text) => text.replace(/1\.0+,\nv02/, "1.4,\nv02")), [
      "duration v02.ts",
    ]],
    [ffmpegHls, (file) => edit(file("main.m3u8"), (text) => text.replace("96x54", "192x108")), ["size v10.ts"]],
    [shakaHls, (file) => edit(file("main.m3u8"), (text) => text.replace(/avc1\.\w+/, "hvc1.1.6.L30")), [
      "codec v0-1.ts",
    ]],
    [shakaHls, (file) => edit(file("main.m3u8"), (text) => text.replace(/avc1\.4d/, "avc1.42")), ["codec v0-1.ts"]],
    [shakaHls, (file) => edit(file("main.m3u8"), (text) => text.replaceAll("mp4a.40.2", "ac-3")), [
      "codec de-1.aac",
      "codec en-1.aac",
    ]],
    [ffmpegDash, (file) => Deno.removeSync(file("chunk-stream3-00005.m4s")), ["missing chunk-stream3-00005.m4s"]],
    [ffmpegDash, (file) => Deno.removeSync(file("init-stream1.m4s")), ["missing chunk-stream1-00001.m4s"]],
    [ffmpegDash, (file) => rewrite(file("chunk-stream2-00004.m4s"), noise), ["damaged chunk-stream2-00004.m4s"]],
    [ffmpegDash, (file) => rewrite(file("chunk-stream2-00004.m4s"), (bytes) => bytes.slice(0, -9)), [
      "damaged chunk-stream2-00004.m4s",
    ]],
    [
      ffmpegDash,
      (file) => edit(file("main.mpd"), (text) => text.replace(/(bandwidth=")\d+(" width="128)/, "$19000$2")),
      [
        /^bit-rate chunk-stream2/,
      ],
    ],
    [ffmpegDash, (file) => edit(file("main.mpd"), (text) => text.replace(/(bandwidth="\d+)(" width="64)/, "$100$2")), [
      /^bit-rate chunk-stream0/,
    ]],
  ];
  for (const [make, spoil, expected] of CASES) {
    await t.step(String(expected), async () => {
      const { manifest, file } = await copyOf(make);
      spoil(file);
      const faults = await faultsIn(manifest);
      assert.deepEqual(faults.map((one, at) => expected[at]?.test?.(one) ? expected[at] : one), expected);
    });
  }
});

testWith(["ffmpeg"], "segments without a key frame, and key frames out of line, are found", async () => {
  const cut = await playlist(picture(4, "64x36", 10), CODING, "-g 20", HLS, "-hls_flags split_by_time");
  assert.deepEqual(await faultsIn(cut), ["key-frame a1.ts", "key-frame a3.ts"]);
  const folder = scratch();
  await ffmpeg(
    `${
      picture(4, "64x36", 10)
    } -map 0 -map 0 -map 0 ${CODING} -b:v:0 60k -b:v:1 70k -b:v:2 80k -g:0 13 -g:1 10 -g:2 10`,
    [...HLS.split(" "), "-master_pl_name", "main.m3u8", "-var_stream_map", "v:0 v:1 v:2", join(folder, "v%v.m3u8")],
  );
  assert.deepEqual(
    await faultsIn(join(folder, "main.m3u8")),
    ["v00.ts", "v01.ts", "v02.ts"].map((one) => `alignment ${one}`),
  );
});

testWith(["ffmpeg"], "sound that starts late, or runs at another speed than its timestamps, drifts", async () => {
  const video = [picture(6, "64x36", 10)];
  const late = await playlist(...video, "-itsoffset 0.6", tone(5.4), CODING, "-g 10", HLS);
  assert.deepEqual(await faultsIn(late), ["drift a0.ts"]);
  const slow = await playlist(...video, tone(5.7), CODING, "-g 10 -c:a aac -bsf:a setts=ts=TS*1.05", HLS);
  assert.match(String(await faultsIn(slow)), /^drift a\d\.ts$/);
});

testWith(
  ["ffmpeg"],
  "a wrong or missing key is told once for each rendition, at the first segment that needs it",
  async () => {
    const { dash } = await shakaLadder("mp4", { flags: encryption("cenc") });
    assert.deepEqual(await faultsIn(dash, { keys: KEYS }), []);
    for (const keys of [{ getKey: () => new Uint8Array(16) }, undefined]) {
      const faults = await faultsIn(dash, { keys });
      assert.deepEqual(faults.filter((one) => / v/.test(one)), ["key v0-3.m4s", "key v1-3.m4s", "key v2-3.m4s"]);
      assert.deepEqual(faults.map((one) => one.split(" ")[0]), Array(5).fill("key"));
    }
    const { code, stdout } = await bioscope(["check", dash, "--key", `${KEY_ID}:${KEY}`]);
    assert.equal(code, 0);
    assert.match(stdout, /\n0 faults and \d+ warnings? in 5 renditions\.\n$/);
  },
);

testWith(["ffmpeg"], "the command checks a URL, writes equal reports, and exits with 1 on a fault", async () => {
  const { manifest, file } = await copyOf(ffmpegHls);
  Deno.removeSync(file("v14.ts"));
  await using host = streamHost(dirname(manifest));
  const check = () => bioscope(["check", `${host.url}main.m3u8?token=secret`, "--json", "--junit", file("out/a.xml")]);
  const [first, second] = [await check(), await check()];
  assert.deepEqual([first.code, first.stdout], [1, second.stdout]);
  assert.equal(
    JSON.parse(first.stdout).renditions[1].findings.find(({ check }) => check === "missing").segment,
    `${host.url}v14.ts`,
  );
  const junit = Deno.readTextFileSync(file("out/a.xml"));
  assert.match(junit, /tests="3" failures="1"[^]*<failure type="missing" message="[^"]*v14\.ts/);
  assert.doesNotMatch(first.stdout + first.stderr + junit, /secret/);
  const refused = await bioscope(["check", (await rungs()).files[0]]);
  assert.deepEqual([refused.code, /neither an HLS playlist/.test(refused.stderr)], [3, true]);
});
