import { deriveKey } from "./cipher.ts";

/** Names a title among all reels. Titles count from 1. */
export interface TitlePlace {
  readonly reelId: string;
  readonly title: number;
}

/** The key of one period (from 0). It tells nothing of the title key, or of another period's. */
export function periodKey(titleKey: Uint8Array, { reelId, title }: TitlePlace, period: number): Uint8Array {
  return deriveKey(titleKey, reelId, `title ${title} period ${period}`);
}

/** The key of a title's headers, indexes and preview. */
export function freeKey(titleKey: Uint8Array, { reelId, title }: TitlePlace): Uint8Array {
  return deriveKey(titleKey, reelId, `title ${title} free`);
}

/** The key that seals a title key for one holder: the publisher, their players, or a batch of codes. */
export function wrappingKey(holderKey: Uint8Array, { reelId, title }: TitlePlace): Uint8Array {
  return deriveKey(holderKey, reelId, `title ${title} wrap`);
}

/** The key that seals an attachment of a title, from that title's free key. */
export function attachmentKey(free: Uint8Array, reelId: string, name: string): Uint8Array {
  return deriveKey(free, reelId, `attachment ${name}`);
}

/** The key that seals a reel's batch keys for its publisher, who needs them to make the next edition. */
export function batchListKey(ownerKey: Uint8Array, reelId: string): Uint8Array {
  return deriveKey(ownerKey, reelId, "batch keys");
}

/** What a chunk's tag binds it to, beside its number. */
export function chunkBinding({ reelId, title }: TitlePlace, sourceOffset: number): Uint8Array {
  return new TextEncoder().encode(`${reelId} ${title} ${sourceOffset}`);
}
