import { Buffer } from "node:buffer";

/** How much of a file's start tells what it is. */
export const SNIFF_BYTES = 2048;
const PACKETS_IN_A_ROW = 5;

/** How a transport stream's packets are laid out. Blu-ray puts a time before each, and DVB-ASI a checksum after. */
export interface TsFraming {
  strideBytes: number;
  leadBytes: number;
}

const FRAMINGS: readonly TsFraming[] = [
  { strideBytes: 188, leadBytes: 0 },
  { strideBytes: 192, leadBytes: 4 },
  { strideBytes: 204, leadBytes: 0 },
];
const MATROSKA_CHAPTERS_ID = Buffer.of(0x10, 0x43, 0xa7, 0x70);
/** Matroska's seek head, or else its chapters, lie within this. */
const MATROSKA_HEAD_BYTES = 64 * 1024;

/** Whether the very first bytes already tell that there is nothing to look for. */
export function isOtherContainer(start: Uint8Array): boolean {
  return /^(RIFF|FORM|FLV|.{4}(ftyp|moov|mdat))/s.test(String.fromCharCode(...start.subarray(0, 8)));
}

/** What the first bytes of a file tell, where its title may be more than one run of packets. */
export function sniff(start: Uint8Array): "ogg" | "matroska-with-chapters" | TsFraming | undefined {
  const head = Buffer.from(start.buffer, start.byteOffset, Math.min(start.length, MATROSKA_HEAD_BYTES));
  const tag = head.toString("latin1", 0, 8);
  if (tag.startsWith("OggS")) return "ogg";
  if (tag.startsWith("\x1aE\xdf\xa3")) {
    return head.includes(MATROSKA_CHAPTERS_ID) ? "matroska-with-chapters" : undefined;
  }
  if (isOtherContainer(head)) return undefined;
  // A recording may start in mid-packet.
  for (let at = head.indexOf(0x47); at >= 0 && at < SNIFF_BYTES; at = head.indexOf(0x47, at + 1)) {
    const framing = FRAMINGS.find(({ strideBytes }) =>
      Array.from({ length: PACKETS_IN_A_ROW }).every((_, count) => head[at + count * strideBytes] === 0x47)
    );
    if (framing) return framing;
  }
}
