// CEA-608 closed captions, which travel in a video's packets as ATSC A/53 user data.
import { closedCaptionCue, type CodedCue } from "../demux/info.ts";
import type { Packet } from "../demux/packet.ts";

const CARRIERS = new Set(["h264", "hevc", "mpeg2video", "av1"]);
const MARK = "GA94\x03";
/** A packet's bytes must be copied to be searched. After so many without captions, only key frames are. */
const PATIENCE_PACKETS = 60;

/** Gives a function that looks for closed captions in each packet. */
export function closedCaptionFinder(onCue: (cue: CodedCue) => void): (packet: Packet) => void {
  let without = 0;
  return ({ kind, key, native, format: { info }, seconds, orderSeconds }) => {
    if (kind !== "video" || (++without > PATIENCE_PACKETS && !key) || !CARRIERS.has(info.codec)) return;
    const data = native.data;
    const triplets: number[] = [];
    // Each field of an interlaced frame may have its own.
    for (let at = 0; data && (at = data.indexOf(MARK, at, "latin1") + MARK.length) >= MARK.length;) {
      without = 0;
      triplets.push(...data.subarray(at + 2, at += 2 + 3 * (data[at] & 0x1f)));
    }
    const cue = closedCaptionCue(info.index, seconds ?? orderSeconds, Uint8Array.from(triplets));
    if (cue) onCue(cue);
  };
}
