// Takes the place of engine/reel/crypto.ts in the bundle. WebCrypto has no ChaCha20-Poly1305, and is not synchronous.
import { chacha20poly1305 } from "@noble/ciphers/chacha.js";
import { hkdf } from "@noble/hashes/hkdf.js";
import { sha256 as hash } from "@noble/hashes/sha2.js";
import type * as Native from "../../../engine/reel/crypto.ts";
import { utf8 } from "../../../engine/util/bytes.ts";
import type * as Curves from "./curves.ts";

/** The bundler's: it runs a module at the first call, and not at the start. Most pages never need the curves. */
declare function require(path: string): typeof Curves;
const curves = (): typeof Curves => require("./curves.ts");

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

export const publicKeyOf: typeof Native.publicKeyOf = (curve, secret) => curves()[curve].getPublicKey(secret);

export const signMessage: typeof Native.signMessage = (secret, message) => curves().ed25519.sign(message, secret);

function isSignedInScript(signer: Uint8Array, message: Uint8Array, signature: Uint8Array): boolean {
  const { ed25519 } = curves();
  try {
    // A table of multiples pays only after many signatures, and a page checks one.
    ed25519.Point.BASE.precompute(1);
    return ed25519.verify(signature, message, signer, { zip215: false });
  } catch {
    return false;
  }
}

export const isSignedBy: typeof Native.isSignedBy = async (signer, message, signature) => {
  try {
    const key = await crypto.subtle.importKey("raw", signer as BufferSource, "Ed25519", false, ["verify"]);
    return await crypto.subtle.verify("Ed25519", key, signature as BufferSource, message as BufferSource);
  } catch {
    // Browsers before 2025 lack this curve.
    return isSignedInScript(signer, message, signature);
  }
};

export const sharedSecret: typeof Native.sharedSecret = (secret, peer) => curves().x25519.getSharedSecret(secret, peer);
