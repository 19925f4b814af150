// The cryptographic primitives of reels and their protocols. A bundle for browsers replaces this one module.
import { Buffer } from "node:buffer";
import {
  createCipheriv,
  createDecipheriv,
  createHash,
  createHmac,
  createPrivateKey,
  createPublicKey,
  diffieHellman,
  hkdfSync,
  type KeyObject,
  sign,
  verify,
} from "node:crypto";

type Curve = "ed25519" | "x25519";

const CIPHER = "chacha20-poly1305";
const authTagLength = 16;
const CURVE_KEY_BYTES = 32;
/** The last byte of each curve's object identifier (RFC 8410), the only difference between their DER forms. */
const CURVE_IDS: Record<Curve, string> = { ed25519: "70", x25519: "6e" };

/** The SHA-256 of some bytes. */
export function sha256(bytes: Uint8Array): Uint8Array {
  return createHash("sha256").update(bytes).digest();
}

/** The same, for those who can wait. A browser then has it done in native code. */
export const sha256Soon: (bytes: Uint8Array) => Uint8Array | Promise<Uint8Array> = sha256;

export function hmacSha256(key: Uint8Array, message: Uint8Array): Uint8Array {
  return createHmac("sha256", key).update(message).digest();
}

export function hkdfSha256(secret: Uint8Array, salt: string, info: string, length: number): Uint8Array {
  return new Uint8Array(hkdfSync("sha256", secret, salt, info, length));
}

/** ChaCha20-Poly1305. The parts, joined, are the ciphertext and its tag. */
export function encrypt(key: Uint8Array, nonce: Uint8Array, binding: Uint8Array, clear: Uint8Array): Uint8Array[] {
  const cipher = createCipheriv(CIPHER, key, nonce, { authTagLength });
  cipher.setAAD(binding, { plaintextLength: clear.length });
  return [cipher.update(clear), cipher.final(), cipher.getAuthTag()];
}

/** Undoes `encrypt`, or gives undefined when the tag does not match. */
export function decrypt(
  key: Uint8Array,
  nonce: Uint8Array,
  binding: Uint8Array,
  sealed: Uint8Array,
): Uint8Array | undefined {
  const decipher = createDecipheriv(CIPHER, key, nonce, { authTagLength });
  decipher.setAAD(binding, { plaintextLength: sealed.length - authTagLength });
  decipher.setAuthTag(sealed.subarray(-authTagLength));
  const clear = decipher.update(sealed.subarray(0, -authTagLength));
  try {
    decipher.final();
  } catch {
    return undefined;
  }
  return new Uint8Array(clear.buffer, clear.byteOffset, clear.length);
}

function privateKey(curve: Curve, secret: Uint8Array): KeyObject {
  const key = Buffer.from(`302e020100300506032b65${CURVE_IDS[curve]}04220420${secret.toHex()}`, "hex");
  return createPrivateKey({ key, format: "der", type: "pkcs8" });
}

function publicKey(curve: Curve, bytes: Uint8Array): KeyObject {
  const key = Buffer.from(`302a300506032b65${CURVE_IDS[curve]}032100${bytes.toHex()}`, "hex");
  return createPublicKey({ key, format: "der", type: "spki" });
}

/** The 32-byte public key of a 32-byte secret. */
export function publicKeyOf(curve: Curve, secret: Uint8Array): Uint8Array {
  const der = createPublicKey(privateKey(curve, secret)).export({ format: "der", type: "spki" });
  return new Uint8Array(der.subarray(-CURVE_KEY_BYTES));
}

/** An Ed25519 signature. */
export function signMessage(secret: Uint8Array, message: Uint8Array): Uint8Array {
  return sign(null, message, privateKey("ed25519", secret));
}

/** Checks an Ed25519 signature. A browser does that only for those who can wait. */
export function isSignedBy(signer: Uint8Array, message: Uint8Array, signature: Uint8Array): Promise<boolean> {
  try {
    return Promise.resolve(verify(null, message, publicKey("ed25519", signer), signature));
  } catch {
    return Promise.resolve(false);
  }
}

/** X25519. */
export function sharedSecret(secret: Uint8Array, peer: Uint8Array): Uint8Array {
  return diffieHellman({ privateKey: privateKey("x25519", secret), publicKey: publicKey("x25519", peer) });
}
