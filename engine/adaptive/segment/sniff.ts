import { boxesOf } from "./boxes.ts";
import { id3Length } from "./id3.ts";

const TS_PACKET_BYTES = 188;
const TS_SYNC = 0x47;
/** Some servers put a picture's header before a transport stream. */
const FURTHEST_TS_START = 4096;
/** A header, cues, a cluster, or padding. */
const FIRST_WEBM_BYTES = [0x1a, 0x1c, 0x1f, 0xec];
const FIRST_BOXES = [
  "ftyp",
  "styp",
  "moov",
  "moof",
  "sidx",
  "emsg",
  "prft",
  "free",
  "skip",
  "uuid",
  "pssh",
  "mdat",
  "wide",
];

/** FFmpeg's demuxers for the containers that a segment may have. None of them opens anything else. */
export type SegmentContainer = "mov" | "matroska" | "mpegts" | "aac" | "mp3" | "ac3" | "eac3" | "loas";

/** The ID3 tags that some bytes start with, and what follows them. */
export function splitTags(bytes: Uint8Array): { tags: Uint8Array[]; rest: Uint8Array } {
  const tags: Uint8Array[] = [];
  for (let length; (length = id3Length(bytes)) > 0; bytes = bytes.subarray(length)) {
    tags.push(bytes.subarray(0, length));
  }
  return { tags, rest: bytes };
}

function isTransportStream(bytes: Uint8Array, at: number): boolean {
  const syncs = [0, 1, 2, 3].map((packet) => bytes[at + packet * TS_PACKET_BYTES]);
  return bytes.length >= at + TS_PACKET_BYTES * (at > 0 ? 4 : 1) &&
    syncs.every((byte) => (byte ?? TS_SYNC) === TS_SYNC);
}

/** The container that a header or a self-contained segment starts. */
export function containerOf(whole: Uint8Array): SegmentContainer | undefined {
  const { tags, rest: bytes } = splitTags(whole);
  const [first, second] = bytes;
  if (FIRST_BOXES.includes(String.fromCharCode(...bytes.subarray(4, 8)))) return "mov";
  if (first === 0x1a && second === 0x45) return "matroska";
  if (isTransportStream(bytes, 0)) return "mpegts";
  if (first === 0xff && (second & 0xf6) === 0xf0) return "aac";
  if (first === 0xff && (second & 0xe0) === 0xe0) return "mp3";
  if (first === 0x0b && second === 0x77) return bytes[5] >> 3 > 10 ? "eac3" : "ac3";
  if (first === 0x56 && (second & 0xe0) === 0xe0) return "loas";
  for (let at = 1; at < FURTHEST_TS_START; at++) {
    if (bytes[at] === TS_SYNC && isTransportStream(bytes, at)) return "mpegts";
  }
  return tags.length > 0 ? "aac" : undefined;
}

/** What is plainly wrong with a media segment's bytes, if anything. `header` is its initialization segment. */
export function faultOf(bytes: Uint8Array, header: Uint8Array | undefined): string | undefined {
  if (bytes.length === 0) return "is empty";
  const container = containerOf(header ?? bytes);
  if (container === "matroska") {
    return header && !FIRST_WEBM_BYTES.includes(bytes[0]) ? "is not media" : undefined;
  }
  if (!container || !containerOf(bytes)) return "is not media";
  if (container !== "mov") return undefined;
  const boxes = [...boxesOf(bytes)];
  const cut = boxes.some(({ type, end }) =>
    end > bytes.length && (type === "mdat" || type === "moof" || type === "moov")
  );
  return cut ? "is cut short" : undefined;
}
