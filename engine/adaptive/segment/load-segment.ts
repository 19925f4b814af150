import { createDecipheriv } from "node:crypto";
import { BioscopeError } from "../../errors.ts";
import { concatBytes } from "../../util/bytes.ts";
import type { Fetcher, FetchOptions } from "../load/fetcher.ts";
import { type Loaded, nameOf } from "../load/loader.ts";
import { drmRefusal } from "../manifest/drm.ts";
import { addressesOf, type Resource, type Segment, type SegmentKey } from "../manifest/presentation.ts";
import type { SegmentBytes } from "./demux.ts";
import { containerOf, faultOf } from "./sniff.ts";

const KEY_BYTES = 16;

/** What messages call a resource. */
export function resourceName(resource: Resource): string {
  const { range } = resource;
  return nameOf(addressesOf(resource)[0] ?? resource.from) + (range ? ` (from byte ${range.offset})` : "");
}

/** Fetches a key of HLS. */
export async function loadKey(resource: Resource, fetcher: Fetcher): Promise<Uint8Array> {
  try {
    return await fetcher.once(resource, "key", ({ bytes }) => {
      if (bytes.length === KEY_BYTES) return bytes;
      throw new BioscopeError(
        "locked",
        "key-missing",
        `${resourceName(resource)} has ${bytes.length} bytes, not ${KEY_BYTES}.`,
      );
    });
  } catch (error) {
    if (!(error instanceof BioscopeError) || error.code === "forbidden-address") throw error;
    throw new BioscopeError("locked", "key-missing", `The key cannot be had: ${error.message}`, { cause: error });
  }
}

function decrypted(bytes: Uint8Array, key: Uint8Array, { iv }: SegmentKey): Uint8Array | undefined {
  const decipher = createDecipheriv("aes-128-cbc", key, iv);
  try {
    return concatBytes([decipher.update(bytes), decipher.final()]);
  } catch {
    return undefined;
  }
}

function damaged(resource: Resource, fault: string): BioscopeError {
  return new BioscopeError("input", "damaged-segment", `${resourceName(resource)} ${fault}.`);
}

/** Undoes the encryption of a whole segment. `sound` tells whether bytes are what they should be. */
async function inTheClear(
  { bytes }: Loaded,
  { resource, key }: { resource: Resource; key?: SegmentKey },
  fetcher: Fetcher,
  sound: (bytes: Uint8Array) => boolean,
): Promise<Uint8Array> {
  if (!key) return bytes;
  const whole = bytes.length > 0 && bytes.length % KEY_BYTES === 0;
  const clear = whole ? decrypted(bytes, await loadKey(key.resource, fetcher), key) : undefined;
  if (clear && sound(clear)) return clear;
  // FFmpeg leaves a header in the clear, although the key comes before it in the playlist.
  if (containerOf(bytes) === "mov") return bytes;
  if (!whole) throw damaged(resource, "is cut short");
  throw new BioscopeError("locked", "key-wrong", `${resourceName(resource)} cannot be decrypted: its key is wrong.`);
}

/**
 * Fetches a segment with its header and its key, all at once. Bytes that are plainly not the segment count as a failed
 * request. With `text`, it need not be in a container.
 */
export async function loadSegment(
  segment: Segment,
  fetcher: Fetcher,
  options: Pick<FetchOptions, "signal" | "onProgress" | "retry"> & { text?: boolean } = {},
): Promise<Omit<SegmentBytes, "family">> {
  const { init, key, resource, protection } = segment;
  const looksSound = (bytes: Uint8Array): boolean => options.text || containerOf(bytes) !== undefined;
  const clearHeader = init && fetcher.once(init.resource, "init", async (loaded) => {
    const clear = await inTheClear(loaded, init, fetcher, looksSound);
    const fault = options.text ? undefined : faultOf(clear, undefined);
    if (fault) throw damaged(init.resource, fault);
    return clear;
  });
  const early = [
    clearHeader,
    key && loadKey(key.resource, fetcher),
    protection?.key && loadKey(protection.key, fetcher),
  ];
  for (const promise of early) promise?.catch(() => {});
  const { bytes } = await fetcher.fetch(resource, "segment", {
    ...options,
    accept: async (loaded) => {
      const length = resource.range?.length ?? Infinity;
      if (length < Infinity && loaded.bytes.length < length) throw damaged(resource, "is cut short");
      const clear = await inTheClear(loaded, segment, fetcher, looksSound);
      const fault = options.text ? undefined : faultOf(clear, await clearHeader?.catch(() => undefined));
      if (fault && !(init && await clearHeader!.then(() => false, () => true))) throw damaged(resource, fault);
      return clear;
    },
  });
  const [name, header] = [resourceName(resource), await clearHeader];
  const container = containerOf(header ?? bytes);
  if (protection && !options.text && container !== "mov" && container !== "matroska") {
    const what = protection.systems.length > 0
      ? drmRefusal(protection.systems)
      : "has SAMPLE-AES encryption, which is supported only in MP4 segments";
    throw new BioscopeError("input", "unsupported-encryption", `${name} ${what}.`);
  }
  return { name, header, bytes };
}
