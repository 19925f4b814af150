import { Buffer } from "node:buffer";
import { seal, unseal } from "../engine/reel/cipher.ts";
import { bucketOf, makeSlot, SLOT_BYTES, slotSecret } from "../engine/reel/code-slots.ts";
import { batchListKey } from "../engine/reel/key-schedule.ts";
import { fromHex, toHex, utf8 } from "../engine/util/bytes.ts";

/** About how many codes share a bucket, which is all that a reader fetches to try one. */
const CODES_PER_BUCKET = 1000;

/** Codes that open the same titles, through one key. */
export interface Batch {
  key: Uint8Array;
  /** A batch for `all` titles also opens those that later editions add. A `reply` batch is a hidden title's own. */
  kind: "all" | "some" | "reply";
  /** The stable ids of the titles that it opens. */
  titles: readonly number[];
  /** How many codes it has, those of earlier editions too. */
  count: number;
  /** Those that are new in this edition. */
  codes: readonly string[];
}

/**
 * The buckets of a reel's codes: the `oldSlots` of its edition before, and a slot for each new code. Slots are sorted,
 * so that their order tells nothing of their batch.
 */
export function codeBuckets(batches: readonly Batch[], seriesId: string, oldSlots: Uint8Array): Uint8Array[] {
  const slots = Buffer.alloc(batches.reduce((sum, { codes }) => sum + codes.length * SLOT_BYTES, oldSlots.length));
  slots.set(oldSlots);
  let end = oldSlots.length;
  for (const { key, codes } of batches) {
    for (const code of codes) {
      slots.set(makeSlot(slotSecret(code, seriesId), key), end);
      end += SLOT_BYTES;
    }
  }
  const slotAt = (offset: number): Buffer => slots.subarray(offset, offset + SLOT_BYTES);
  const buckets = Array.from({ length: Math.ceil(end / SLOT_BYTES / CODES_PER_BUCKET) }, (): number[] => []);
  for (let offset = 0; offset < end; offset += SLOT_BYTES) {
    buckets[bucketOf(slotAt(offset), buckets.length)].push(offset);
  }
  return buckets.map((offsets) => Buffer.concat(offsets.map(slotAt).sort(Buffer.compare)));
}

/** A manifest's `batchKeys`. It holds no code. */
export function sealBatchList(batches: readonly Batch[], ownerKey: Uint8Array, reelId: string): string {
  const list = batches.map(({ key, kind, titles, count }) => ({ key: toHex(key), kind, titles, count }));
  return toHex(seal(batchListKey(ownerKey, reelId), utf8(JSON.stringify(list))));
}

/** Undoes `sealBatchList`. */
export function openBatchList(sealed: string, ownerKey: Uint8Array, reelId: string): Batch[] | undefined {
  const clear = unseal(batchListKey(ownerKey, reelId), fromHex(sealed));
  const list: (Omit<Batch, "key"> & { key: string })[] | undefined = clear &&
    JSON.parse(new TextDecoder().decode(clear));
  return list?.map((batch) => ({ ...batch, key: fromHex(batch.key), codes: [] }));
}
