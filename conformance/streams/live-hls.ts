import { parsePlaylist } from "../../engine/adaptive/manifest/hls-playlist.ts";
import type { Tag } from "../../engine/adaptive/manifest/hls-tags.ts";
import { endOf, type Segment } from "../../engine/adaptive/manifest/presentation.ts";
import { type Broadcast, checkBroadcast, EPOCH_SECONDS, type LiveWriter, onAir } from "./broadcast.ts";

const NO_KEY = "#EXT-X-KEY:METHOD=NONE";
const ROUNDING_SECONDS = 1e-6;

/** The lines that put a segment's header and keys in force, wherever in a playlist it comes. */
interface InForce {
  readonly map: string;
  readonly keys: string;
}

function inForceOf(tags: readonly Tag[], segments: readonly Segment[]): InForce[] {
  const all: InForce[] = [];
  const keys = new Map<string, Tag>();
  const reset = tags.some(({ name }) => name === "KEY") ? [NO_KEY] : [];
  // An IV that is left out is the segment's number, which another loop changes.
  const keyLines = (): string[] =>
    reset.concat([...keys.values()].map((tag) => {
      const implicit = tag.get("METHOD")!.toUpperCase() === "AES-128" && !tag.get("IV");
      return `#EXT-X-KEY:${tag.value}${implicit ? `,IV=0x${segments[all.length]?.number.toString(16)}` : ""}`;
    }));
  let map = "";
  for (const tag of tags) {
    if (tag.name === "") all.push({ map, keys: keyLines().join("\n") });
    else if (tag.name === "MAP") map = [...keyLines(), `#EXT-X-MAP:${tag.value}`].join("\n");
    else if (tag.name === "KEY" && tag.get("METHOD")!.toUpperCase() === "NONE") keys.clear();
    else if (tag.name === "KEY") keys.set(tag.get("KEYFORMAT") ?? "identity", tag);
  }
  return all;
}

/** An on-demand media playlist as a live one. A discontinuity parts its loops. */
export function livePlaylist(tags: readonly Tag[], url: URL, broadcast: Broadcast): LiveWriter {
  const { segments, ended, targetSeconds } = parsePlaylist(tags);
  const [first, last] = [segments[0], segments.at(-1)];
  checkBroadcast(broadcast, url, !ended ? Infinity : last ? endOf(last) : 0);
  const [lengthSeconds, inForce] = [endOf(last!), inForceOf(tags, segments)];
  const breaksPerLoop = last!.discontinuity - first.discontinuity + 1;
  return (seconds) => {
    const air = onAir(broadcast, lengthSeconds, seconds);
    const lines = ["#EXTM3U", `#EXT-X-TARGETDURATION:${targetSeconds}`];
    let before: InForce & { discontinuity: number } | undefined;
    for (const loop of air.loops) {
      segments.forEach((segment, index) => {
        const endSeconds = loop * lengthSeconds + endOf(segment);
        if (endSeconds <= air.fromSeconds || endSeconds > air.toSeconds + ROUNDING_SECONDS) return;
        const { durationSeconds, resource: { reference, range }, gap } = segment;
        const own = { ...inForce[index], discontinuity: segment.discontinuity + loop * breaksPerLoop };
        if (!before) {
          lines.push(
            `#EXT-X-MEDIA-SEQUENCE:${segment.number + loop * segments.length}`,
            `#EXT-X-DISCONTINUITY-SEQUENCE:${own.discontinuity}`,
            `#EXT-X-PROGRAM-DATE-TIME:${new Date((EPOCH_SECONDS + endSeconds - durationSeconds) * 1000).toISOString()}`,
          );
        }
        for (let at = before?.discontinuity ?? Infinity; at < own.discontinuity; at++) {
          lines.push("#EXT-X-DISCONTINUITY");
        }
        if (own.map !== before?.map) lines.push(own.map, own.keys);
        else if (own.keys !== before.keys) lines.push(own.keys);
        if (gap) lines.push("#EXT-X-GAP");
        if (range) lines.push(`#EXT-X-BYTERANGE:${range.length}@${range.offset}`);
        lines.push(`#EXTINF:${durationSeconds},`, reference);
        before = own;
      });
    }
    if (air.ended) lines.push("#EXT-X-ENDLIST");
    return lines.filter(Boolean).join("\n");
  };
}
