// Parts of HLS and DASH that FFmpeg and Shaka Packager do not write, added to what they do write.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createCipheriv } from "node:crypto";
import { join } from "node:path";
import { loadIndex } from "../../../engine/adaptive/manifest/load-index.ts";
import { assertNear } from "../../support/playback.ts";
import { bioscope, mustRun } from "../../support/run.ts";
import {
  edit,
  encryption,
  ffmpegDash,
  ffmpegHls,
  FPS,
  playStream,
  rungs,
  rungsShown,
  SECONDS,
  shakaLadder,
  streamHost,
} from "../../support/streams.ts";
import { testWith } from "../../support/system.ts";
import { box, ID3, sidx } from "./boxes.ts";

const test = (name, fn) => testWith(["ffmpeg"], name, fn);

async function assertWhole(input, options = {}) {
  const { frames, error } = await playStream(input, options);
  const first = (options.startSeconds ?? 0) * FPS;
  assert.deepEqual([error?.message, (await rungsShown(frames, first)).length], [undefined, SECONDS * FPS - first]);
}

/** A transport stream's packet of one small PES packet of private data. */
function pesPacket(pid, ticks, payload) {
  const pts = [0x21 | ticks >> 29 & 14, ticks >> 22, ticks >> 14 | 1, ticks >> 7, ticks << 1 | 1];
  const pes = Buffer.concat([Buffer.of(0, 0, 1, 0xbd, 0, payload.length + 8, 0x84, 0x80, 5, ...pts), payload]);
  const head = Buffer.of(0x47, 0x40 | pid >> 8, pid, 0x30, 183 - pes.length, 0);
  return Buffer.concat([head, Buffer.alloc(182 - pes.length, 0xff), pes]);
}

/** Lists a stream of ID3 tags in each programme map of FFmpeg's, as Apple's Timed Metadata for HLS has it. */
function withId3Stream(bytes, pid) {
  const descriptor = Buffer.from("\x26\x0d\xff\xffID3 \xffID3 \0\x0f", "latin1");
  for (let at = 0; at < bytes.length; at += 188) {
    if ((bytes.readUInt16BE(at + 1) & 0x1fff) !== 0x1000) continue;
    const old = bytes.subarray(at + 5, at + 4 + bytes[at + 7]);
    const section = Buffer.concat([old, Buffer.of(0x15, 0xe0 | pid >> 8, pid, 0xf0, descriptor.length), descriptor]);
    section[2] = section.length + 1;
    let crc = -1;
    for (const byte of section) {
      crc ^= byte << 24;
      for (let bit = 0; bit < 8; bit++) crc = crc << 1 ^ (crc < 0 ? 0x04c11db7 : 0);
    }
    bytes.writeInt32BE(crc, at + 5 + section.copy(bytes, at + 5));
  }
  return bytes;
}

test("an ID3 tag in a transport stream is told once, when playback reaches it", async () => {
  const path = (name) => join(manifest, "..", name);
  const manifest = await ffmpegHls();
  for (let number = 0; number < SECONDS; number++) {
    Deno.writeFileSync(
      path(`v0${number}.ts`),
      withId3Stream(Buffer.from(Deno.readFileSync(path(`v0${number}.ts`))), 300),
    );
  }
  const ffprobe = (entries, name) =>
    mustRun(["ffprobe", "-v", "error", "-of", "csv=p=0", ...entries.split(" "), path(name)]);
  const ticks = parseInt((await ffprobe("-select_streams v -show_entries stream=start_pts", "v03.ts")).stdout);
  Deno.writeFileSync(path("v03.ts"), pesPacket(300, ticks + 45_000, ID3), { append: true });
  assert.match((await ffprobe("-show_entries stream=codec_name", "v03.ts")).stdout, /timed_id3/);

  const { frames, metadata: [{ position, metadata }, ...others] } = await playStream(path("v0.m3u8"));
  assert.equal((await rungsShown(frames)).length, SECONDS * FPS);
  assert.deepEqual([metadata.source, metadata.frames, others], ["id3", [{
    id: "TXXX",
    description: "song",
    text: "One",
  }], []]);
  assertNear(metadata.startSeconds, frames[35].seconds, 0.001);
  assertNear(position, metadata.startSeconds, 0.11);
});

test("a tree of sidx boxes, and a chain of them, lead to every segment", async () => {
  const folder = join(await ffmpegDash(), "..");
  const read = (name) => Deno.readFileSync(join(folder, name));
  const init = read("init-stream0.m4s");
  const parts = Array.from({ length: SECONDS }, (_, at) => read(`chunk-stream0-${String(at + 1).padStart(5, "0")}.m4s`))
    .map((bytes, at) => ({ bytes, start: at, duration: 1 }));
  const indexed = (items) => ({
    bytes: Buffer.concat([sidx(items), ...items.map(({ bytes }) => bytes)]),
    start: items[0].start,
    duration: items.reduce((sum, { duration }) => sum + duration, 0),
    nested: true,
  });
  const tree = [indexed([indexed(parts.slice(0, 2)), indexed(parts.slice(2, 5))]), indexed(parts.slice(5))];
  const chain = parts.reduceRight((rest, part) => [part, ...rest.length > 0 ? [indexed(rest)] : []], []);
  for (const items of [tree, chain]) {
    Deno.writeFileSync(join(folder, "all.mp4"), Buffer.concat([init, indexed(items).bytes, box("free")]));
    const range = `${init.length}-${init.length + sidx(items).length - 1}`;
    const base = `<SegmentBase indexRange="${range}"><Initialization range="0-${init.length - 1}"/></SegmentBase>`;
    Deno.writeTextFileSync(
      join(folder, "all.mpd"),
      `<MPD mediaPresentationDuration="PT${SECONDS}S"><Period><AdaptationSet mimeType="video/mp4">
      <Representation id="v" bandwidth="20000"><BaseURL>all.mp4</BaseURL>${base}</Representation>
      </AdaptationSet></Period></MPD>`,
    );
    for (const startSeconds of [0, 7.5]) await assertWhole(join(folder, "all.mpd"), { startSeconds });
  }
});

Deno.test("a chain of sidx boxes has a limit", async () => {
  const link = sidx([{ bytes: { length: 100 }, start: 0, duration: 1, nested: true }]);
  const fetcher = { once: () => link, fetch: () => ({ bytes: link }) };
  const loading = loadIndex(fetcher, { range: { offset: 0 } }, undefined, new URL("file:///a.mpd"), 3);
  await assert.rejects(loading, /5,?000 sidx boxes/);
});

test("UTCTiming sets the time of day, in any zone, and past a server that fails", async () => {
  const manifest = await ffmpegDash("-use_timeline 0");
  const [period] = /<Period[^]*<\/Period>/.exec(Deno.readTextFileSync(manifest));
  const timing = (scheme, value) => `<UTCTiming schemeIdUri="urn:mpeg:dash:utc:${scheme}:2014" value="${value}"/>`;
  const timings = [
    timing("direct", "2020-01-01T00:00:09Z"),
    timing("direct", "2020-01-01T00:00:09"),
    timing("ntp", "127.0.0.1") + timing("http-iso", "time"),
    timing("http-xsdate", "missing") + timing("http-iso", "missing time"),
  ];
  await using host = streamHost(join(manifest, ".."), (_, path) => {
    if (path === "time") return new Response("2020-01-01T01:00:09.000+01:00\n");
    const attributes = 'type="dynamic" availabilityStartTime="2020-01-01T00:00:00Z" suggestedPresentationDelay="PT4S"';
    if (path.endsWith(".mpd")) return new Response(`<MPD ${attributes}>${period}${timings[parseInt(path)]}</MPD>`);
  });
  const hashes = (await rungs()).hashes[0];
  for (const index of timings.keys()) {
    const flags = "--renderer null --audio none --clock virtual --rendition lowest --frames 1 --framemd5 -".split(" ");
    const { stdout, stderr } = await bioscope(["play", `${host.url}${index}.mpd`, ...flags], {
      env: { TZ: "Asia/Tokyo" },
    });
    assertNear(hashes.findIndex((md5) => stdout.includes(md5)) / FPS, 9 - 4, 1, `${timings[index]} ${stderr}`);
  }
});

test("AES-128 keys may change between segments, with or without an IV, and may stop", async () => {
  const folder = join(await ffmpegHls(), "..");
  const iv = Buffer.alloc(16, 0xab);
  const FIRST_NUMBER = 254;
  const tags = {
    0: 'AES-128,URI="0.key"',
    3: `AES-128,URI="1.key",IV=0x${iv.toString("hex")}`,
    6: "NONE",
    9: 'AES-128,URI="3.key"',
  };
  const lines = ["#EXTM3U", "#EXT-X-TARGETDURATION:1", `#EXT-X-MEDIA-SEQUENCE:${FIRST_NUMBER}`];
  for (let number = 0; number < SECONDS; number++) {
    const [turn, path] = [Math.floor(number / 3), join(folder, `v0${number}.ts`)];
    lines.push(...tags[number] ? [`#EXT-X-KEY:METHOD=${tags[number]}`] : [], "#EXTINF:1,", `v0${number}.ts`);
    if (turn === 2) continue;
    const [key, counted] = [Buffer.alloc(16, turn + 1), Buffer.alloc(16)];
    counted.writeUInt32BE(FIRST_NUMBER + number, 12);
    const cipher = createCipheriv("aes-128-cbc", key, turn === 1 ? iv : counted);
    Deno.writeFileSync(path, Buffer.concat([cipher.update(Deno.readFileSync(path)), cipher.final()]));
    Deno.writeFileSync(join(folder, `${turn}.key`), key);
  }
  Deno.writeTextFileSync(join(folder, "keys.m3u8"), [...lines, "#EXT-X-ENDLIST"].join("\n"));
  await using host = streamHost(folder);
  await assertWhole(`${host.url}keys.m3u8`);
  assert.deepEqual(host.requests.map(({ path }) => path).filter((path) => path.endsWith(".key")), [
    "0.key",
    "1.key",
    "3.key",
  ]);
  await assertWhole(`${host.url}keys.m3u8`, { startSeconds: 4.5 });

  Deno.removeSync(join(folder, "3.key"));
  const { frames, error } = await playStream(join(folder, "keys.m3u8"));
  assert.equal(error.code, "key-missing");
  assertNear(frames.length, 9 * FPS, 3);
});

test("FairPlay is refused by name, in transport streams and in MP4", async () => {
  const key = (method) => `#EXT-X-KEY:METHOD=${method},URI="skd://key",KEYFORMAT="com.apple.streamingkeydelivery"`;
  const playlists = [];
  const plain = join(await ffmpegHls(), "../v0.m3u8");
  for (const method of ["SAMPLE-AES", "AES-128"]) {
    playlists.push(`${plain}.${method}.m3u8`);
    Deno.writeTextFileSync(playlists.at(-1), Deno.readTextFileSync(plain).replace("#EXTINF", `${key(method)}\n$&`));
  }
  const { folder } = await shakaLadder("mp4", { flags: encryption("cbcs") });
  playlists.push(join(folder, "v0.m3u8"));
  edit(playlists.at(-1), (text) => text.replace(/#EXT-X-KEY:METHOD=SAMPLE.*/g, key("SAMPLE-AES")));
  for (const playlist of playlists) {
    const error = await playStream(playlist).then(({ error }) => error, (error) => error);
    assert.match(error.message, /is protected by FairPlay, which is not supported/);
  }
});
