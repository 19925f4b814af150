import type { TimedMetadata } from "../manifest/presentation.ts";
import { contentsOf, Fields } from "./boxes.ts";
import { id3Frames, id3Length } from "./id3.ts";

const ID3_SCHEME = "https://aomedia.org/emsg/ID3";
const UNKNOWN_DURATION = 0xffffffff;

function contentOf(bytes: Uint8Array): Pick<TimedMetadata, "data" | "text" | "frames"> {
  const data = bytes.toBase64();
  if (id3Length(bytes) > 0) return { data, frames: id3Frames(bytes) };
  const text = new TextDecoder().decode(bytes);
  return text.includes("\ufffd") ? { data } : { data, text };
}

/** An ID3 tag as metadata. */
export function id3Metadata(tag: Uint8Array, startSeconds: number): TimedMetadata {
  return { source: "id3", startSeconds, scheme: ID3_SCHEME, ...contentOf(tag) };
}

/** The `emsg` boxes of an MP4 segment that starts at a time, on the media's own timeline. Damaged ones are left out. */
export function emsgMetadata(segment: Uint8Array, segmentSeconds: number): TimedMetadata[] {
  return contentsOf(segment, "emsg").flatMap((content): TimedMetadata[] => {
    const fields = new Fields(content);
    try {
      const relative = fields.take(4)[0] === 0;
      const early = relative ? [fields.text(), fields.text()] : undefined;
      const [timescale, ticks, duration, id] = [4, relative ? 4 : 8, 4, 4].map((bytes) => fields.number(bytes));
      const [scheme, value] = early ?? [fields.text(), fields.text()];
      const startSeconds = (relative ? segmentSeconds : 0) + ticks / timescale;
      const durationSeconds = duration === UNKNOWN_DURATION ? undefined : duration / timescale;
      const event = { source: "emsg", startSeconds, durationSeconds, scheme, value, id: String(id) } as const;
      return timescale > 0 ? [{ ...event, ...contentOf(fields.rest()) }] : [];
    } catch {
      return [];
    }
  });
}
