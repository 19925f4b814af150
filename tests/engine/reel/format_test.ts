import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { publicKeyOf } from "../../../engine/reel/crypto.ts";
import { toHex } from "../../../engine/util/bytes.ts";
import { probe, Reel } from "../../../mod.ts";
import { seal, sealParts } from "../../../engine/reel/cipher.ts";
import { makeSlot, slotSecret } from "../../../engine/reel/code-slots.ts";
import { codeFromBytes, replyCode } from "../../../engine/reel/code.ts";
import { signedHeader } from "../../../engine/reel/header.ts";
import { openSealed, sealTo } from "../../../engine/reel/key-pairs.ts";
import { attachmentKey, chunkBinding, freeKey, periodKey, wrappingKey } from "../../../engine/reel/key-schedule.ts";
import { Identity, readProject } from "../../../publish/mod.ts";
import { fixture, identity, packed, played, readFrom } from "../../support/reels.ts";
import { ROOT, tempFolder } from "../../support/run.ts";
import { derive, FREE, readReel, unseal } from "./plain-reader.ts";

const CLIP = Deno.readFileSync(fixture("clip.mp4"));
const CODE = Deno.readTextFileSync(fixture("code.txt")).trim();
const STORED_IDENTITY = await Identity.load(fixture("identity.json"));

Deno.test("the test vectors in the specification are what the code makes", () => {
  const counting = (from) => Uint8Array.from({ length: 32 }, (_, index) => from + index);
  const [titleKey, batchKey, text] = [counting(32), counting(64), Buffer.from("Bioscope")];
  const place = { reelId: "00112233445566778899aabbccddeeff", title: 1 };
  const { signingKey, fingerprint, ownerKey, playerKey, inboxKey } = STORED_IDENTITY;
  const code = codeFromBytes(counting(0));
  const made = {
    "Public key": publicKeyOf("ed25519", signingKey),
    "Fingerprint": fingerprint,
    "Owner key": ownerKey,
    "Player key": playerKey,
    "Inbox public key": publicKeyOf("x25519", inboxKey),
    "Free key": freeKey(titleKey, place),
    "Key of period 2": periodKey(titleKey, place, 2),
    "Title key wrapped for the batch": seal(wrappingKey(batchKey, place), titleKey),
    "Sealed chunk": Buffer.concat(sealParts(periodKey(titleKey, place, 2), text, 3, chunkBinding(place, 4096))),
    "Sealed attachment": seal(attachmentKey(freeKey(titleKey, place), place.reelId, "a.srt"), text),
    "Code": code,
    "Slot": makeSlot(slotSecret(code, place.reelId), batchKey),
    "Reply code": replyCode(titleKey, place),
    "Signature": signedHeader(signingKey, Buffer.from("{}"), 1000).subarray(56),
  };
  const page = Deno.readTextFileSync(join(ROOT, "docs/reference/reel-format.md"));
  assert.deepEqual(
    Object.entries(made).map(([name, value]) => [name, typeof value === "string" ? value : toHex(value)]),
    [...page.matchAll(/^([\w ]+):\n {2}([\w-]+)$/gm)].map(([, name, value]) => [name, value]),
  );
});

Deno.test("a reel, identity and code stored by version 1 still open and play", async () => {
  await using reel = await Reel.open(fixture("sample.reel"), { publisher: STORED_IDENTITY.fingerprint });
  await reel.verify();
  assert.deepEqual(
    reel.titles.map(({ name, access, hidden, previewSeconds }) => [name, access, hidden, previewSeconds]),
    [
      ["Open", "open", false, 0],
      ["Player", "player", false, 0],
      ["Code", "code", false, 1],
      ["Online", "online", false, 1],
      ["Hidden", "code", true, 0],
    ],
  );
  assert.equal(reel.server, "https://licences.example.com");
  assert.deepEqual(await reel.unlock(CODE), [3]);
  assert.deepEqual((await played(reel.source(3))).frames, (await played(CLIP)).frames);
  assert.deepEqual(await reel.unlock(STORED_IDENTITY.playerKey), [2]);
  assert.deepEqual(await reel.unlock(STORED_IDENTITY.ownerKey), [2, 3, 4, 5]);
  for (const { number } of reel.titles) assert.equal(Buffer.compare(await readFrom(reel.source(number)), CLIP), 0);
  assert.deepEqual(await reel.attachment(reel.titles[0].poster), Deno.readFileSync(fixture("poster.png")));
  assert.match(new TextDecoder().decode(await reel.attachment(reel.titles[1].subtitles[0].attachment)), /Guten Tag/);
});

Deno.test("a reader that follows the specification reads what pack writes today", async () => {
  using folder = tempFolder();
  const plan = await readProject(fixture("project.jsonc"), { overrides: { codes: [{ count: 2500 }] } });
  const { data, codes: [{ codes }] } = await packed(folder, plan);
  const reel = readReel(data);
  assert.equal(reel.manifest.codes.length, 3);
  const holders = [undefined, identity.playerKey, reel.batchKey(codes.at(-1)), identity.ownerKey, identity.ownerKey];
  holders.forEach((key, index) => assert.equal(Buffer.compare(reel.source(index + 1, key), CLIP), 0));

  const { attachment } = reel.manifest.titles[1].subtitles[0];
  const free = reel.keyOf(reel.titleKey(identity.playerKey, 2), 2, FREE);
  const key = derive(free, reel.manifest.id, `attachment ${attachment}`);
  assert.match(String(unseal(key, reel.part(reel.manifest.attachments[attachment]))), /Guten Tag/);
});

Deno.test("a period's key opens its own chunks and no others, in any title", () => {
  const reel = readReel(Deno.readFileSync(fixture("sample.reel")));
  const titleKey = reel.titleKey(STORED_IDENTITY.ownerKey, 4);
  const periods = new Set(reel.chunks(4).map(({ period }) => period));
  assert.deepEqual(periods, new Set([FREE, 1, 2, 3]));
  for (const period of periods) {
    const key = reel.keyOf(titleKey, 4, period);
    for (const chunk of reel.chunks(4)) assert.equal(chunk.open(key) !== undefined, chunk.period === period);
    for (const chunk of reel.chunks(3)) assert.equal(chunk.open(key), undefined);
  }
});

Deno.test("probe describes a reel, and of its title what is not locked", async () => {
  const online = await probe(fixture("sample.reel"), { title: 4 });
  assert.deepEqual([online.container, online.durationSeconds, online.streams[0].width], ["mov", 4, 32]);
  assert.deepEqual([online.reel.publisher, online.reel.titles.length], [STORED_IDENTITY.fingerprint, 5]);
  const sealed = await probe(fixture("sample.reel"), { title: 2 });
  assert.deepEqual([sealed.container, sealed.durationSeconds, sealed.streams], ["reel", 4, []]);
  await assert.rejects(probe(fixture("sample.reel"), { title: 6 }), { code: "no-such-title" });
});

Deno.test("what is sealed to a reel's inbox opens only for its publisher, its purpose, and unchanged", async () => {
  await using reel = await Reel.open(fixture("sample.reel"));
  const box = sealTo(reel.inbox, Buffer.from("answers"), "mail");
  assert.equal(new TextDecoder().decode(openSealed(STORED_IDENTITY.inboxKey, box, "mail")), "answers");
  assert.equal(openSealed(identity.inboxKey, box, "mail"), undefined);
  assert.equal(openSealed(STORED_IDENTITY.inboxKey, box, "session"), undefined);
  for (const at of [0, 32, box.length - 1]) {
    assert.equal(openSealed(STORED_IDENTITY.inboxKey, Uint8Array.from(box).with(at, box[at] ^ 1), "mail"), undefined);
    assert.equal(openSealed(STORED_IDENTITY.inboxKey, box.subarray(0, at), "mail"), undefined);
  }
  assert.throws(() => sealTo(new Uint8Array(32), box, "mail"));
});
