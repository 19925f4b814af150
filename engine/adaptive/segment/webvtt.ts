import type { Cue } from "../../demux/info.ts";
import { contentsOf } from "./boxes.ts";

const TIME = String.raw`(?:\d{1,12}:)?\d{1,12}:\d{1,12}(?:[.,]\d+)?`;
const TIMES = new RegExp(String.raw`^\s*(${TIME})\s*-->\s*(${TIME})(.*)`);

/** A cue of some stream. */
export type TextCue = Omit<Cue, "stream">;

function secondsOf(time: string): number {
  return time.replace(",", ".").split(":").reduce((seconds, part) => seconds * 60 + Number(part), 0);
}

/** The cues of a WebVTT segment. `shiftSeconds` takes their times to the media's, if HLS's `X-TIMESTAMP-MAP` says how. */
export function parseWebVtt(text: string): { cues: TextCue[]; shiftSeconds: number | undefined } {
  const cues: TextCue[] = [];
  let open: { startSeconds: number; endSeconds: number; text: string } | undefined;
  for (const line of text.split(/\r\n?|\n/)) {
    const [, start, end, rest] = line.includes("-->") && TIMES.exec(line) || [];
    if (start) {
      const settings = rest.trim();
      cues.push(
        open = { startSeconds: secondsOf(start), endSeconds: secondsOf(end), text: "", ...settings && { settings } },
      );
    } else if (!line.trim()) open = undefined;
    else if (open) open.text += open.text ? `\n${line}` : line;
  }
  const map = /^X-TIMESTAMP-MAP\s*=(.*)/im.exec(text)?.[1];
  const local = new RegExp(`LOCAL:\\s*(${TIME})`, "i").exec(map ?? "")?.[1] ?? "0";
  const ticks = /MPEGTS:\s*(\d{1,20})(?!\d)/i.exec(map ?? "")?.[1];
  return {
    cues: cues.filter(({ text }) => text),
    shiftSeconds: ticks ? Number(ticks) / 90_000 - secondsOf(local) : undefined,
  };
}

/** The cues in one sample of WebVTT in MP4. */
export function parseWvtt(sample: Uint8Array, startSeconds: number, endSeconds: number): TextCue[] {
  return contentsOf(sample, "vttc").flatMap((cue) => {
    const [text, settings] = ["payl", "sttg"].map((type) => new TextDecoder().decode(contentsOf(cue, type)[0]).trim());
    return text ? [{ startSeconds, endSeconds, text, ...settings && { settings } }] : [];
  });
}
