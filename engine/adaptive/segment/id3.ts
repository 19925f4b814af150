import { bigEndian } from "../../demux/containers/matroska-elements.ts";
import type { TimedMetadata } from "../manifest/presentation.ts";

const HEADER_BYTES = 10;
const HAS_FOOTER = 0x10;
const HAS_EXTENSION = 0x40;
const TIMESTAMP_OWNER = "com.apple.streaming.transportStreamTimestamp";

type Id3Frame = NonNullable<TimedMetadata["frames"]>[number];

function sevenBitNumber(bytes: Uint8Array): number {
  return bytes.reduce((value, byte) => value * 128 + (byte & 0x7f), 0);
}

/** The length of the ID3 tag that some bytes start with, or 0. */
export function id3Length(bytes: Uint8Array): number {
  if (bytes.length < HEADER_BYTES || String.fromCharCode(...bytes.subarray(0, 3)) !== "ID3") return 0;
  return HEADER_BYTES * (bytes[5] & HAS_FOOTER ? 2 : 1) + sevenBitNumber(bytes.subarray(6, HEADER_BYTES));
}

function frameOf(id: string, content: Uint8Array): Id3Frame {
  if (id === "PRIV") {
    const end = Math.max(0, content.indexOf(0));
    return {
      id,
      description: new TextDecoder().decode(content.subarray(0, end)),
      data: content.subarray(end + 1).toBase64(),
    };
  }
  if (id.startsWith("W") && id !== "WXXX") {
    return { id, text: new TextDecoder("latin1").decode(content).replace(/\0.*/s, "") };
  }
  if (!id.startsWith("T")) return { id, data: content.toBase64() };
  const encoding = ["latin1", content[1] === 0xfe ? "utf-16be" : "utf-16le", "utf-16be"][content[0]] ?? "utf-8";
  const parts = new TextDecoder(encoding).decode(content.subarray(1)).replaceAll("\ufeff", "").split("\0");
  const description = id === "TXXX" ? { description: parts.shift() } : {};
  return { id, ...description, text: parts.filter(Boolean).join("/") };
}

/** The frames of an ID3 tag of version 2.3 or 2.4. */
export function id3Frames(tag: Uint8Array): Id3Frame[] {
  const end = Math.min(tag.length, id3Length(tag));
  const lengthAt = (at: number): number => (tag[3] >= 4 ? sevenBitNumber : bigEndian)(tag.subarray(at, at + 4));
  const frames: Id3Frame[] = [];
  let at = HEADER_BYTES + (tag[5] & HAS_EXTENSION ? lengthAt(HEADER_BYTES) + (tag[3] >= 4 ? 0 : 4) : 0);
  while (at + HEADER_BYTES <= end) {
    const id = String.fromCharCode(...tag.subarray(at, at + 4));
    if (!/^[A-Z\d]{4}$/.test(id)) break;
    frames.push(frameOf(id, tag.subarray(at + HEADER_BYTES, at += HEADER_BYTES + lengthAt(at + 4))));
  }
  return frames;
}

/** The time that HLS's packed audio states for its first sample, if a frame is the one that does. */
export function timestampOf({ description, data }: Id3Frame): number | undefined {
  if (description !== TIMESTAMP_OWNER || !data) return undefined;
  return bigEndian(Uint8Array.fromBase64(data).subarray(0, 8)) % 2 ** 33 / 90_000;
}
