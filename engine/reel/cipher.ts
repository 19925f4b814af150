import { concatBytes } from "../util/bytes.ts";
import { decrypt, encrypt, hkdfSha256 } from "./crypto.ts";

/** The size of every secret key in a reel. */
export const KEY_BYTES = 32;
/** What sealing adds. */
export const TAG_BYTES = 16;
const NONCE_BYTES = 12;
const NOTHING = new Uint8Array(0);

/** HKDF-SHA-256. `purpose` keeps the keys that come from one secret apart. */
export function deriveKey(secret: Uint8Array, salt: string, purpose: string, length: number = KEY_BYTES): Uint8Array {
  return hkdfSha256(secret, salt, `bioscope 1 ${purpose}`, length);
}

/** A new random key. */
export function randomKey(): Uint8Array {
  return crypto.getRandomValues(new Uint8Array(KEY_BYTES));
}

/** The nonce that a counter stands for. */
export function nonceOf(counter: number): Uint8Array {
  const nonce = new Uint8Array(NONCE_BYTES);
  nonce.set([counter >>> 24, counter >>> 16, counter >>> 8, counter], NONCE_BYTES - 4);
  return nonce;
}

/** ChaCha20-Poly1305, as the ciphertext and its tag. A key must never seal twice with one `counter`. */
export function sealParts(
  key: Uint8Array,
  clear: Uint8Array,
  counter = 0,
  binding: Uint8Array = NOTHING,
): Uint8Array[] {
  return encrypt(key, nonceOf(counter), binding, clear);
}

/** Seals with a key that is used for nothing else. */
export function seal(key: Uint8Array, clear: Uint8Array): Uint8Array {
  return concatBytes(sealParts(key, clear));
}

/** Undoes sealing, or gives undefined when the key, the place or the bytes are wrong. */
export function unseal(
  key: Uint8Array,
  sealed: Uint8Array,
  counter = 0,
  binding: Uint8Array = NOTHING,
): Uint8Array | undefined {
  if (key.length !== KEY_BYTES || sealed.length < TAG_BYTES) return undefined;
  return decrypt(key, nonceOf(counter), binding, sealed);
}
