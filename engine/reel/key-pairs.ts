import { concatBytes, toHex } from "../util/bytes.ts";
import { deriveKey, KEY_BYTES, randomKey, seal, unseal } from "./cipher.ts";
import { publicKeyOf, sharedSecret } from "./crypto.ts";

function boxKey(secret: Uint8Array, peer: Uint8Array, both: Uint8Array[], purpose: string): Uint8Array {
  const shared = sharedSecret(secret, peer);
  if (shared.every((byte) => byte === 0)) throw new RangeError("The X25519 public key is of low order.");
  return deriveKey(shared, both.map(toHex).join(""), `box ${purpose}`);
}

/** Seals a message that only the holder of an X25519 key's secret can read. It grows by 48 bytes. */
export function sealTo(recipient: Uint8Array, message: Uint8Array, purpose: string): Uint8Array {
  const secret = randomKey();
  const sender = publicKeyOf("x25519", secret);
  return concatBytes([sender, seal(boxKey(secret, recipient, [sender, recipient], purpose), message)]);
}

/** Reads what `sealTo` sealed for the same `purpose`, or gives undefined. */
export function openSealed(secret: Uint8Array, box: Uint8Array, purpose: string): Uint8Array | undefined {
  const sender = box.subarray(0, KEY_BYTES);
  try {
    return unseal(boxKey(secret, sender, [sender, publicKeyOf("x25519", secret)], purpose), box.subarray(KEY_BYTES));
  } catch {
    return undefined;
  }
}
