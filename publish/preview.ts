import { structureOf } from "../engine/demux/containers/structure.ts";
import { BioscopeError } from "../engine/errors.ts";
import { defaultStream } from "../engine/demux/info.ts";
import type { PacketMap } from "../engine/demux/packet-map.ts";
import { readableExtent } from "../engine/demux/readable-extent.ts";
import { FREE, type Span } from "../engine/reel/chunk-table.ts";
import type { Source } from "../engine/source/source.ts";
import type { GuardedSource } from "../engine/source/title.ts";
import type { Work } from "../engine/sync/clock.ts";
import { cutIntoChunks, latestFreeSeconds, neededTimes } from "./periods.ts";

const USUAL_PREVIEW_SECONDS = 30;
const SHORT_TITLE_SECONDS = 40;
/** Demuxers read ahead of the packet that they give. The least of these margins that lets the preview end is taken. */
const MARGINS_SECONDS = [0.5, 1, 2];

/** The preview that a title gets unless one is asked for. */
export function defaultPreviewSeconds(durationSeconds: number): number {
  if (durationSeconds >= SHORT_TITLE_SECONDS) return USUAL_PREVIEW_SECONDS;
  return Math.floor(durationSeconds * 5) / 10;
}

/** A source as a viewer with no key sees it. */
function freeView(source: Source, chunks: readonly Span[]): GuardedSource {
  const starts = chunks.filter(({ period }, index) =>
    (period === FREE) !== (chunks[index - 1]?.period === FREE) || !index
  );
  const view: GuardedSource = {
    name: source.name,
    size: source.size,
    probing: false,
    partlyLocked: true,
    read: (offset, length) => new Promise((resolve) => resolve(view.readSync!(offset, length).slice())),
    readSync(offset, length) {
      let [low, high] = [0, starts.length];
      while (high - low > 1) {
        const middle = (low + high) >> 1;
        if (starts[middle].sourceOffset <= offset) low = middle;
        else high = middle;
      }
      if (starts[low].period === FREE || offset >= source.size!) {
        return source.readSync!(
          offset,
          Math.min(length, Math.max(0, (starts[high]?.sourceOffset ?? Infinity) - offset)),
        );
      }
      if (view.probing && offset > starts[low].sourceOffset) return new Uint8Array(0);
      throw new BioscopeError("locked", "title-locked", "The preview is over.");
    },
  };
  return view;
}

/** How far short of the preview's last picture and sound the free chunks alone can be demuxed. */
async function shortfall(view: Source, map: PacketMap, previewSeconds: number, work: Work): Promise<number> {
  const reached = await readableExtent(view, work);
  const played = (["video", "audio"] as const).map((type) => defaultStream(map.info.streams, type)?.index);
  return map.seconds.reduce((worst, seconds, index) => {
    const stream = map.streams[index];
    if (seconds >= previewSeconds || !played.includes(stream)) return worst;
    return Math.max(worst, reached.has(stream) ? seconds - reached.get(stream)! : previewSeconds);
  }, 0);
}

/** Cuts a source with a free preview, and tries the preview out: `shortSeconds` of it cannot be played. */
export async function cutWithPreview(
  source: Source,
  map: PacketMap,
  { previewSeconds, periodSeconds }: { previewSeconds: number; periodSeconds: number },
  work: Work,
): Promise<{ chunks: Span[]; shortSeconds: number }> {
  const needed = neededTimes(map);
  const structure = await structureOf(source, map.info.container, work);
  const cut = (freeSeconds: number): Span[] =>
    cutIntoChunks(map, needed, { bytes: source.size!, periodSeconds, freeSeconds, structure });
  if (previewSeconds === 0) return { chunks: cut(0), shortSeconds: 0 };
  if (previewSeconds >= map.endSeconds) return { chunks: cut(Infinity), shortSeconds: 0 };

  // The margin never gives away more than half of what is left.
  const latestSeconds = Math.min(latestFreeSeconds(map, needed, previewSeconds), (previewSeconds + map.endSeconds) / 2);
  let best = { chunks: [] as Span[], shortSeconds: Infinity };
  for (const seconds of new Set(MARGINS_SECONDS.map((margin) => Math.min(previewSeconds + margin, latestSeconds)))) {
    const chunks = cut(seconds);
    const shortSeconds = await shortfall(freeView(source, chunks), map, previewSeconds, work);
    if (shortSeconds < best.shortSeconds) best = { chunks, shortSeconds };
    if (shortSeconds < 0.001) break;
  }
  return best;
}
