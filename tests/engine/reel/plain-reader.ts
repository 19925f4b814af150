// Follows docs/reference/reel-format.md and imports nothing of ours, so that tests hold the engine to that page.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createDecipheriv, createHash, createPublicKey, hkdfSync, verify } from "node:crypto";

export const FREE = 0xffffffff;
const hash = (bytes) => createHash("sha256").update(bytes).digest();
const hex = (text) => Buffer.from(text, "hex");

export const derive = (secret, salt, purpose, length = 32) =>
  Buffer.from(hkdfSync("sha256", secret, salt, `bioscope 1 ${purpose}`, length));

export function unseal(key, sealed, counter = 0, binding = "") {
  const nonce = hex(counter.toString(16).padStart(24, "0"));
  const cipher = createDecipheriv("chacha20-poly1305", key, nonce, { authTagLength: 16 });
  cipher.setAAD(Buffer.from(binding), { plaintextLength: sealed.length - 16 });
  cipher.setAuthTag(sealed.subarray(-16));
  try {
    return Buffer.concat([cipher.update(sealed.subarray(0, -16)), cipher.final()]);
  } catch {
    return undefined;
  }
}

export function readReel(bytes) {
  const file = Buffer.from(bytes);
  assert.match(file.toString("hex", 0, 12), /^895245454c0d0a1a0000000[12]$/);
  const bodyAt = 120 + file.readUInt32BE(12);
  assert.equal(file.length, bodyAt + Number(file.readBigUInt64BE(16)));
  const key = createPublicKey({
    format: "jwk",
    key: { kty: "OKP", crv: "Ed25519", x: file.toString("base64url", 24, 56) },
  });
  assert(
    verify(null, Buffer.concat([file.subarray(0, 56), hash(file.subarray(120, bodyAt))]), key, file.subarray(56, 120)),
  );
  const manifest = JSON.parse(file.toString("utf8", 120, bodyAt));
  const { id } = manifest;

  function part({ offset, bytes, sha256 }) {
    const stored = file.subarray(bodyAt + offset, bodyAt + offset + bytes);
    assert.equal(hash(stored).toString("hex"), sha256);
    return stored;
  }

  /** Each chunk has its place in the file (`at`) and in the source (`offset`), and can `open` itself with a key. */
  function chunks(title) {
    const { table, keys } = manifest.titles[title - 1];
    const entries = part(table);
    const all = [];
    for (let [at, offset] = [bodyAt + table.offset + table.bytes, 0]; all.length * 44 < entries.length;) {
      const number = all.length;
      const entry = entries.subarray(number * 44, number * 44 + 44);
      const [length, period, milliseconds] = [0, 4, 8].map((field) => entry.readUInt32BE(field));
      const stored = file.subarray(at, at + length + (keys ? 16 : 0));
      assert.deepEqual(hash(stored), entry.subarray(12));
      const binding = `${id} ${title} ${offset}`;
      const open = (key) => keys ? unseal(key, stored, number, binding) : stored;
      all.push({ at, offset, length, period, seconds: milliseconds / 1000, stored, open });
      at += stored.length;
      offset += length;
    }
    return all;
  }

  const keyOf = (titleKey, title, period) =>
    derive(titleKey, id, period === FREE ? `title ${title} free` : `title ${title} period ${period}`);

  function titleKey(holderKey, title) {
    const { owner, player, batches } = manifest.titles[title - 1].keys;
    const wrapping = derive(holderKey, id, `title ${title} wrap`);
    return [owner, player ?? [], batches].flat().map((wrapped) => unseal(wrapping, hex(wrapped))).find(Boolean);
  }

  function batchKey(code) {
    const secret = derive(Buffer.from(code), manifest.edition?.series ?? id, "code", 40);
    const bucket = part(manifest.codes[secret.readUInt32BE(0) % manifest.codes.length]);
    for (let at = 0; at < bucket.length; at += 40) {
      if (bucket.compare(secret, 0, 8, at, at + 8) === 0) {
        return secret.map((byte, i) => byte ^ bucket[at + i]).subarray(8);
      }
    }
  }

  function source(title, holderKey) {
    const key = holderKey && titleKey(holderKey, title);
    return Buffer.concat(chunks(title).map(({ open, period }) => open(key && keyOf(key, title, period))));
  }

  return { version: file.readUInt32BE(8), manifest, bodyAt, part, chunks, keyOf, titleKey, batchKey, source };
}
