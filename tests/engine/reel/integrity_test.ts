import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { assert as holds, asyncProperty, constantFrom, integer, jsonValue, nat, pre, uint8Array } from "fast-check";
import { sha256 } from "../../../engine/reel/crypto.ts";
import { toHex } from "../../../engine/util/bytes.ts";
import { BioscopeError, RealClock, Reel } from "../../../mod.ts";
import { clockTime } from "../../../engine/util/clock-time.ts";
import { sealParts } from "../../../engine/reel/cipher.ts";
import { signedHeader } from "../../../engine/reel/header.ts";
import { Identity, readProject } from "../../../publish/mod.ts";
import { fixture, identity, ownClip, packed, played, readFrom } from "../../support/reels.ts";
import { tempFolder } from "../../support/run.ts";
import { readReel } from "./plain-reader.ts";
import { runs } from "../../support/fuzz.ts";

const DATA = Deno.readFileSync(fixture("sample.reel"));
const SAMPLE = readReel(DATA);
const CHUNKS = [1, 2, 3, 4, 5].flatMap((title) => SAMPLE.chunks(title).map((chunk) => ({ ...chunk, title })));
const DAMAGED = { kind: "damaged", code: "reel-damaged" };

async function verify(input, options) {
  await using reel = await Reel.open(input, options);
  await reel.verify();
}

const spliced = (at, removed, added = []) =>
  Buffer.concat([DATA.subarray(0, at), Uint8Array.from(added), DATA.subarray(at + removed)]);

/** The sample, changed and then properly signed by someone else. */
function signedAnew(change, version) {
  const [manifest, body] = [structuredClone(SAMPLE.manifest), Buffer.from(DATA.subarray(SAMPLE.bodyAt))];
  change(manifest, body);
  const bytes = Buffer.from(JSON.stringify(manifest));
  return Buffer.concat([signedHeader(identity.signingKey, bytes, body.length, version), bytes, body]);
}

Deno.test("any flipped byte fails verify", async () => {
  await verify(DATA);
  const flipped = (at, bits) => assert.rejects(verify(DATA.with(at, DATA[at] ^ bits)), DAMAGED);
  for (let at = 0; at < 120; at++) await flipped(at, 1);
  const { codes, attachments, titles } = SAMPLE.manifest;
  for (const { offset, bytes } of [...codes, ...Object.values(attachments), ...titles.map(({ table }) => table)]) {
    for (const at of [offset, offset + bytes - 1]) await flipped(SAMPLE.bodyAt + at, 1);
  }
  await holds(asyncProperty(nat(DATA.length - 1), integer({ min: 1, max: 255 }), flipped), runs(500));
});

Deno.test("any truncation, missing bytes or foreign bytes fail verify", async () => {
  await holds(
    asyncProperty(integer({ min: 8, max: DATA.length - 1 }), uint8Array({ minLength: 1 }), async (at, bytes) => {
      for (const changed of [DATA.subarray(0, at), spliced(at, bytes.length), spliced(at, 0, bytes)]) {
        await assert.rejects(verify(changed), DAMAGED);
      }
    }),
    runs(100),
  );
  await assert.rejects(verify(spliced(DATA.length, 0, [0])), /too long/);
});

Deno.test("a source that states no size must also end where the reel does", async () => {
  const sizeless = (data) => ({ read: (offset, length) => Promise.resolve(data.subarray(offset, offset + length)) });
  await verify(sizeless(DATA));
  await assert.rejects(verify(sizeless(DATA.subarray(0, -1))), /cut short/);
  await assert.rejects(verify(sizeless(spliced(DATA.length, 0, [0]))), /too long/);
});

Deno.test("any two swapped chunks fail verify", async () => {
  await holds(
    asyncProperty(constantFrom(...CHUNKS), constantFrom(...CHUNKS), async (a, b) => {
      pre(a.at < b.at);
      const [between, after] = [DATA.subarray(a.at + a.stored.length, b.at), DATA.subarray(b.at + b.stored.length)];
      await assert.rejects(
        verify(Buffer.concat([DATA.subarray(0, a.at), b.stored, between, a.stored, after])),
        DAMAGED,
      );
    }),
    runs(100),
  );
});

Deno.test("a chunk from another packing of the same source fails verify", async () => {
  using folder = tempFolder();
  const plan = await readProject(fixture("project.jsonc"), { overrides: { codes: undefined } });
  const [one, other] = [await packed(folder, plan), await packed(folder, plan)];
  const [mine, foreign] = [one, other].map(({ data }) => readReel(data).chunks(3)[1]);
  one.data.set(foreign.stored, mine.at);
  await assert.rejects(verify(one.data), /chunk 1 fails its hash/);
});

Deno.test("a changed, missing or added byte is reported with its title and time", async () => {
  for (const { at, title, seconds } of CHUNKS) {
    const where = `damaged at ${clockTime(seconds)} in title ${title} ("${SAMPLE.manifest.titles[title - 1].name}")`;
    for (
      const changed of [DATA.with(at, ~DATA[at]), spliced(at, 1), spliced(at, 0, [~DATA[at]]), DATA.subarray(0, at)]
    ) {
      await assert.rejects(verify(changed), ({ message }) => message.includes(where));
    }
  }
});

Deno.test("playback stops at a bad chunk, and shows no frame from it", async () => {
  using folder = tempFolder();
  const file = await ownClip(folder.file("clip.mp4"), 4);
  const sound = (await played(file)).frames;
  for (const access of ["open", "code"]) {
    const { data, code } = await packed(folder, { access, previewSeconds: 1, periodSeconds: 1, titles: [{ file }] });
    const { at, stored } = readReel(data).chunks(1).find(({ period }) => period === 2);
    data[at + stored.length - 1] ^= 1;
    for (const options of [{}, { clock: new RealClock(), playbackRate: 4, skipWhenLate: false }]) {
      const { outcome, error, frames } = await played(data, { code, ...options });
      assert.deepEqual([outcome, error.code], ["failed", "reel-damaged"]);
      assert.match(error.message, /at 0:02 in title 1/);
      assert(frames.length >= 15 && frames.length <= 20, `${frames.length} frames`);
      assert.deepEqual(frames, sound.slice(0, frames.length));
    }
  }
});

Deno.test("someone with a code cannot forge a chunk, though its tag is right", async () => {
  const code = Deno.readTextFileSync(fixture("code.txt")).trim();
  const { at, offset, length, period } = SAMPLE.chunks(3)[1];
  const key = SAMPLE.keyOf(SAMPLE.titleKey(SAMPLE.batchKey(code), 3), 3, period);
  const forged = Buffer.concat(
    sealParts(key, Buffer.alloc(length), 1, Buffer.from(`${SAMPLE.manifest.id} 3 ${offset}`)),
  );
  await using reel = await Reel.open(spliced(at, forged.length, forged));
  await reel.unlock(code);
  await assert.rejects(readFrom(reel.source(3)), DAMAGED);
});

Deno.test("a pinned fingerprint refuses another publisher's reel, and plain media", async () => {
  const { fingerprint } = await Identity.load(fixture("identity.json"));
  await verify(DATA, { publisher: fingerprint.toUpperCase().replace(/..(?!$)/g, "$&:") });
  const copy = signedAnew((manifest) => manifest.name = "Changed");
  await verify(copy);
  const refusal = { kind: "damaged", code: "wrong-publisher" };
  await assert.rejects(verify(copy, { publisher: fingerprint }), refusal);
  await using reel = await Reel.open(copy);
  for (const input of [copy, reel.source(1), fixture("clip.mp4")]) {
    await assert.rejects(played(input, { publisher: fingerprint }), refusal);
  }
  await assert.rejects(verify(DATA, { publisher: "" }), { kind: "usage" });
});

Deno.test("a newer version is refused by name, and keys from a later release are ignored", async () => {
  await assert.rejects(verify(signedAnew(() => {}, 7)), { kind: "input", code: "reel-version", message: /version 7/ });
  await verify(signedAnew((manifest) => manifest.later = manifest.titles[0].later = [1]));
  await assert.rejects(verify(fixture("clip.mp4")), { kind: "input", code: "not-a-reel" });
});

Deno.test("absurd sizes are refused before they are read", async () => {
  const first = (change) => signedAnew((manifest, body) => change(manifest.titles[0], body));
  const cases = [
    [spliced(12, 4, [255, 255, 255, 255]), /beyond the limits/],
    [spliced(16, 1, [255]), /beyond the limits/],
    [first((title) => title.table.bytes = 2 ** 40), /table.bytes is not from/],
    [first((title) => title.storedBytes = 2 ** 50), /do not fill/],
    [first((title) => title.bytes = 2 ** 50), /do not add up/],
    [first((title) => title.durationSeconds = 1e12), /durationSeconds/],
    [first((title) => title.name = "n".repeat(501)), /at most 500/],
    [signedAnew((manifest) => manifest.titles = Array(5001).fill(0)), /at most 5000/],
    [signedAnew((manifest) => manifest.codes = Array(4097).fill(0)), /at most 4096/],
    [signedAnew((manifest) => manifest.codes[0].bytes = 2 ** 21), /codes\[0\].bytes/],
    [signedAnew((manifest) => Object.values(manifest.attachments)[0].bytes = 2 ** 27), /attachments.bytes/],
    [signedAnew((manifest) => manifest.server = "http://example.com"), /not https/],
    [
      first(({ table }, body) => {
        body.writeUInt32BE(2 ** 31, table.offset);
        table.sha256 = toHex(sha256(body.subarray(table.offset, table.offset + table.bytes)));
      }),
      /chunk 0 claims/,
    ],
  ];
  for (const [data, message] of cases) {
    const read = (offset, length) => {
      assert(length < 100_000, `asked for ${length} bytes`);
      return Promise.resolve(data.subarray(offset, offset + length));
    };
    await assert.rejects(verify({ read }), { ...DAMAGED, message });
  }
});

Deno.test("a signed manifest with any value in any place gives one of our errors, or none", async () => {
  const pathsIn = (value) =>
    typeof value !== "object"
      ? []
      : Object.keys(value).flatMap((key) => [[key], ...pathsIn(value[key]).map((path) => [key, ...path])]);
  const { ownerKey } = await Identity.load(fixture("identity.json"));
  await holds(
    asyncProperty(constantFrom(...pathsIn(SAMPLE.manifest)), jsonValue({ maxDepth: 1 }), async (path, value) => {
      const data = signedAnew((manifest) =>
        path.slice(0, -1).reduce((at, key) => at[key], manifest)[path.at(-1)] = value
      );
      try {
        await using reel = await Reel.open(data);
        await reel.verify();
        await reel.unlock(ownerKey);
        for (const { number } of reel.titles) await readFrom(reel.source(number));
        for (const name of reel.attachments) await reel.attachment(name);
      } catch (error) {
        assert(error instanceof BioscopeError && error.code !== "unreadable", error);
      }
    }),
    runs(300),
  );
});
