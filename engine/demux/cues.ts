import { av, type Packet as AvPacket } from "../ffmpeg/av.ts";
import type { Cue } from "./info.ts";

/** FFmpeg puts the ID of a Matroska block's addition before it. */
const ADDITION_ID_BYTES = 8;

/** WebM has a cue's settings in its block, and Matroska on the first line of an addition to it. */
function settingsOf(native: AvPacket): string | undefined {
  const bytes = native.getSideData(av.AV_PKT_DATA_WEBVTT_SETTINGS) ??
    native.getSideData(av.AV_PKT_DATA_MATROSKA_BLOCKADDITIONAL)?.subarray(ADDITION_ID_BYTES);
  return bytes?.toString("utf8").split("\n", 1)[0].trim();
}

/** What a packet of a text subtitle stream says, if anything. */
export function cueContent(native: AvPacket, codec: string): Pick<Cue, "text" | "settings"> | undefined {
  let bytes = native.data;
  // MP4 text is a 16-bit length, the text, and then style boxes.
  if (bytes && codec === "mov_text") bytes = bytes.length > 2 ? bytes.subarray(2, 2 + bytes.readUInt16BE(0)) : null;
  if (!bytes?.length) return undefined;
  const text = new TextDecoder(bytes[0] === 0xfe && bytes[1] === 0xff ? "utf-16be" : "utf-8").decode(bytes);
  const settings = codec === "webvtt" && settingsOf(native);
  return settings ? { text, settings } : { text };
}
