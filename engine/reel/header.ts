import { concatBytes, toHex } from "../util/bytes.ts";
import { isSignedBy, publicKeyOf, sha256, signMessage } from "./crypto.ts";
import { REEL_MAGIC } from "./magic.ts";

/** The newest version of the format. Every earlier one is read too. */
export const REEL_VERSION = 2;
/** Every version has this header, so that a reader can tell a newer reel from a damaged one. */
export const HEADER_BYTES = 120;
const [VERSION_AT, MANIFEST_BYTES_AT, BODY_BYTES_AT, PUBLISHER_AT, SIGNATURE_AT] = [8, 12, 16, 24, 56];

/** A reel's first bytes, not yet to be trusted. */
export interface Header {
  version: number;
  manifestBytes: number;
  /** All that follows the manifest. */
  bodyBytes: number;
  /** The fingerprint of the key that it names. */
  publisher: string;
  signs(manifest: Uint8Array): Promise<boolean>;
}

function signedMessage(header: Uint8Array, manifest: Uint8Array): Uint8Array {
  return concatBytes([header.subarray(0, SIGNATURE_AT), sha256(manifest)]);
}

/** The fingerprint of a publisher's Ed25519 public key. */
export function fingerprintOf(publicKey: Uint8Array): string {
  return toHex(sha256(publicKey));
}

/** Reads a header, or gives undefined when its magic number is wrong or it is cut short. */
export function parseHeader(bytes: Uint8Array): Header | undefined {
  if (bytes.length < HEADER_BYTES || REEL_MAGIC.some((byte, index) => bytes[index] !== byte)) return undefined;
  const header = Uint8Array.from(bytes);
  const view = new DataView(header.buffer);
  const publicKey = header.subarray(PUBLISHER_AT, SIGNATURE_AT);
  return {
    version: view.getUint32(VERSION_AT),
    manifestBytes: view.getUint32(MANIFEST_BYTES_AT),
    bodyBytes: Number(view.getBigUint64(BODY_BYTES_AT)),
    publisher: fingerprintOf(publicKey),
    signs: (manifest) => isSignedBy(publicKey, signedMessage(header, manifest), header.subarray(SIGNATURE_AT)),
  };
}

/** Makes the header that signs a manifest. */
export function signedHeader(
  signingKey: Uint8Array,
  manifest: Uint8Array,
  bodyBytes: number,
  version: number = 1,
): Uint8Array {
  const header = new Uint8Array(HEADER_BYTES);
  const view = new DataView(header.buffer);
  header.set(REEL_MAGIC);
  view.setUint32(VERSION_AT, version);
  view.setUint32(MANIFEST_BYTES_AT, manifest.length);
  view.setBigUint64(BODY_BYTES_AT, BigInt(bodyBytes));
  header.set(publicKeyOf("ed25519", signingKey), PUBLISHER_AT);
  header.set(signMessage(signingKey, signedMessage(header, manifest)), SIGNATURE_AT);
  return header;
}
