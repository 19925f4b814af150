import { concatBytes } from "../../util/bytes.ts";
import { type BoundedFile, type Mark, tagAt, textOf, viewOf } from "./chapter-marks.ts";

const FLAC_COMMENT_BLOCK = 4;
const FLAC_LAST_BLOCK = 0x80;
const PAGE_HEADER_BYTES = 27;
const LONGEST_COMMENT_BYTES = 2048;
/** What stands before the comments in the second packet of an Ogg stream, by codec. */
const COMMENT_PREFIXES = ["\x03vorbis", "OpusTags", "\x81theora"];

/** Chapters as `CHAPTER001=00:01:30.000` and `CHAPTER001NAME=Title` among Vorbis comments. */
function commentMarks(bytes: Uint8Array): Mark[] {
  const view = viewOf(bytes);
  const marks = new Map<number, Mark>();
  // Past the vendor's name and the count of comments.
  for (let offset = 8 + view.getUint32(0, true); offset + 4 <= bytes.length;) {
    const length = view.getUint32(offset, true);
    if (length === 0) break;
    const comment = textOf(bytes.subarray(offset + 4, offset + 4 + Math.min(length, LONGEST_COMMENT_BYTES)));
    offset += 4 + length;
    const [, number, isName, value] = /^CHAPTER(\d{1,4})(NAME)?=(.*)$/is.exec(comment) ?? [];
    if (number === undefined) continue;
    const mark = marks.get(+number) ?? { title: "", startSeconds: NaN };
    if (isName) mark.title = value;
    else mark.startSeconds = value.split(":").reduce((seconds, part) => seconds * 60 + Number(part), 0);
    marks.set(+number, mark);
  }
  return [...marks.values()];
}

/** The chapters among a FLAC file's comments. */
export async function* flacMarks(file: BoundedFile): AsyncGenerator<Mark> {
  for (let offset = 4;;) {
    const header = await file.bytes(offset, 4);
    const length = viewOf(header).getUint32(0) & 0xffffff;
    if ((header[0] & ~FLAC_LAST_BLOCK) === FLAC_COMMENT_BLOCK) {
      return yield* commentMarks(await file.bytes(offset + 4, length));
    }
    if (header[0] & FLAC_LAST_BLOCK) return;
    offset += 4 + length;
  }
}

/** The second packet of each stream of an Ogg file, which holds its comments. */
async function* commentPackets(file: BoundedFile): AsyncGenerator<Uint8Array> {
  const streams = new Map<number, { packets: number; parts: Uint8Array[] }>();
  let offset = 0;
  do {
    const header = await file.bytes(offset, PAGE_HEADER_BYTES + 255);
    if (tagAt(header, 0, 4) !== "OggS") return;
    const lengths = header.subarray(PAGE_HEADER_BYTES, PAGE_HEADER_BYTES + header[PAGE_HEADER_BYTES - 1]);
    const serial = viewOf(header).getUint32(14, true);
    const stream = streams.get(serial) ?? { packets: 0, parts: [] };
    streams.set(serial, stream);
    offset += PAGE_HEADER_BYTES + lengths.length;
    for (const length of lengths) {
      if (stream.packets === 1) stream.parts.push(await file.bytes(offset, length));
      offset += length;
      if (length < 255 && ++stream.packets === 2) yield concatBytes(stream.parts);
    }
  } while (streams.values().some(({ packets }) => packets < 2));
}

/** The chapters among an Ogg file's comments. */
export async function* oggMarks(file: BoundedFile): AsyncGenerator<Mark> {
  for await (const packet of commentPackets(file)) {
    const prefix = COMMENT_PREFIXES.find((prefix) => tagAt(packet, 0, prefix.length) === prefix);
    const isFlacBlock = (packet[0] & ~FLAC_LAST_BLOCK) === FLAC_COMMENT_BLOCK;
    const marks = commentMarks(packet.subarray(prefix?.length ?? (isFlacBlock ? 4 : 0)));
    if (marks.length > 0) return yield* marks;
  }
}
