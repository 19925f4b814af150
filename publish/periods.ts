// Which key each byte of a source gets. All of it is pure.
import type { Range } from "../engine/demux/containers/structure.ts";
import type { PacketMap } from "../engine/demux/packet-map.ts";
import { FREE, MAX_CLEAR_BYTES, type Span } from "../engine/reel/chunk-table.ts";

/** No picture later than this past the preview is ever free. It stays a little under the 2 s that are promised. */
const MOST_SPILL_SECONDS = 1.9;
/** Sound is often stored a little ahead of its picture, and may spill further. */
const MOST_SOUND_SPILL_SECONDS = 5;
/** Streams further apart than this are cut each by itself, where the demuxer can hop between them. */
const LOOSE_INTERLEAVE_SECONDS = 1.25;
const HOPPING_CONTAINERS = new Set(["mov", "avi"]);
/** A timestamp that rounding left just short of a period's start belongs to that period. */
const ROUNDING_SECONDS = 1e-6;

/** The earliest time among each packet and those after it, in the whole file or in the packet's own stream. */
function earliestFromHere({ seconds, streams }: PacketMap, byStream: boolean): Float64Array {
  const times = new Float64Array(seconds.length);
  const earliest: number[] = [];
  for (let index = seconds.length - 1; index >= 0; index--) {
    const lane = byStream ? streams[index] : 0;
    times[index] = earliest[lane] = Math.min(earliest[lane] ?? Infinity, seconds[index]);
  }
  return times;
}

/** When playback first needs each packet: to show it, to decode another from it, or to get past it. */
export function neededTimes(map: PacketMap): Float64Array {
  const inOrder = earliestFromHere(map, false);
  if (!HOPPING_CONTAINERS.has(map.info.container)) return inOrder;
  const byStream = earliestFromHere(map, true);
  return byStream.some((seconds, index) => seconds - inOrder[index] > LOOSE_INTERLEAVE_SECONDS) ? byStream : inOrder;
}

/** Packets needed before the result may be free, without freeing picture or sound from too far past the preview. */
export function latestFreeSeconds(map: PacketMap, needed: Float64Array, previewSeconds: number): number {
  const types = map.info.streams.map(({ type }) => type);
  const soundSpill = types.includes("video") ? MOST_SOUND_SPILL_SECONDS : MOST_SPILL_SECONDS;
  const spills = types.map((type) => type === "video" ? MOST_SPILL_SECONDS : type === "audio" ? soundSpill : Infinity);
  return needed.reduce((latest, seconds, index) => {
    const tooLate = map.seconds[index] > previewSeconds + spills[map.streams[index]];
    return tooLate ? Math.min(latest, seconds) : latest;
  }, Infinity);
}

/** How to cut a source. */
export interface Cut {
  bytes: number;
  periodSeconds: number;
  /** What is needed before this is free. Leave it out where the free part is not told apart. */
  freeSeconds?: number;
  /** Headers and indexes, in order. They are free too. */
  structure?: readonly Range[];
}

/** The chunks of a source. A byte goes with the last packet that starts at or before it. */
export function cutIntoChunks({ offsets }: PacketMap, needed: Float64Array, cut: Cut): Span[] {
  const { bytes, periodSeconds, freeSeconds, structure = [] } = cut;
  const chunks: Span[] = [];
  const add = (start: number, end: number, period: number, seconds: number): void => {
    while (start < end) {
      let chunk = chunks.at(-1);
      if (chunk?.period !== period || chunk.bytes === MAX_CLEAR_BYTES) {
        chunks.push(chunk = { sourceOffset: start, bytes: 0, period, seconds });
      }
      const taken = Math.min(end - start, MAX_CLEAR_BYTES - chunk.bytes);
      chunk.bytes += taken;
      start += taken;
    }
  };

  let position = Math.min(bytes, offsets[0]);
  add(0, position, freeSeconds === undefined ? 0 : FREE, 0);
  let next = 0;
  needed.forEach((seconds, index) => {
    const end = Math.min(bytes, offsets[index + 1] ?? bytes);
    const period = seconds < (freeSeconds ?? 0) ? FREE : Math.floor((seconds + ROUNDING_SECONDS) / periodSeconds);
    for (; next < structure.length && structure[next].start < end; next++) {
      const range = structure[next];
      // Structure that would cover a packet has a wrong size, and is not believed.
      if (range.start < position || range.end > end) continue;
      add(position, range.start, period, seconds);
      add(range.start, position = range.end, FREE, seconds);
    }
    add(position, end, period, seconds);
    position = end;
  });
  return chunks;
}
