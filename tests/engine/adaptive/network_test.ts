// The simulated link, adaptation over it, and what happens when requests fail.
import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import * as fc from "fast-check";
import { parseTrace } from "../../../conformance/streams/trace-file.ts";
import { Link } from "../../../engine/adaptive/load/link.ts";
import { Trace } from "../../../engine/adaptive/load/trace.ts";
import { VirtualClock } from "../../../mod.ts";
import { runs, typosOf } from "../../support/fuzz.ts";
import { assertNear, watch } from "../../support/playback.ts";
import { bioscope } from "../../support/run.ts";
import {
  edit,
  ffmpegDash,
  ffmpegHls,
  FPS,
  playStream,
  rungsShown,
  scratch,
  SECONDS,
  step,
  streamHost,
} from "../../support/streams.ts";
import { testWith } from "../../support/system.ts";

const test = (name, fn) => testWith(["ffmpeg"], name, fn);
let made;
const dash = () => made ??= ffmpegDash();

/** Notes each request, with the clock's time. */
const noting = (requests) => (origin, clock) => ({
  wallSeconds: () => origin.wallSeconds(),
  load: (request) => {
    requests.push({ ...request, at: clock.now(), name: request.url.pathname.split("/").at(-1) });
    return origin.load(request);
  },
});

Deno.test("a link makes each request pay the latency, shares its bandwidth, and loops through an outage", async () => {
  const clock = new VirtualClock();
  const origin = { load: ({ url }) => Promise.resolve({ url, bytes: new Uint8Array(url) }) };
  const link = new Link(origin, new Trace([step(2, 8, 100), step(1, 0, 100)]), clock);
  const arrival = (bytes) => link.load({ url: bytes, signal: new AbortController().signal }).then(() => clock.now());
  const [small, large] = await Promise.all([arrival(500), arrival(2000)]);
  assertNear(small, 0.1 + 1, 1e-6);
  assertNear(large, 0.1 + 2.5 + 1, 1e-6);
});

Deno.test("a trace delivers just what it carries, whatever its steps", () => {
  const steps = fc.array(fc.tuple(fc.integer({ min: 0, max: 3000 }), fc.nat(5000), fc.nat(300)), { minLength: 1 })
    .filter((all) => all.some(([ms, kbps]) => ms * kbps > 0));
  fc.assert(
    fc.property(steps, fc.nat(100_000), fc.integer({ min: 1, max: 1e7 }), (all, fromMs, bits) => {
      const [trace, from] = [
        new Trace(all.map(([ms, kbps, latency]) => step(ms / 1000, kbps, latency))),
        fromMs / 1000,
      ];
      const done = trace.arrivalOf(bits, from);
      assertNear(trace.bitsBetween(from, done), bits, 1);
      assert(trace.answerTo(from) >= from && trace.answerTo(from) <= from + 0.3001);
    }),
    runs(),
  );
});

Deno.test("traces are read in Sabre's form and in Mahimahi's, and a bad one is named by its line", async () => {
  const mahimahi = new Trace(await parseTrace("0\n1\n1\n2\n10\n", "a"));
  assertNear(mahimahi.bitsBetween(0, 1), 100 * 5 * 12_000, 1);
  assert.deepEqual(await parseTrace('[{"duration_ms": 1000, "bandwidth_kbps": 5},]', "a"), [step(1, 5, 0)]);
  await assert.rejects(parseTrace("1\n5\n3\n", "a.txt"), /a\.txt: line 3/);
  await assert.rejects(parseTrace('[\n{"duration_ms": -1, "bandwidth_kbps": 5}]', "a.json"), /a\.json, line 2/);
  for (const text of ["", "[]", JSON.stringify([step(1, 0)])]) {
    await assert.rejects(parseTrace(text, "a"), { code: "invalid-trace" });
  }
});

test("each rule goes down and up with the link, and every frame is its rung's", async () => {
  for (const abr of ["default", "bola", "throughput"]) {
    const { frames, report } = await playStream(await dash(), {
      abr,
      bufferSeconds: 4,
      network: [step(4, 130), step(60, 5000)],
    });
    const shown = await rungsShown(frames);
    assert.equal(shown.length, SECONDS * FPS);
    assert.deepEqual([shown[0], shown.at(-1) > 0], [0, true], abr);
    assert(!shown.slice(0, 3 * FPS).includes(2), abr);
    assert(report.streaming.rebufferSeconds < 1, abr);
  }
});

test("the report counts an outage as a rebuffer, and the start and a seek as none", async () => {
  const requests = [];
  const options = { rendition: 1, bufferSeconds: 3, wrapLoader: noting(requests) };
  await using run = await watch(await dash(), {
    ...options,
    network: [step(2, 1000, 100), step(6, 0, 100), step(60, 1000, 100)],
  });
  await run.playback.play();
  await run.wait(10);
  await run.playback.seek(10.5);
  const { streaming, firstFrameMs } = await run.playback.finished;
  const [stall] = run.eventsOf("waiting");
  assert.equal(streaming.rebuffers, 1);
  assertNear(streaming.rebufferSeconds, run.eventsOf("playing")[1].at - stall.at, 0.001);
  assert(streaming.rebufferSeconds > 3 && streaming.rebufferSeconds < 5);
  assertNear(streaming.startupSeconds, firstFrameMs / 1000, 0.001);
  assert(streaming.startupSeconds > 0.2 && streaming.startupSeconds < 0.35, "two round trips");
  assert.deepEqual([streaming.switches, streaming.meanKbps], [0, run.playback.info.renditions[0].bandwidth / 1000]);
  assert.equal(streaming.bytes, requests.reduce((sum, { url }) => sum + Deno.statSync(url).size, 0));
});

test("no more is fetched ahead than the buffer allows, and a paused playback fetches nothing more", async () => {
  const requests = [];
  await using run = await watch(await dash(), { bufferSeconds: 4, wrapLoader: noting(requests) });
  await run.playback.play();
  await run.wait(3.5);
  run.playback.pause();
  await run.wait(100);
  const segments = requests.filter(({ name }) => name.startsWith("chunk-stream2"));
  assert.equal(segments.length, 7);
  segments.forEach(({ at }, index) => assertNear(at, Math.max(0, index - 3), 0.11));
  assertNear(run.playback.bufferedTime, 7, 0.25);
});

test("a download that cannot arrive in time is given up, and a seek does not wait for one", async () => {
  const network = [step(1.2, 5000), step(600, 110)];
  const stubborn = await playStream(await dash(), { network, bufferSeconds: 3, abr: { choose: () => 2 } });
  const abr = { choose: () => 2, abandon: (_, { transferSeconds }) => transferSeconds > 0.2 ? 0 : undefined };
  const yielding = await playStream(await dash(), { network, bufferSeconds: 3, abr });
  assert.equal((await rungsShown(yielding.frames)).at(-1), 0);
  assert(yielding.report.streaming.rebufferSeconds < stubborn.report.streaming.rebufferSeconds / 4);

  await using run = await watch(await dash(), { rendition: 1, network: [step(0.3, 500), step(1000, 0)] });
  await run.playback.play();
  await run.wait(20);
  await run.playback.seek(0.5);
  assert(run.clock.now() < 21);
});

test("a failing segment is retried, then tried at another address, then in another rendition", async () => {
  const folder = dirname(await ffmpegDash());
  edit(join(folder, "main.mpd"), (text) => text.replace("<Period", "<BaseURL>a/</BaseURL><BaseURL>b/</BaseURL>$&"));
  const tries = new Map();
  await using host = streamHost(folder, async (_, path) => {
    tries.set(path, (tries.get(path) ?? 0) + 1);
    const bytes = await Deno.readFile(join(folder, path.replace(/^.\//, ""))).catch(() => null);
    if (path === "a/chunk-stream2-00002.m4s" && tries.get(path) < 3) return new Response(null, { status: 500 });
    if (path === "a/chunk-stream2-00003.m4s" && tries.get(path) < 2) return new Response(bytes.subarray(0, 900));
    if (path === "a/chunk-stream2-00004.m4s") return new Response("<html>Please log in</html>");
    if (path.endsWith("stream2-00011.m4s")) return new Response(null, { status: 404 });
    return new Response(bytes, { status: bytes ? 200 : 404 });
  });
  const { frames, report } = await playStream(`${host.url}main.mpd`, { abr: { choose: () => 2 } });
  assert.deepEqual(await rungsShown(frames), [...Array(100).fill(2), ...Array(20).fill(1)]);
  assert(report.streaming.rebufferSeconds < 1);
  assert.deepEqual([2, 3, 4, 5].map((number) => tries.get(`a/chunk-stream2-0000${number}.m4s`)), [3, 2, 2, undefined]);

  const fixed = await playStream(`${host.url}main.mpd?token=secret`, { rendition: "highest" });
  assert.match(fixed.error.message, /chunk-stream2-00011\.m4s does not exist \(HTTP 404\).*stopped at 0:09/);
});

test("a variant whose playlist is missing gives way to its backup, or to another", async () => {
  const manifest = await ffmpegHls();
  Deno.renameSync(join(manifest, "../v2.m3u8"), join(manifest, "../backup.m3u8"));
  assert.deepEqual(new Set(await rungsShown((await playStream(manifest)).frames)), new Set([1]));
  edit(manifest, (text) => text.replace(/(.*\n)v2\.m3u8\n/, "$&$1backup.m3u8\n"));
  const { frames, playback } = await playStream(manifest, { rendition: "highest" });
  assert.deepEqual(new Set(await rungsShown(frames)), new Set([2]));
  assert.equal(playback.info.renditions.length, 3);
});

test("equal runs of play write equal bytes, with a rule from a module and a trace from a file", async () => {
  const folder = scratch();
  const [trace, rule] = [join(folder, "trace.json"), join(folder, "rule.ts")];
  Deno.writeTextFileSync(
    trace,
    `\ufeff${JSON.stringify([step(3, 900), step(4, 90, 80)], null, 1).replaceAll("\n", "\r\n")}`,
  );
  Deno.writeTextFileSync(rule, "export default ({ bufferSeconds }) => bufferSeconds - 1;");
  // Answers come in another order each time.
  await using host = streamHost(
    dirname(await dash()),
    () => new Promise((resolve) => setTimeout(resolve, Math.random() * 10)),
  );
  const [first, second] = await Promise.all([1, 2].map(async (number) => {
    const logs = ["report", "events", "framemd5"].map((name) => [`--${name}`, join(folder, name + number)]);
    const flags = ["--clock=virtual", "--renderer=null", "--audio=null", "--buffer=5s", "--header", "X-Token: a"];
    const { code, stderr } = await bioscope([
      "play",
      `${host.url}main.mpd`,
      ...flags,
      "--network",
      trace,
      "--abr",
      rule,
      ...logs.flat(),
    ]);
    assert.equal(code, 0, stderr);
    return logs.map(([, path]) => Deno.readTextFileSync(path));
  }));
  assert.deepEqual(first, second);
  const { streaming } = JSON.parse(first[0]);
  assert.deepEqual(Object.keys(streaming), [
    "startupSeconds",
    "rebuffers",
    "rebufferSeconds",
    "switches",
    "meanKbps",
    "bytes",
  ]);
  const changes = first[1].trim().split("\n").map(JSON.parse).filter(({ type }) => type === "renditionchange");
  assert.equal(changes.length, streaming.switches + 1);
  assert(streaming.switches > 1 && changes.every(({ bandwidth, width, height }) => bandwidth && width && height));
  assert(host.requests.every(({ headers }) => headers.get("x-token") === "a"));
  assert.equal(host.requests.filter(({ path }) => path === "main.mpd").length, 2, "once for each run");
});

Deno.test("a mistyped trace is refused by name, or has finite steps", async () => {
  const sabre = JSON.stringify([step(1, 500), step(2, 0)]);
  await fc.assert(
    fc.asyncProperty(typosOf(sabre, "0\n5\n5\n12 # end\n"), async (text) => {
      const steps = await parseTrace(text, "t").catch((error) => (assert.equal(error.code, "invalid-trace"), []));
      assert(steps.flatMap(Object.values).every((value) => value >= 0 && value < Infinity));
    }),
    runs(300),
  );
});
