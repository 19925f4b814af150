// Takes the place of engine/reel/crypto.ts in the bundle. WebCrypto has no ChaCha20-Poly1305, and is not synchronous.
import { chacha20poly1305 } from "@noble/ciphers/chacha.js";
import { ed25519, x25519 } from "@noble/curves/ed25519.js";
import { hkdf } from "@noble/hashes/hkdf.js";
import { sha256 as hash } from "@noble/hashes/sha2.js";
import type * as Native from "../../../engine/reel/crypto.ts";
import { utf8 } from "../../../engine/util/bytes.ts";

export const sha256: typeof Native.sha256 = (bytes) => hash(bytes);

// A page that came by plain HTTP has no WebCrypto.
export const sha256Soon: typeof Native.sha256Soon = async (bytes) =>
  crypto.subtle ? new Uint8Array(await crypto.subtle.digest("SHA-256", bytes as Uint8Array<ArrayBuffer>)) : hash(bytes);

export const hkdfSha256: typeof Native.hkdfSha256 = (secret, salt, info, length) =>
  hkdf(hash, secret, utf8(salt), utf8(info), length);

export const encrypt: typeof Native.encrypt = (key, nonce, binding, clear) => [
  chacha20poly1305(key, nonce, binding).encrypt(clear),
];

export const decrypt: typeof Native.decrypt = (key, nonce, binding, sealed) => {
  try {
    // The cipher is several times as quick on whole words.
    return chacha20poly1305(key, nonce, binding).decrypt(sealed.byteOffset % 4 === 0 ? sealed : sealed.slice());
  } catch {
    return undefined;
  }
};

export const publicKeyOf: typeof Native.publicKeyOf = (curve, secret) =>
  (curve === "ed25519" ? ed25519 : x25519).getPublicKey(secret);

export const signMessage: typeof Native.signMessage = (secret, message) => ed25519.sign(message, secret);

export const isSignedBy: typeof Native.isSignedBy = (signer, message, signature) => {
  try {
    // A table of multiples pays only after many signatures, and a page checks one.
    ed25519.Point.BASE.precompute(1);
    return ed25519.verify(signature, message, signer, { zip215: false });
  } catch {
    return false;
  }
};

export const sharedSecret: typeof Native.sharedSecret = (secret, peer) => x25519.getSharedSecret(secret, peer);
