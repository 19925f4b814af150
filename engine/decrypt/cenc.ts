import { createDecipheriv } from "node:crypto";
import { concatBytes } from "../util/bytes.ts";

const BLOCK_BYTES = 16;
const HEADER_BYTES = 24;
const SUBSAMPLE_BYTES = 8;
const SCHEMES = ["cenc", "cens", "cbc1", "cbcs"];
const WEBM_ENCRYPTED = 1;
const WEBM_PARTITIONED = 2;
const WEBM_IV_BYTES = 8;

/** How one sample is encrypted, by ISO/IEC 23001-7. */
export interface SampleEncryption {
  scheme: string;
  /** The pattern: so many encrypted blocks, then so many clear ones. Zeros mean all are encrypted. */
  cryptBlocks: number;
  skipBlocks: number;
  keyId: string;
  iv: Uint8Array;
  subsamples: { clearBytes: number; protectedBytes: number }[];
}

/** Reads FFmpeg's serialised `AVEncryptionInfo`. Undefined when it is malformed or of an unknown scheme. */
export function parseSampleEncryption(bytes: Uint8Array): SampleEncryption | undefined {
  if (bytes.length < HEADER_BYTES) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const scheme = String.fromCharCode(...bytes.subarray(0, 4));
  const [cryptBlocks, skipBlocks, keyIdBytes, ivBytes, count] = [4, 8, 12, 16, 20].map((at) => view.getUint32(at));
  const ivAt = HEADER_BYTES + keyIdBytes;
  const tableAt = ivAt + ivBytes;
  if (!SCHEMES.includes(scheme) || ivBytes > BLOCK_BYTES || tableAt + count * SUBSAMPLE_BYTES > bytes.length) return;
  const iv = new Uint8Array(BLOCK_BYTES);
  iv.set(bytes.subarray(ivAt, tableAt));
  const subsamples = Array.from({ length: count }, (_, index) => ({
    clearBytes: view.getUint32(tableAt + index * SUBSAMPLE_BYTES),
    protectedBytes: view.getUint32(tableAt + index * SUBSAMPLE_BYTES + 4),
  }));
  return { scheme, cryptBlocks, skipBlocks, keyId: bytes.slice(HEADER_BYTES, ivAt).toHex(), iv, subsamples };
}

/** How a frame of an encrypted WebM track is encrypted, if it is, and where it starts. Undefined when malformed. */
export function parseWebmFrame(
  bytes: Uint8Array,
  keyId: string,
): { headerBytes: number; encryption?: SampleEncryption } | undefined {
  if (!(bytes[0] & WEBM_ENCRYPTED)) return { headerBytes: 1 };
  const countAt = 1 + WEBM_IV_BYTES;
  const count = bytes[0] & WEBM_PARTITIONED ? bytes[countAt] : undefined;
  const headerBytes = bytes[0] & WEBM_PARTITIONED ? countAt + 1 + (count ?? 0) * 4 : countAt;
  if (bytes.length < headerBytes) return undefined;
  const iv = new Uint8Array(BLOCK_BYTES);
  iv.set(bytes.subarray(1, countAt));
  // The offsets cut the frame into parts that are clear and encrypted in turn.
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const offsets = Array.from({ length: count ?? 0 }, (_, index) => view.getUint32(countAt + 1 + index * 4));
  const cuts = count === undefined ? [] : [0, ...offsets, bytes.length - headerBytes];
  if (cuts.some((cut, index) => cut < cuts[index - 1])) return undefined;
  const subsamples = Array.from({ length: Math.floor(cuts.length / 2) }, (_, index) => {
    const [start, middle, end = middle] = cuts.slice(index * 2, index * 2 + 3);
    return { clearBytes: middle - start, protectedBytes: end - middle };
  });
  return { headerBytes, encryption: { scheme: "cenc", cryptBlocks: 0, skipBlocks: 0, keyId, iv, subsamples } };
}

/** The encrypted stretches of one protected range. */
function stretches(range: Uint8Array, { scheme, cryptBlocks, skipBlocks }: SampleEncryption): Uint8Array[] {
  if (scheme === "cenc") return [range];
  const wholeBytes = range.length - range.length % BLOCK_BYTES;
  if (scheme === "cbc1" || cryptBlocks === 0 || skipBlocks === 0) return [range.subarray(0, wholeBytes)];
  const parts = [];
  for (let at = 0; at < wholeBytes; at += (cryptBlocks + skipBlocks) * BLOCK_BYTES) {
    parts.push(range.subarray(at, Math.min(wholeBytes, at + cryptBlocks * BLOCK_BYTES)));
  }
  return parts;
}

/** Decrypts stretches that form one run of the cipher, in place. */
function decryptRun(parts: Uint8Array[], { scheme, iv }: SampleEncryption, key: Uint8Array): void {
  const joined = concatBytes(parts);
  if (joined.length === 0) return;
  const chained = scheme.startsWith("cb");
  const decipher = createDecipheriv(chained ? "aes-128-cbc" : "aes-128-ctr", key, iv);
  if (chained) decipher.setAutoPadding(false);
  const clear = decipher.update(joined);
  decipher.final();
  parts.reduce((at, part) => (part.set(clear.subarray(at, at + part.length)), at + part.length), 0);
}

/** Decrypts a sample in place. Subsamples that reach past its end are cut there. */
export function decryptSample(sample: Uint8Array, encryption: SampleEncryption, key: Uint8Array): void {
  let at = 0;
  const ranges = encryption.subsamples.length === 0
    ? [sample]
    : encryption.subsamples.map(({ clearBytes, protectedBytes }) =>
      sample.subarray(at += clearBytes, at += protectedBytes)
    );
  const runs = ranges.map((range) => stretches(range, encryption));
  // Only `cbcs` starts the cipher anew in each subsample.
  for (const run of encryption.scheme === "cbcs" ? runs : [runs.flat()]) decryptRun(run, encryption, key);
}
