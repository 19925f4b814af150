import assert from "node:assert/strict";
import { join } from "node:path";
import { assertPassed, formatReport, runSuite } from "../../conformance/mod.ts";
import { Identity, pack } from "../../publish/mod.ts";
import { bioscope, CORPUS, ROOT, tempFolder, until } from "../support/run.ts";
import { testWithCorpus } from "../support/shared.ts";
import { exists } from "../support/system.ts";
import { CLIP, clip, put, WRONG_MD5 } from "./support.ts";

const sized = (width) => ({ name: `${width}`, input: { generate: { ...CLIP, seconds: 0.2, width } } });

/** Behaves by the width of the picture. */
const UNRULY_RENDERER = `
  let used = false;
  export default class {
    name = "unruly";
    configure({ width }) {
      if (used) throw new Error("left over from another case");
      used = true;
      Deno.writeTextFileSync(new URL(width + ".pid", import.meta.url), String(Deno.pid));
      Deno.stdout.writeSync(new TextEncoder().encode("chatter with no line end"));
      if (width === 32) Deno.kill(Deno.pid, "SIGKILL");
      if (width === 34) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
      if (width === 36) throw new Error("no such format");
      if (width === 38) return new Promise(() => setTimeout(() => { throw new Error("stray"); }));
    }
    present() {}
  }`;

Deno.test("the engine's own suite passes", async () => {
  assertPassed(await runSuite(new URL("../../examples/engine-suite.jsonc", import.meta.url)));
});

Deno.test("a suite and a golden of version 1 still pass", async () => {
  assertPassed(await runSuite(join(ROOT, "tests/fixtures/suite-v1/suite.jsonc")));
});

testWithCorpus([], "a suite made from the corpus passes", async () => {
  const files = JSON.parse(Deno.readTextFileSync(join(CORPUS, "media.json")));
  const cases = files.map(({ file, ...expect }) => ({ name: file, input: join(CORPUS, file), expect }));
  assertPassed(await runSuite({ cases }));
});

Deno.test("the reports of a case are the same bytes in twenty runs, in any process", async () => {
  using folder = tempFolder();
  const defaults = {
    input: put(folder, "clip.mp4", clip),
    script: [{ at: 0.4, do: "seek", to: 1 }, { at: 0.8, do: "speed", to: 1.5 }],
    conditions: {
      display: { refreshHz: 60, slow: { chance: 0.2, duration: "50ms" } },
      audio: { latency: "80ms", drift: 0.003 },
      source: { bitsPerSecond: 200_000, jitter: "30ms" },
      decode: { jitter: "20ms" },
    },
    expect: { maxDropped: 0, digest: WRONG_MD5 },
  };
  const { cases } = await runSuite({ defaults, cases: Array(20).fill({}) }, { jobs: 3 });
  assert(cases[0].observed.report.video.dropped > 0);
  for (const format of ["text", "json", "junit", "html"]) {
    assert.equal(new Set(cases.map((one) => formatReport({ ...one, name: "case" }, format))).size, 1, format);
  }
});

Deno.test("a case that crashes or hangs fails alone", async () => {
  using folder = tempFolder();
  const renderer = put(folder, "renderer.ts", UNRULY_RENDERER);
  const cases = [sized(30), sized(32), { ...sized(34), timeLimit: 1 }, sized(36), sized(38), sized(40)];
  const told = [];
  const onResult = ({ name }) => told.push(name);
  const result = await runSuite({ defaults: { expect: { frames: 6 } }, cases }, { renderer, onResult });
  const [first, killed, hung, threw, stray, last] = result.cases;
  assert.deepEqual(told, cases.map(({ name }) => name));
  assert.deepEqual([first.passed, last.passed, last.observed.report.renderer], [true, true, "unruly"]);
  assert.deepEqual(killed.failures, [{ check: "crash", message: "Its process was ended by SIGKILL." }]);
  assert.equal(hung.failures[0].check, "timeLimit");
  assert.match(threw.failures[0].actual, /renderer-failed: .*no such format/);
  assert.match(stray.failures[0].message, /exited with code 1\. error: Uncaught Error: stray$/);
});

Deno.test("an abort ends the run and its processes", async () => {
  using folder = tempFolder();
  const renderer = put(folder, "renderer.ts", UNRULY_RENDERER);
  const controller = new AbortController();
  const running = runSuite({ cases: [sized(34)] }, { renderer, signal: controller.signal });
  const pid = await until(() => Deno.readTextFile(folder.file("34.pid")).catch(() => ""), "the case to hang", 90);
  controller.abort(new Error("enough"));
  await assert.rejects(running, /enough/);
  assert(!exists(`/proc/${pid}`));
  await assert.rejects(runSuite({ cases: [sized(30)] }, { jobs: 257 }), /jobs must be/);
});

Deno.test("a folder fails until it is recorded, and then when a file changes", async () => {
  using folder = tempFolder();
  const file = put(folder, "media/part 1/A.MP4", clip);
  put(folder, "media/notes.txt", "not media");
  const identity = Identity.generate();
  identity.save(folder.file("id.json"));
  await pack({ titles: [{ file }, { file }] }, { output: folder.file("media/b.reel"), identity });
  const conform = (...args) => bioscope(["conform", "media", "--identity", "id.json", ...args], { cwd: folder.path });

  const bare = await conform("--filter", "a.mp4");
  assert.deepEqual([bare.code, /expects nothing[^]*\n0 passed, 1 failed\n$/.test(bare.stdout)], [1, true]);
  assert.match((await conform("--record")).stdout, /recorded media\/goldens\/part 1\/A\.MP4\.txt\n\n3 passed/);

  const middle = clip.length >> 1;
  put(folder, "media/part 1/A.MP4", clip.slice().fill(7, middle, middle + 2000));
  const changed = await conform("--json", "--junit", "out/junit.xml");
  const { cases } = JSON.parse(changed.stdout);
  assert.equal(changed.code, 1);
  assert.deepEqual(cases.map(({ name, passed }) => [name, passed]), [
    ["b.reel title 1", true],
    ["b.reel title 2", true],
    ["part 1/A.MP4", false],
  ]);
  assert(exists(folder.file(cases[2].failures[0].picture)));
  assert.match(Deno.readTextFileSync(folder.file("out/junit.xml")), /tests="3" failures="1"/);
});

Deno.test("the command's exit code tells what is wrong, and no report replaces an input", async () => {
  using folder = tempFolder();
  put(folder, "clip.mp4", clip);
  put(folder, "good.jsonc", { cases: [{ input: "clip.mp4", expect: { frames: 60 } }] });
  put(folder, "bad.jsonc", { cases: [{ inptu: "clip.mp4" }] });
  put(folder, "empty.ts", "export const renderer = {};");
  const runs = [
    [["good.jsonc"], 0, /^$/],
    [["bad.jsonc"], 2, /^bioscope: bad\.jsonc, line 4, cases\[0\]\.inptu: unknown key\. Did you mean "input"\?\n$/],
    [["none.jsonc"], 3, /does not exist/],
    [["good.jsonc", "--renderer", "empty.ts"], 2, /must export as default a renderer/],
    [["good.jsonc", "--html", "clip.mp4"], 2, /would be overwritten/],
  ];
  for (const [args, code, message] of runs) {
    const result = await bioscope(["conform", ...args], { cwd: folder.path });
    assert.equal(result.code, code, result.stderr);
    assert.match(result.stderr, message);
  }
  assert.deepEqual(Deno.readFileSync(folder.file("clip.mp4")), clip);
});

Deno.test("media that has gone from a folder and left a golden or a framemd5 file fails", async () => {
  using folder = tempFolder();
  for (const name of ["a.mp4", "b.mp4", "more/c.mp4"]) put(folder, `media/${name}`, clip);
  const results = async (options) =>
    (await runSuite(folder.file("media"), { jobs: 1, failures: folder.file("failures"), ...options })).cases
      .map(({ name, passed, observed }) => [name, passed || observed.report.error.code]);
  await results({ record: true });
  put(folder, "media/goldens/notes.txt", "not a golden");
  put(folder, "media/d.framemd5", `0, 0, 0, 1, 9216, ${WRONG_MD5}\n`);
  Deno.removeSync(folder.file("media/b.mp4"));
  Deno.removeSync(folder.file("media/more"), { recursive: true });
  const expected = [["a.mp4", true], ["d", "not-found"], ["b.mp4", "not-found"], ["more/c.mp4", "not-found"]];
  assert.deepEqual(await results(), expected);
  assert.deepEqual(await results({ record: true }), expected);
});
