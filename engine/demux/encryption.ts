import { parseSampleEncryption, parseWebmFrame, type SampleEncryption } from "../decrypt/cenc.ts";
import { BioscopeError } from "../errors.ts";
import { av, type Packet as AvPacket } from "../ffmpeg/av.ts";
import type { Container } from "./container.ts";
import { replaceData } from "./packet.ts";
import { webmKeyId } from "./stream-info.ts";

/** Tells how a packet is encrypted, or gives undefined for a clear one. */
export type EncryptionReader = (native: AvPacket) => SampleEncryption | undefined;

/**
 * The reader for one of a container's streams, if that can be encrypted. MP4 names a key for each sample. WebM names a
 * track's key in its header, and its frames start with a header of their own, which the reader takes off.
 */
export function encryptionReader(
  container: Container,
  index: number,
): EncryptionReader | undefined {
  const { name, info, streams } = container;
  const refuse = (): never => {
    throw new BioscopeError("input", "unsupported-encryption", `${name} is encrypted in a way that is not supported.`);
  };
  if (info.container === "mov") {
    return (native) => {
      const description = native.getSideData(av.AV_PKT_DATA_ENCRYPTION_INFO);
      const usual = description ? parseSampleEncryption(Uint8Array.from(description)) ?? refuse() : undefined;
      const own = container.keyAt?.(Number(native.pos));
      if (own === "damaged") refuse();
      if (typeof own !== "object") return usual;
      return own
        ? { ...own, iv: own.iv ?? usual?.iv ?? refuse(), subsamples: own.subsamples ?? usual?.subsamples ?? [] }
        : undefined;
    };
  }
  const keyId = webmKeyId(streams[index]);
  if (!keyId) return undefined;
  return (native) => {
    const bytes = native.data;
    if (!bytes) return undefined;
    const { headerBytes, encryption } = parseWebmFrame(bytes, keyId) ?? refuse();
    replaceData(native, bytes.subarray(headerBytes));
    return encryption;
  };
}
