// Ladders from FFmpeg and Shaka Packager, played while switching at every segment, and sought.
import assert from "node:assert/strict";
import { join } from "node:path";
import { frameMd5, frames as framesOf, probe, samples } from "../../../mod.ts";
import { ffmpeg, peerHashes } from "../../support/ffmpeg.ts";
import { assertNear, RecordingAudio, watch } from "../../support/playback.ts";
import {
  edit,
  encryption,
  ffmpegDash,
  ffmpegHls,
  FPS,
  KEY,
  KEY_ID,
  KEYS,
  playStream,
  rungs,
  rungsShown,
  scratch,
  SECONDS,
  shakaLadder,
  streamHost,
  ZIGZAG,
} from "../../support/streams.ts";
import { testWith } from "../../support/system.ts";

const test = (name, fn) => testWith(["ffmpeg"], name, fn);

async function aesLadder() {
  const folder = scratch();
  Deno.writeFileSync(join(folder, "key"), Uint8Array.fromHex(KEY));
  Deno.writeTextFileSync(join(folder, "info"), `key.bin\n${join(folder, "key")}\n`);
  const manifest = await ffmpegHls("-hls_key_info_file", [join(folder, "info")]);
  Deno.copyFileSync(join(folder, "key"), join(manifest, "../key.bin"));
  return manifest;
}

const made = new Map();
const shaka = (form, scheme) => {
  if (!made.has(form + scheme)) made.set(form + scheme, shakaLadder(form, { flags: scheme ? encryption(scheme) : [] }));
  return made.get(form + scheme);
};

const LADDERS = {
  "FFmpeg's HLS in TS": () => ffmpegHls(),
  "FFmpeg's HLS in TS, by byte ranges": () => ffmpegHls("-hls_flags single_file"),
  "FFmpeg's HLS in TS that rolls over": () => ffmpegHls("-output_ts_offset 95437"),
  "FFmpeg's HLS in MP4": () => ffmpegHls("-hls_segment_type fmp4"),
  "FFmpeg's HLS with AES-128": aesLadder,
  "FFmpeg's DASH with a timeline": () => ffmpegDash(),
  "FFmpeg's DASH with numbers": () => ffmpegDash("-use_timeline 0"),
  "FFmpeg's DASH with a list of ranges": () => ffmpegDash("-single_file 1"),
  "Shaka's HLS in TS with packed sound": async () => (await shaka("ts")).hls,
  "Shaka's HLS in MP4": async () => (await shaka("mp4")).hls,
  "Shaka's HLS in cbcs": async () => (await shaka("mp4", "cbcs")).hls,
  "Shaka's DASH": async () => (await shaka("mp4")).dash,
  "Shaka's DASH with sidx, in cenc": async () => (await shaka("single", "cenc")).dash,
};

/** The largest step between two samples, which a lost or repeated packet of a steady tone makes larger. */
const roughness = (sound) =>
  sound.reduce((most, sample, at) => at ? Math.max(most, Math.abs(sample - sound[at - 1])) : 0, 0);

async function hashAt(manifest, startSeconds) {
  for await (const frame of framesOf(manifest, { startSeconds, bitexact: true })) return frameMd5(frame);
}

for (const [name, make] of Object.entries(LADDERS)) {
  test(`${name} switches with no frame or sample lost or repeated, and seeks exactly`, async () => {
    const [manifest, audio] = [await make(), new RecordingAudio()];
    const { frames, report, renditionchange, eventsOf } = await playStream(manifest, {
      abr: ZIGZAG,
      keys: KEYS,
      audio,
    });
    assert.equal(report.error, null);
    assert.deepEqual(eventsOf("warning"), []);
    const shown = await rungsShown(frames);
    assert.equal(shown.length, SECONDS * FPS);
    assert.equal(report.video.dropped, 0);
    const changes = frames.filter((_, index) => shown[index] !== shown[index - 1]);
    assert(changes.length >= SECONDS - 1);
    assert.equal(report.streaming.switches, changes.length - 1);
    assert.deepEqual(renditionchange.map(({ width }) => width), changes.map(({ format }) => format.width));
    renditionchange.slice(1).forEach(({ position }, index) => assertNear(position, changes[index + 1].seconds, 0.002));
    assertNear(report.audio.seconds, SECONDS, 0.05);
    const steady = audio.samples.slice(24_000, 11.5 * 48_000);
    assert(roughness(steady) < 0.012, `the sound jumps by ${roughness(steady)}`);

    const [{ hashes }, start] = [await rungs(), frames[0].seconds];
    await using run = await watch(manifest, { rendition: 2, keys: KEYS, startSeconds: start + 7.35 });
    await run.playback.step();
    assert.equal(run.hashes()[0], hashes[1][73]);
    for (const number of [30, 119, 29, 0, 64]) {
      await run.playback.seek(start + number / FPS + 0.001);
      assert.equal(run.hashes().at(-1), hashes[1][number], `frame ${number}`);
    }
    await run.playback.seek(1000);
    assert.equal(run.hashes().at(-1), hashes[1].at(-1));
  });
}

test("renditions whose segments do not line up are joined at the frame", async () => {
  const manifest = await ffmpegHls();
  const [{ files, sounds }, folder] = [await rungs(), join(manifest, "..")];
  await ffmpeg("-i", [files[1]], "-i", [sounds[0]], "-c copy -f hls -hls_time 3 -hls_playlist_type vod", [
    join(folder, "v1.m3u8"),
  ]);
  const { frames, report } = await playStream(manifest, { abr: { choose: ({ current = 0 }) => (current + 1) % 3 } });
  assert.equal((await rungsShown(frames)).length, SECONDS * FPS);
  assert(report.streaming.switches > 3);
  assertNear(report.audio.seconds, SECONDS, 0.05);
});

test("WebM with cues plays its picture and its Opus sound", async () => {
  const folder = scratch();
  const { files, sounds } = await rungs();
  const [video, sound] = [join(folder, "v.webm"), join(folder, "a.webm")];
  await ffmpeg("-i", [files[0]], "-c:v libvpx -g 10 -keyint_min 10 -deadline realtime -f webm -dash 1", [video]);
  await ffmpeg("-i", [sounds[0]], "-c:a libopus -f webm -dash 1 -cluster_time_limit 2000", [sound]);
  const inputs = [video, sound].flatMap((file) => ["-f webm_dash_manifest -i", [file]]);
  const manifest = join(folder, "main.mpd");
  await ffmpeg(...inputs, "-c copy -map 0 -map 1 -f webm_dash_manifest", [
    "-adaptation_sets",
    "id=0,streams=0 id=1,streams=1",
    manifest,
  ]);
  const audio = new RecordingAudio();
  const { hashes, report } = await playStream(manifest, { audio });
  assert.deepEqual(hashes(), await peerHashes(video));
  assertNear(report.audio.seconds, SECONDS, 0.03);
  assert(roughness(audio.samples.slice(24_000, 11.5 * 48_000)) < 0.012);
  assert.equal(await hashAt(manifest, 9.55), hashes()[95]);
});

test("periods are cut at their edges, to the frame and the sample", async () => {
  const { folder, dash } = await shaka("mp4");
  const text = Deno.readTextFileSync(dash);
  const [body] = /(?<=<Period[^>]*>)[^]*(?=<\/Period>)/.exec(text);
  const period = (from, seconds) =>
    `<Period duration="PT${seconds}S">${
      body.replace(/<SegmentTemplate timescale="(\d+)"/g, (tag, scale) =>
        `${tag} presentationTimeOffset="${from * scale}"`)
    }</Period>`;
  const manifest = join(folder, "periods.mpd");
  Deno.writeTextFileSync(
    manifest,
    text.replace(/<Period[^]*<\/Period>/, period(0, 1.5) + period(6.3, 2.2) + period(2.5, 1)),
  );
  const { hashes, frames, report } = await playStream(manifest, { rendition: "lowest" });
  const [all] = (await rungs()).hashes;
  assert.deepEqual(hashes(), [...all.slice(0, 15), ...all.slice(63, 85), ...all.slice(25, 35)]);
  frames.forEach(({ seconds }, index) => assertNear(seconds, index / FPS, 1e-4));
  assertNear(report.positionSeconds, 4.7, 0.001);
  let count = 0;
  for await (const piece of samples(manifest)) count += piece.durationSeconds * 48_000;
  assertNear(count, 4.7 * 48_000, 2);
});

test("timestamps that start anew follow on, with EXT-X-DISCONTINUITY and without", async () => {
  const { folder } = await shaka("ts");
  const { hashes } = await rungs();
  for (const tag of ["#EXT-X-DISCONTINUITY\n", ""]) {
    const list = (name) => [1, 2, 3].map((number) => `#EXTINF:1,\n${name}-${number}.ts\n`).join("");
    const manifest = join(folder, "spliced.m3u8");
    Deno.writeTextFileSync(
      manifest,
      `#EXTM3U\n#EXT-X-TARGETDURATION:1\n${list("v0")}${tag}${list("v2")}#EXT-X-ENDLIST`,
    );
    const run = await playStream(manifest);
    assert.deepEqual(run.hashes(), [...hashes[0].slice(0, 30), ...hashes[2].slice(0, 30)]);
    run.frames.forEach(({ seconds }, index) => assertNear(seconds, index / FPS, 1e-4));
    assert.equal(await hashAt(manifest, 4.55), hashes[2][15]);
  }
});

test("a sound track and a rendition can be chosen in mid-play, and sound alone is a stream too", async () => {
  const { hls, dash, folder } = await shaka("mp4");
  for (const manifest of [hls, dash]) {
    const { streams, renditions, durationSeconds } = await probe(manifest);
    assert.deepEqual(streams.map(({ codec }) => codec), ["h264", "aac", "aac"]);
    assert.deepEqual(renditions.map(({ height }) => height), [36, 54, 72]);
    assertNear(durationSeconds, SECONDS, 0.05);
    const audio = new RecordingAudio();
    await using run = await watch(manifest, { audio, rendition: "lowest" });
    await run.playback.play();
    await run.wait(3.05);
    await run.playback.selectAudioStream(streams.find(({ language }) => language === "de").index);
    await run.wait(3);
    await run.playback.selectRendition(3);
    await run.playback.finished;
    assert.deepEqual(await rungsShown(run.frames), [...Array(61).fill(0), ...Array(59).fill(2)]);
    assertNear(audio.measure(1, 2).hz, 440, 2);
    assertNear(audio.measure(4, 5).hz, 880, 2);
    await assert.rejects(run.playback.selectRendition(4), { code: "no-such-rendition" });
  }
  const { report } = await playStream(join(folder, "de.m3u8"));
  assertNear(report.audio.seconds, SECONDS, 0.05);
  assert.equal(report.outcome, "ended");
});

test("WebVTT comes at its times, from text segments and from MP4", async () => {
  const file = join(scratch(), "in.vtt");
  Deno.writeTextFileSync(
    file,
    "WEBVTT\n\n00:01.500 --> 00:03.250 line:0\nOne\nline two\n\n00:08.000 --> 00:08.500\nThree\n",
  );
  const text = (output) => ({
    streams: (folder) => [`in=${file},stream=text,language=fr,${output(folder)},playlist_name=fr.m3u8`],
  });
  const plain = await shakaLadder("ts", text((folder) => `segment_template=${folder}/t$Number$.vtt`));
  const boxed = await shakaLadder(
    "mp4",
    text((folder) => `init_segment=${folder}/t.mp4,segment_template=${folder}/t$Number$.m4s`),
  );
  for (const manifest of [plain.hls, boxed.dash, boxed.hls]) {
    const cues = [];
    const { playback } = await playStream(manifest, { onCue: (cue) => cues.push(cue) });
    assert.equal(playback.info.streams[cues[0].stream].language, "fr");
    const spans = [...Map.groupBy(cues, ({ text }) => text)].map(([text, parts]) =>
      [text, parts[0].startSeconds.toFixed(3), parts.at(-1).endSeconds.toFixed(3)].join()
    );
    assert.deepEqual(spans, ["One\nline two,1.500,3.250", "Three,8.000,8.500"], manifest);
    assert.match(cues[0].settings, /line:0/);
  }
});

test("keys come from a Clear Key server or an HLS key address, and DRM systems are refused by name", async () => {
  const { folder, dash, hls } = await shakaLadder("mp4", {
    flags: [...encryption("cenc"), "--protection_systems=Widevine,PlayReady"],
  });
  const refused = await playStream(dash);
  assert.equal(refused.report.outcome, "locked");
  assert.match(
    refused.error.message,
    new RegExp(`(Widevine and PlayReady|PlayReady and Widevine).*not supported.*${KEY_ID}`),
  );
  assert.match((await playStream(hls)).error.message, /Widevine/);

  const asked = [];
  const base64 = (hex) => Uint8Array.fromHex(hex).toBase64({ alphabet: "base64url", omitPadding: true });
  await using host = streamHost(folder, async (request, path) => {
    if (path === "key") return new Response(Uint8Array.fromHex(KEY));
    if (path !== "licence") return;
    asked.push(await request.json());
    return Response.json({ keys: [{ kty: "oct", kid: base64(KEY_ID), k: base64(KEY) }] });
  });
  const clearKey = '<ContentProtection schemeIdUri="urn:uuid:e2719d58-a985-b3c9-781a-b030af78d30e">' +
    "<dashif:Laurl>licence</dashif:Laurl></ContentProtection>";
  edit(dash, (text) => text.replaceAll("<Representation ", `${clearKey}$&`));
  for (const name of ["v2", "en"]) {
    edit(
      join(folder, `${name}.m3u8`),
      (text) => text.replace("#EXT-X-KEY", '#EXT-X-KEY:METHOD=SAMPLE-AES-CTR,URI="key"\n$&'),
    );
  }
  for (const name of ["main.mpd", "main.m3u8"]) {
    const { frames } = await playStream(host.url + name);
    assert.equal((await rungsShown(frames)).length, SECONDS * FPS);
  }
  assert.deepEqual(asked, [{ kids: [base64(KEY_ID)], type: "temporary" }]);

  const manifest = await aesLadder();
  Deno.writeFileSync(join(manifest, "../key.bin"), new Uint8Array(16));
  await assert.rejects(probe(manifest), { kind: "locked", message: /its key is wrong/ });
});
