// node-av cannot write chapters. So a long tag keeps room in an MP4 file's header, and a Nero list then takes its place.
import { Buffer } from "node:buffer";
import type { Chapter } from "../demux/containers/chapters.ts";

const TICKS_PER_SECOND = 10_000_000;
/** The list counts its chapters, and their titles' bytes, in one byte. */
const MOST = 255;
const BOX_HEADER_BYTES = 8;

function box(type: string, content: Uint8Array): Uint8Array {
  const header = Buffer.from(`....${type}`);
  header.writeUInt32BE(BOX_HEADER_BYTES + content.length);
  return Buffer.concat([header, content]);
}

/** The `chpl` box of the first 255 chapters. */
export function chapterList(chapters: readonly Chapter[]): Uint8Array {
  const entries = chapters.slice(0, MOST).map(({ title, startSeconds }) => {
    const entry = Buffer.alloc(9 + MOST);
    entry.writeBigUInt64BE(BigInt(Math.round(Math.max(0, startSeconds) * TICKS_PER_SECOND)));
    entry[8] = new TextEncoder().encodeInto(title, entry.subarray(9)).written;
    return entry.subarray(0, 9 + entry[8]);
  });
  return box("chpl", Buffer.concat([Uint8Array.of(1, 0, 0, 0, 0, 0, 0, 0, entries.length), ...entries]));
}

/** Puts a list in place of the tags of a file that FFmpeg has just written, with a tag at least as long. */
export function replaceTags(path: string, list: Uint8Array): void {
  using file = Deno.openSync(path, { read: true, write: true });
  const header = Buffer.alloc(BOX_HEADER_BYTES);
  let offset = 0;
  for (const type of ["moov", "udta"]) {
    while (true) {
      file.seekSync(offset, Deno.SeekMode.Start);
      if (file.readSync(header) !== header.length || header.readUInt32BE() < BOX_HEADER_BYTES) return;
      if (header.toString("latin1", 4) === type) break;
      offset += header.readUInt32BE();
    }
    offset += BOX_HEADER_BYTES;
  }
  const spare = new Uint8Array(header.readUInt32BE() - 2 * BOX_HEADER_BYTES - list.length);
  const content = Buffer.concat([list, box("free", spare)]);
  for (let written = 0; written < content.length;) written += file.writeSync(content.subarray(written));
}
