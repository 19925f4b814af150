// Cases whose input is HLS or DASH: traces, faults, a simulated live origin, comparisons, folders and shards.
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { dirname, join } from "node:path";
import * as fc from "fast-check";
import { assertPassed, formatReport, runCase } from "../../conformance/mod.ts";
import { matchesPath } from "../../conformance/streams/faults.ts";
import { LiveOrigin } from "../../conformance/streams/live-origin.ts";
import { loadSuite } from "../../conformance/suite/load.ts";
import { parsePlaylist } from "../../engine/adaptive/manifest/hls-playlist.ts";
import { readTags } from "../../engine/adaptive/manifest/hls-tags.ts";
import { livePlaylist } from "../../conformance/streams/live-hls.ts";
import { runs } from "../support/fuzz.ts";
import { assertNear } from "../support/playback.ts";
import { bioscope, ROOT, tempFolder } from "../support/run.ts";
import {
  edit,
  encryption,
  ffmpegDash,
  ffmpegHls,
  FPS,
  KEY,
  KEY_ID,
  playStream,
  rungs,
  rungsShown,
  scratch,
  SECONDS,
  shakaLadder,
  step,
  streamHost,
  ZIGZAG,
} from "../support/streams.ts";
import { testWith } from "../support/system.ts";
import { failedOn, put } from "./support.ts";

const test = (name, fn) => testWith(["ffmpeg"], name, fn);
const once = (make, made?) => () => made ??= make();
const [dash, hls] = [once(ffmpegDash), once(ffmpegHls)];
const protectedLadder = once(() => shakaLadder("single", { flags: encryption("cenc") }));
const FRAMES = SECONDS * FPS;
const run = (one, options = {}) => runCase(one, { failures: scratch(), ...options });
const namesOf = async (suite, options = {}) => (await loadSuite(suite, options)).plans.map(({ name }) => name);

test("a case plays a manifest by path or URL, at a rendition, with keys, headers and a golden", async () => {
  const [{ hashes }, ladder] = [await rungs(), await protectedLadder()];
  await using host = streamHost(ladder.folder);
  const keys = [`${KEY_ID}:${KEY}`];
  const remote = { input: `${host.url}main.mpd`, keys, headers: { "X-Token": "a" }, rendition: 2 };
  assertPassed(await run({ ...remote, expect: { frameHashes: hashes[1] } }));
  assert(host.requests.every(({ headers }) => headers.get("x-token") === "a"));
  failedOn(await run({ input: ladder.dash, expect: { outcome: "locked" } }));

  const naming = join(scratch(), "main.m3u8");
  await using other = streamHost(dirname(await hls()));
  Deno.writeTextFileSync(naming, Deno.readTextFileSync(await hls()).replace(/^v\d/gm, `${other.url}$&`));
  const [one, goldens] = [{ input: naming, rendition: "lowest", maxFrames: 15 }, scratch()];
  failedOn(await run({ ...one, expect: { errorCode: "forbidden-address" } }));
  assertPassed(await run({ ...one, allowNetwork: true }, { goldens, record: true }));
  assertPassed(await run(one, { goldens, allowNetwork: true }));
  const { failures } = await run({ ...one, rendition: "highest" }, { goldens, allowNetwork: true });
  assert.match(failures[0].message, /^Frame 0, .* differs from the golden/);
});

test("each figure of a stream can be bounded, and the timeline follows the link", async () => {
  const one = {
    input: await dash(),
    buffer: 3,
    conditions: { network: [step(2, 1000, 100), step(6, 0, 100), step(60, 1000, 100)] },
  };
  const abr = { choose: ({ fetchedSeconds }) => fetchedSeconds < 5.5 ? 0 : 2 };
  const tooTight = {
    maxRebuffers: 0,
    maxRebufferSeconds: 2,
    maxStartupSeconds: "0.1s",
    minMeanKbps: 1000,
    maxMeanKbps: 10,
    minSwitches: 2,
    maxSwitches: 0,
    maxBytes: 1000,
  };
  const result = await run({ ...one, expect: tooTight }, { abr });
  failedOn(result, ...Object.keys(tooTight));
  const { report: { streaming }, timeline, score, clockSeconds } = result.observed;
  const exact = Object.fromEntries(
    Object.keys(tooTight).map((key) => [key, streaming[key[3].toLowerCase() + key.slice(4)]]),
  );
  assertPassed(await run({ ...one, expect: exact }, { abr }));

  const [[, low], [, high]] = timeline.rendition;
  assertNear(streaming.meanKbps, (low + high) / 2, 2);
  assertNear(score, (6 * Math.log(high / low) - 5 * streaming.rebufferSeconds) / clockSeconds, 0.02);
  assert.deepEqual([1, 5, 10].map((seconds) => timeline.bandwidth.findLast(([at]) => at <= seconds)[1]), [
    1000,
    0,
    1000,
  ]);
  assert.match(formatReport(result, "html"), /aria-label="Bandwidth, Rendition, Buffer/);
});

test("a source's conditions apply to a stream's requests, and a stream's fail on a file", async () => {
  const one = { input: await dash(), rendition: 1, buffer: 2 };
  const source = { latency: 0.2, outages: [{ at: 2, duration: 5 }] };
  const { observed } = await run({ ...one, conditions: { source }, expect: { frames: FRAMES } });
  assertNear(observed.report.streaming.startupSeconds, 0.4, 0.06);
  assert.deepEqual([observed.rebuffers, observed.report.video.decoded], [1, FRAMES]);
  const refused = { source: { outages: [{ at: 2, duration: 100, fail: true }] } };
  failedOn(await run({ ...one, conditions: refused, expect: { errorCode: "outage" } }));
  const file = { input: (await rungs()).files[0], maxFrames: 1 };
  failedOn(await run({ ...file, conditions: { live: {} }, expect: { maxSwitches: 0 } }), "conditions", "maxSwitches");
});

test("faults are retried as a server's are, cost their time and bytes, and must meet a request", async () => {
  const input = await hls();
  const faulty = (expect, ...faults) =>
    run({ input, rendition: 1, buffer: 2, conditions: { network: [step(1, 5000)], faults }, expect });
  const whole = { frameHashes: (await rungs()).hashes[0], maxRebuffers: 0 };
  const sound = await faulty(whole);
  const passing = await faulty(whole, { match: "v03.ts", status: 500, times: 2 }, {
    match: "v*5.ts",
    status: 404,
    times: 1,
  }, { kind: "segment", skip: 4, cut: 0.5, times: 1 });
  assertPassed(passing);
  const lostBytes = passing.observed.report.streaming.bytes - sound.observed.report.streaming.bytes;
  assert.equal(lostBytes, Math.floor(Deno.statSync(join(input, "../v04.ts")).size / 2));

  const slow = await faulty({ frames: FRAMES }, { kind: "segment", at: 4, duration: 1, delay: 3 });
  assert.equal(slow.observed.rebuffers, 1);
  assertNear(slow.observed.rebufferSeconds, 2.1, 0.4);
  for (
    const [fault, errorCode] of [[{ status: 404 }, "not-found"], [{ status: 500 }, "http-error"], [
      { cut: 0.9 },
      "connection-lost",
    ]]
  ) {
    failedOn(await faulty({ errorCode }, { match: "v02.ts", ...fault }));
  }
  const unmet = await faulty(whole, { match: "2.ts", status: 404 }, { match: "v2*", status: 404, optional: true });
  assert.match(failedOn(unmet, "conditions").message, /Fault 0 \(2\.ts\) met no request/);
});

Deno.test("a fault's pattern fits the end of a path, by whole names", () => {
  const url = new URL("https://example.com/films/é 1/720p/seg-12.ts?token=a");
  for (const pattern of ["seg-12.ts", "*", "720p/*.ts", "é 1\\*\\s*-*2.ts", "./720p/seg-1*"]) {
    assert(matchesPath(pattern, url), pattern);
  }
  for (const pattern of ["12.ts", "*720p*", "seg-12.ts*ts", "a/films/*/*/*", "seg.12.ts"]) {
    assert(!matchesPath(pattern, url), pattern);
  }
});

test("a simulated live origin starts near its edge, loops without losing a frame, and ends", async () => {
  const folder = scratch();
  Deno.writeFileSync(join(folder, "key"), Uint8Array.fromHex(KEY));
  Deno.writeTextFileSync(join(folder, "info"), `key\n${join(folder, "key")}\n`);
  const aes = await ffmpegHls("-hls_flags periodic_rekey -hls_key_info_file", [join(folder, "info")]);
  Deno.copyFileSync(join(folder, "key"), join(aes, "../key"));
  // Without an IV it is the segment's number, which is what FFmpeg has stated.
  for (const rung of [0, 1, 2]) edit(join(aes, `../v${rung}.m3u8`), (text) => text.replace(/,IV=\w+/g, ""));
  const single = await protectedLadder();
  const keys = { getKey: () => Uint8Array.fromHex(KEY) };
  for (const input of [aes, single.hls, single.dash, await dash(), await ffmpegDash("-use_timeline 0")]) {
    const wrapLoader = (origin, clock) => new LiveOrigin(origin, clock, { age: 20.5, window: 6, loops: 3 });
    const { frames, report, clock } = await playStream(input, {
      wrapLoader,
      keys,
      abr: ZIGZAG,
      network: [step(1, 5000)],
    });
    assert.deepEqual([report.error, report.streaming.rebuffers], [null, 0], input);
    const first = 3 * FRAMES - frames.length;
    // It starts three target durations back, and Shaka Packager states 2 s for its segments of 1 s.
    assertNear(first / FPS, input === single.hls ? 14 : 17, 1);
    assert.equal(new Set(await rungsShown(frames, first)).size, 3);
    assertNear(clock.now(), frames.length / FPS, 1);
  }
  const over = await run({ input: await dash(), conditions: { live: { age: 13 } }, expect: { frames: 1 } });
  assert.match(over.failures[0].actual, /lasts 12 s, and would be over/);
});

Deno.test("a live playlist lists just the finished segments of its window, each under one number", () => {
  const url = new URL("file:///a.m3u8");
  const parse = (text) => parsePlaylist(readTags(text, url).tags);
  const lengths = fc.array(fc.integer({ min: 1, max: 6 }), { minLength: 1 });
  fc.assert(
    fc.property(lengths, fc.nat(100), fc.integer({ min: 1, max: 40 }), (all, now, windowSeconds) => {
      const text = ["#EXTM3U", ...all.map((seconds, at) => `#EXTINF:${seconds},\n${at}.ts`), "#EXT-X-ENDLIST"].join(
        "\n",
      );
      const live = parse(livePlaylist(readTags(text, url).tags, url, { ageSeconds: 0, windowSeconds, loops: 3 })(now));
      let total = 0;
      const sent = [...all, ...all, ...all].map((seconds, number) => ({ number, end: total += seconds }));
      const wanted = sent.filter(({ end }) => end <= now && end > Math.min(now, total) - windowSeconds);
      assert.deepEqual(
        live.segments.map(({ number, resource, discontinuity }) => [number, resource.reference, discontinuity]),
        wanted.map(({ number }) => [number, `${number % all.length}.ts`, Math.floor(number / all.length)]),
      );
      assert.equal(live.ended, now >= total);
    }),
    runs(),
  );
});

test("the example suite passes, compares rules, and writes equal bytes in equal runs", async () => {
  const folder = scratch();
  cpSync(join(ROOT, "examples/streams"), folder, { recursive: true });
  cpSync(dirname(await dash()), join(folder, "stream"), { recursive: true });
  Deno.writeTextFileSync(join(folder, "rule.ts"), "export default () => 0;");
  edit(join(folder, "suite.jsonc"), (text) => text.replace('"throughput"', '"rule.ts"'));
  const written = [];
  for (const jobs of ["1", "2"]) {
    const reports = ["json", "junit", "html"].map((format) => [`--${format}`, join(folder, `${jobs}.${format}`)]);
    const { code, stdout, stderr } = await bioscope([
      "conform",
      join(folder, "suite.jsonc"),
      "--jobs",
      jobs,
      ...reports.flat(),
    ]);
    assert.equal(code, 0, stdout + stderr);
    written.push([stdout, ...reports.map(([, path]) => Deno.readTextFileSync(path))]);
  }
  assert.deepEqual(written[0], written[1]);
  const [text, json, , html] = written[0];
  const { cases, comparisons: [{ rules }] } = JSON.parse(json);
  const bola = cases.filter(({ name }) => name.startsWith("rules [bola, ")).map(({ observed }) =>
    observed.report.streaming.meanKbps
  );
  assertNear(rules[1].means.meanKbps, (bola[0] + bola[1]) / 2, 0.001);
  assert.deepEqual(rules.map(({ rule, runs, means }) => [rule, runs, means.score > 0]), [["default", 2, true], [
    "bola",
    2,
    true,
  ], ["rule.ts", 2, false]]);
  assert.match(text, /rule +passed +score.*\n +default +2\/2 /);
  assert.match(html, /<th scope="row">bola<\/th><td>2\/2/);
});

test("in a folder a stream is one case, and its segments and playlists are none", async () => {
  using folder = tempFolder();
  cpSync(dirname(await hls()), folder.file("hls"), { recursive: true });
  cpSync((await protectedLadder()).folder, folder.file("both é"), { recursive: true });
  const template =
    '<SegmentTemplate initialization="$RepresentationID$.mp4" media="$RepresentationID$-$Number%03d$.mp4"/>';
  put(
    folder,
    "own.mpd",
    `<MPD><BaseURL>parts/</BaseURL><Period><AdaptationSet>${template}<Representation id="a"/></AdaptationSet></Period></MPD>`,
  );
  for (const name of ["parts/a.mp4", "parts/a-001.mp4", "parts/a-trailer.mp4", "hls/extra.ts", "broken.mpd"]) {
    put(folder, name, "");
  }
  put(folder, "list.m3u8", "#EXTM3U\nhls/extra.ts\n");
  put(folder, "goldens/gone.m3u8.txt", "bioscope golden 1\noutcome ended\n");
  assert.deepEqual(await namesOf(folder.path), [
    "both é/main.m3u8",
    "both é/main.mpd",
    "broken.mpd",
    "hls/extra.ts",
    "hls/main.m3u8",
    "own.mpd",
    "parts/a-trailer.mp4",
    "gone.m3u8",
  ]);
});

Deno.test("a folder that was recorded segment by segment keeps its cases until it is recorded again", async () => {
  using folder = tempFolder();
  put(folder, "main.m3u8", "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\na.ts\n#EXTINF:2,\nb.ts\n#EXT-X-ENDLIST\n");
  for (const name of ["a.ts", "b.ts"]) put(folder, name, "");
  put(folder, "goldens/a.ts.txt", "bioscope golden 1\noutcome ended\n");
  assert.deepEqual(await namesOf(folder.path), ["a.ts", "b.ts"]);
  assert.deepEqual(await namesOf(folder.path, { record: true }), ["main.m3u8", "a.ts"]);
});

Deno.test("shards share out every case once, and keep the rules on one trace together", async () => {
  using folder = tempFolder();
  for (const name of ["b.up", "a.json", "README.md", ".hidden"]) {
    put(folder, `traces/${name}`, name === "a.json" ? [step(1, 500)] : "1\r\n2\r\n");
  }
  const cases = [{ name: "x" }, { name: "y", conditions: { network: "Traces" } }, { name: "z", abr: ["bola"] }];
  const suite = put(folder, "suite.jsonc", { defaults: { input: "main.mpd" }, cases });
  const on = (trace) => ["default", "bola", "throughput"].map((rule) => `y [${rule}, ${trace}]`);
  assert.deepEqual(await namesOf(suite, { shard: { index: 1, count: 2 } }), ["x", ...on("b.up")]);
  assert.deepEqual(await namesOf(suite, { shard: { index: 2, count: 2 } }), [...on("a.json"), "z [bola]"]);
  await assert.rejects(namesOf(suite, { shard: { index: 0, count: 2 } }), /index/);
  const [empty, wrong] = await Promise.all(
    ["5/5", "3/2"].map((shard) => bioscope(["conform", suite, "--shard", shard])),
  );
  assert.deepEqual([empty.code, empty.stdout.trim(), wrong.code], [0, "0 passed, 0 failed", 2]);
});

Deno.test("a mistake in a stream's case is named with its field, before anything runs", async () => {
  using folder = tempFolder();
  put(folder, "bad/trace.txt", "5\n3\n");
  const mistakes = [
    [{ conditions: { network: "bad" } }, /conditions\.network: .*trace\.txt: line 2/],
    [{ conditions: { network: "none.json" } }, /conditions\.network: .*does not exist/],
    [{ conditions: { network: [step(1, 0)] } }, /must carry something/],
    [{ conditions: { faults: [{ match: "a" }] } }, /needs a status, a delay or a cut/],
    [{ conditions: { faults: Array(1001).fill({ status: 404 }) } }, /faults: .*1000/],
    [{ conditions: { live: { loops: 100_001 } } }, /loops: .*100000/],
    [{ abr: "bolla" }, /abr: "bolla" is no adaptation rule/],
    [{ abr: ["bola", "BOLA"] }, /names a rule twice/],
    [{ abr: Array(101).fill("bola") }, /abr: .*100/],
    [{ abr: ["bola"], expect: { golden: "a.txt" } }, /cannot share one golden/],
    [{ headers: { a: "secret\nb" } }, /headers\.a: not a valid HTTP header\.$/],
  ];
  for (const [one, message] of mistakes) {
    await assert.rejects(namesOf(put(folder, "suite.jsonc", { cases: [{ input: "a.mpd", ...one }] })), {
      code: "invalid-suite",
      message,
    });
  }
  await assert.rejects(runCase({ input: "a.mpd", abr: ["bola"] }), /takes runSuite/);
});
