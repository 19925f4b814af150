import { deriveKey, KEY_BYTES } from "./cipher.ts";

export const LABEL_BYTES = 8;
/** A slot is a label by which a code finds it, and its batch's key under a pad that only that code gives. */
export const SLOT_BYTES: number = LABEL_BYTES + KEY_BYTES;

/** The label and the pad of a code in its true spelling. */
export function slotSecret(code: string, seriesId: string): Uint8Array {
  return deriveKey(new TextEncoder().encode(code), seriesId, "code", SLOT_BYTES);
}

/** Which of the reel's buckets holds a slot. It takes the slot or its secret, as both start with the label. */
export function bucketOf(slot: Uint8Array, buckets: number): number {
  return new DataView(slot.buffer, slot.byteOffset).getUint32(0) % buckets;
}

/** The slot that gives a batch's key to one code. */
export function makeSlot(secret: Uint8Array, batchKey: Uint8Array): Uint8Array {
  return secret.map((byte, index) => index < LABEL_BYTES ? byte : byte ^ batchKey[index - LABEL_BYTES]);
}

/** The batch keys in those of a bucket's slots that bear a code's label. */
export function batchKeysIn(bucket: Uint8Array, secret: Uint8Array): Uint8Array[] {
  const keys: Uint8Array[] = [];
  for (let offset = 0; offset + SLOT_BYTES <= bucket.length; offset += SLOT_BYTES) {
    if (secret.subarray(0, LABEL_BYTES).some((byte, index) => byte !== bucket[offset + index])) continue;
    keys.push(secret.map((byte, index) => byte ^ bucket[offset + index]).slice(LABEL_BYTES));
  }
  return keys;
}
