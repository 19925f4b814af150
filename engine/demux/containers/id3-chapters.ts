import { type BoundedFile, type Mark, tagAt, textOf, viewOf } from "./chapter-marks.ts";

/** The tag's header and each frame's have this size. */
const HEADER_BYTES = 10;
const UNSYNCHRONISED_TAG = 0x80;
const EXTENDED_HEADER = 0x40;
const UNSYNCHRONISED_FRAME = 0x02;
const LENGTH_FIRST = 0x01;
const ENCODINGS = ["latin1", "utf-16le", "utf-16be", "utf-8"];

/** A number of four bytes with seven bits in each. */
function syncSafe(bytes: Uint8Array, offset: number): number {
  return bytes.subarray(offset, offset + 4).reduce((value, byte) => value << 7 | byte & 0x7f, 0);
}

function resynchronised(bytes: Uint8Array): Uint8Array {
  return bytes.filter((byte, index) => byte !== 0 || bytes[index - 1] !== 0xff);
}

function* framesNamed(name: string, bytes: Uint8Array, version: number): Generator<Uint8Array> {
  for (let offset = 0; offset + HEADER_BYTES <= bytes.length && bytes[offset] !== 0;) {
    const plain = viewOf(bytes).getUint32(offset + 4);
    const safe = syncSafe(bytes, offset + 4);
    // Version 4 asks for sync-safe sizes, but some writers, FFmpeg among them, give plain ones.
    const fits = (size: number): boolean => /^([A-Z0-9]{4}|\0*)$/.test(tagAt(bytes, offset + HEADER_BYTES + size, 4));
    const size = version === 4 && (plain & 0x80808080) === 0 && (fits(safe) || !fits(plain)) ? safe : plain;
    const flags = version === 4 ? bytes[offset + 9] : 0;
    const end = offset + HEADER_BYTES + size;
    if (tagAt(bytes, offset, 4) === name) {
      const body = bytes.subarray(offset + HEADER_BYTES + (flags & LENGTH_FIRST ? 4 : 0), end);
      yield flags & UNSYNCHRONISED_FRAME ? resynchronised(body) : body;
    }
    offset = end;
  }
}

/** The CHAP frames of an ID3v2.3 or 2.4 tag at the start of a file. */
export async function* id3Marks(file: BoundedFile): AsyncGenerator<Mark> {
  const header = await file.bytes(0, HEADER_BYTES);
  const [version, , flags] = header.subarray(3);
  if (version !== 3 && version !== 4) return;
  let tag = await file.bytes(HEADER_BYTES, syncSafe(header, 6));
  if (version === 3 && flags & UNSYNCHRONISED_TAG) tag = resynchronised(tag);
  if (flags & EXTENDED_HEADER) tag = tag.subarray(version === 4 ? syncSafe(tag, 0) : 4 + viewOf(tag).getUint32(0));
  for (const frame of framesNamed("CHAP", tag, version)) {
    const times = frame.subarray(frame.indexOf(0) + 1);
    const [title] = framesNamed("TIT2", times.subarray(16), version);
    yield {
      title: title ? textOf(title.subarray(1), ENCODINGS[title[0]]) : "",
      startSeconds: viewOf(times).getUint32(0) / 1000,
      endSeconds: viewOf(times).getUint32(4) / 1000,
    };
  }
}
