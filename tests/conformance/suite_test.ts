import assert from "node:assert/strict";
import { array, assert as holds, asyncProperty, constantFrom, jsonValue, nat, property, string } from "fast-check";
import { formatGolden, parseGolden } from "../../conformance/check/golden.ts";
import { parseFramemd5 } from "../../conformance/check/hash-list.ts";
import { loadCase, loadSuite } from "../../conformance/suite/load.ts";
import { stemOf } from "../../conformance/suite/planner.ts";
import { ROOT, tempFolder } from "../support/run.ts";
import { put, WRONG_MD5 } from "./support.ts";
import { runs } from "../support/fuzz.ts";

const FIXTURE = `${ROOT}tests/fixtures/suite-v1`;
const SEEDED = runs(150, 6);

Deno.test("a suite's error gives its file, line and field", async () => {
  using folder = tempFolder();
  put(folder, "bad.framemd5", "#tb 0: 1/25\n0, 0, 0, 1, 9, nonsense\n");
  put(folder, "sha.framemd5", "#hash: SHA256\n");
  put(folder, "newer.txt", "bioscope golden 2\n");
  Deno.truncateSync(put(folder, "huge.txt", ""), 256 * 2 ** 20 + 1);
  const outages = JSON.stringify(Array(10_001).fill({ at: 1, duration: 1 }));
  const errors = [
    ['"expect": { "golden": "huge.txt" }', "larger than the limit"],
    [`"conditions": { "source": { "outages": ${outages} } }`, "outages: must have at most"],
    ['"expect": { "maxDroped": 0 }', 'expect.maxDroped: unknown key. Did you mean "maxDropped"?'],
    ['"conditions": { "audio": { "latancy": 1 } }', 'conditions.audio.latancy: unknown key. Did you mean "latency"?'],
    ['"script": [{ "at": "soon", "do": "pause" }]', 'script[0].at: "soon" is not a time'],
    ['"expect": { "digest": "abc" }', "expect.digest: expected an MD5"],
    ['"expect": { "events": ["end"] }', 'expect.events[0]: must be "play", '],
    ['"expect": { "framemd5": "bad.framemd" }', 'expect.framemd5: "bad.framemd" does not exist. Did you mean'],
    ['"expect": { "framemd5": "bad.framemd5" }', "bad.framemd5, line 2: expected a frame's line"],
    ['"expect": { "framemd5": "sha.framemd5" }', "holds SHA256 hashes"],
    ['"expect": { "golden": "newer.txt" }', "version 2, which needs a newer Bioscope"],
    ['"input": "clips\\new.mp4"', 'input: "clips\\new.mp4" holds a control character. A single backslash'],
    ['"keys": ["12:34"]', "keys[0]: not a key"],
    ['"code": { "env": "BIOSCOPE_UNSET" }', "code: the environment variable BIOSCOPE_UNSET is not set"],
    ['"asPublisher": true', "asPublisher: needs the publisher's identity"],
    ['"name": "First"', 'name: an earlier case is also called "First"'],
    [`"name": "${"n".repeat(1001)}"`, "name: must have at most"],
    ['"timeLimit": "2d"', "timeLimit: expected more than 0 and at most 86400 seconds"],
  ];
  for (const [fields, problem] of errors) {
    const text = `{ "defaults": { "input": "a.mp4" },\n"cases": [{ "name": "first" },\n// why\n{ ${fields} }] }`;
    const path = put(folder, "suite.jsonc", text);
    const error = await loadSuite(path, {}).then(() => assert.fail(fields), (error) => error);
    assert.equal(error.kind, "usage");
    assert(error.message.startsWith(`${path}, line 4, cases[1].`) && error.message.includes(problem), error.message);
  }
});

Deno.test("an empty, newer or oversized suite, and a filter that picks nothing, are refused", async () => {
  using folder = tempFolder();
  const refused = (suite, message, options = {}) => assert.rejects(loadSuite(suite, options), message);
  await refused({ cases: [] }, /The suite, cases: a suite needs at least one case/);
  await refused({ version: 2, cases: [{ input: "a" }] }, /reads suites of version 1/);
  await refused({ cases: [{}] }, /cases\[0\]\.input: is missing/);
  await refused({ defaults: { keys: ["x"] }, cases: [{ input: "a" }] }, /defaults\.keys\[0\]/);
  await refused({ cases: [{ input: "a", videoStream: NaN }] }, /videoStream/);
  await refused({ cases: Array(100_001).fill({}) }, /cases: must have at most/);
  await refused(folder.path, /holds no media/);
  await refused("movie.mp4", /is not a suite/);
  await refused({ cases: [{ input: "intro" }] }, /No case matches "intor"\. Did you mean "intro"/, { filter: "intor" });
});

Deno.test("defaults are merged, names are given, paths are found as typed on Windows, and a filter picks", async () => {
  using folder = tempFolder();
  const media = put(folder, "media/clip.mp4", "");
  const path = put(folder, "my.jsonc", {
    defaults: { input: "Media\\CLIP.mp4", seed: 4, expect: { frames: 1, maxDropped: 0 } },
    cases: [{ expect: { frames: 2 } }, {}, { input: "https://me:secret@127.0.0.1/a.mp4?token=secret" }],
  });
  const { name, plans } = await loadSuite(path, {});
  assert.deepEqual([name, plans[0].input, plans[0].seed], ["my", media, 4]);
  assert.deepEqual([plans[0].expect.frames, plans[0].expect.maxDropped], [2, 0]);
  assert.deepEqual(plans.map(({ name }) => name), [
    "Media\\CLIP.mp4",
    "Media\\CLIP.mp4 (2)",
    "https://127.0.0.1/a.mp4",
  ]);
  const count = async (filter) => (await loadSuite(path, { filter })).plans.length;
  assert.deepEqual([await count("clip"), await count("media*(2)"), await count(/mp4$/)], [2, 1, 2]);
});

Deno.test("any name makes a plain, short file name", () =>
  holds(
    property(string({ unit: "binary", maxLength: 300 }), (name) => {
      assert.match(stemOf(name), /^(?![.-])[\p{L}\p{N}._-]{0,69}$/u);
      assert.notEqual(stemOf(`${name}<`), stemOf(`${name}>`));
    }),
    SEEDED,
  ));

Deno.test("any value in any field of a case is planned or refused as a usage error", () => {
  const fields = ["input", "code", "keys", "script", "start", "conditions", "expect", "timeLimit", "publisher", "name"];
  return holds(
    asyncProperty(constantFrom(...fields), jsonValue({ maxDepth: 2 }), async (field, value) => {
      await loadCase({ input: "a", [field]: value }, {}).catch((error) => assert.equal(error.kind, "usage", error));
    }),
    runs(80),
  );
});

Deno.test("a mutated golden or framemd5 file is read or refused, and a golden survives being written", () => {
  const golden = Deno.readTextFileSync(`${FIXTURE}/suite.goldens/seek.txt`);
  assert.equal(formatGolden(parseGolden(golden, "g")), golden);
  const framemd5 = `#tb 0: 1/25\n#media_type 0: video\n0, 0, 0, 1, 9, ${WRONG_MD5}, S=1, 8, ${WRONG_MD5}\n`;
  return holds(
    property(array(nat(), { minLength: 1, maxLength: 4 }), string({ maxLength: 3 }), (places, inserted) => {
      for (const [parse, text] of [[parseGolden, golden], [parseFramemd5, framemd5]]) {
        const mutate = (old, at) => old.slice(0, at % old.length) + inserted + old.slice(at % old.length + 1);
        try {
          const { hashes = [] } = parse(places.reduce(mutate, text), "file");
          assert(hashes.every((hash) => /^[0-9a-f]{32}$/.test(hash)));
        } catch (error) {
          assert.equal(error.kind, "usage", error);
        }
      }
    }),
    SEEDED,
  );
});
