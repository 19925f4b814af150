import { av, type Packet as AvPacket } from "../ffmpeg/av.ts";
import { closedCaptionCue, codedCue, type Cue, PICTURE_CODECS, type StreamInfo, TEXT_CODECS } from "./info.ts";

/** FFmpeg puts the ID of a Matroska block's addition before it. */
const ADDITION_ID_BYTES = 8;

/** WebM has a cue's settings in its block, and Matroska on the first line of an addition to it. */
function settingsOf(native: AvPacket): string | undefined {
  const bytes = native.getSideData(av.AV_PKT_DATA_WEBVTT_SETTINGS) ??
    native.getSideData(av.AV_PKT_DATA_MATROSKA_BLOCKADDITIONAL)?.subarray(ADDITION_ID_BYTES);
  return bytes?.toString("utf8").split("\n", 1)[0].trim();
}

/** What a packet of a text subtitle stream says, if anything. */
function cueContent(native: AvPacket, codec: string): Pick<Cue, "text" | "settings"> | undefined {
  let bytes = native.data;
  // MP4 text is a 16-bit length, the text, and then style boxes.
  if (bytes && codec === "mov_text") bytes = bytes.length > 2 ? bytes.subarray(2, 2 + bytes.readUInt16BE(0)) : null;
  if (!bytes?.length) return undefined;
  const text = new TextDecoder(bytes[0] === 0xfe && bytes[1] === 0xff ? "utf-16be" : "utf-8").decode(bytes);
  const settings = codec === "webvtt" && settingsOf(native);
  return settings ? { text, settings } : { text };
}

/** Whether the packets of a subtitle codec give cues. */
export function hasCues(codec: string): boolean {
  return TEXT_CODECS.has(codec) || PICTURE_CODECS.has(codec) || codec === "eia_608";
}

/** The cue in a packet of a subtitle stream, if any. */
export function cueOf(
  native: AvPacket,
  { index, codec }: StreamInfo,
  startSeconds: number,
  seconds: number,
): Cue | undefined {
  const endSeconds = startSeconds + seconds;
  if (TEXT_CODECS.has(codec)) {
    const content = cueContent(native, codec);
    return content && { stream: index, startSeconds, endSeconds, ...content };
  }
  const bytes = native.data;
  if (!bytes?.length) return undefined;
  if (codec === "eia_608") return closedCaptionCue(index, startSeconds, bytes);
  return { ...codedCue(index, startSeconds, bytes), ...seconds > 0 && { endSeconds } };
}
