import { type BoundedFile, type Mark, MAX_CHAPTERS, textOf, viewOf } from "./chapter-marks.ts";
import { type Box, boxesIn, findBox } from "./mp4-boxes.ts";

const NERO_TICKS_PER_SECOND = 10_000_000;
const LONGEST_TITLE_BYTES = 1024;

async function content(file: BoundedFile, parent: Box, path: string): Promise<Uint8Array | undefined> {
  const box = await findBox(file, parent, path.split("/"));
  return box && file.bytes(box.start, box.end - box.start);
}

/** The field after the two dates of a `tkhd` (the track's ID) or an `mdhd` (its time scale). */
function afterDates(header: Uint8Array | undefined): number | undefined {
  return header && viewOf(header).getUint32(header[0] === 1 ? 20 : 12);
}

/** The first rows of a table of 32-bit numbers, whose row count stands at `countOffset`. */
function rows(table: Uint8Array | undefined, columns: number, countOffset = 4): number[][] {
  if (!table) return [];
  const view = viewOf(table);
  const fitting = Math.floor((table.length - countOffset - 4) / (4 * columns));
  return Array.from(
    { length: Math.min(view.getUint32(countOffset), fitting, MAX_CHAPTERS) },
    (_, row) =>
      Array.from({ length: columns }, (_, column) => view.getUint32(countOffset + 4 + 4 * (row * columns + column))),
  );
}

/** A QuickTime chapter track: each sample is a title, and lasts as long as its chapter. */
async function* trackMarks(file: BoundedFile, track: Box): AsyncGenerator<Mark> {
  const ticksPerSecond = afterDates(await content(file, track, "mdia/mdhd")) ?? 1;
  const table = (type: string): Promise<Uint8Array | undefined> => content(file, track, `mdia/minf/stbl/${type}`);
  const durations = rows(await table("stts"), 2)
    .flatMap(([count, ticks]) => Array<number>(Math.min(count, MAX_CHAPTERS)).fill(ticks));
  const runs = rows(await table("stsc"), 3);
  const sizeTable = await table("stsz");
  const commonSize = sizeTable && viewOf(sizeTable).getUint32(4);
  const sizes = rows(sizeTable, 1, 8).flat();
  const chunkOffsets = [
    ...rows(await table("stco"), 1).flat(),
    ...rows(await table("co64"), 2).map(([high, low]) => high * 2 ** 32 + low),
  ];
  let [sample, ticks] = [0, 0];
  for (const [chunk, chunkOffset] of chunkOffsets.entries()) {
    const samples = runs.findLast(([firstChunk]) => firstChunk <= chunk + 1)?.[1] ?? 1;
    for (let offset = chunkOffset, i = 0; i < samples && sample < durations.length; i++, sample++) {
      const size = commonSize || sizes[sample];
      // The titles lie among the media, where a read may fail (a locked part of a reel) though the times are known.
      const title = await file.bytes(offset, Math.min(size, LONGEST_TITLE_BYTES), 0)
        .then((bytes) => textOf(bytes.subarray(2, 2 + viewOf(bytes).getUint16(0))))
        .catch(() => "");
      const startSeconds = ticks / ticksPerSecond;
      ticks += durations[sample];
      yield { title, startSeconds, endSeconds: ticks / ticksPerSecond };
      offset += size;
    }
  }
}

function* neroMarks(list: Uint8Array): Generator<Mark> {
  let offset = list[0] === 0 ? 4 : 8;
  for (let count = list[offset++]; count > 0; count--) {
    const startSeconds = Number(viewOf(list).getBigUint64(offset)) / NERO_TICKS_PER_SECOND;
    const end = offset + 9 + viewOf(list).getUint8(offset + 8);
    yield { title: textOf(list.subarray(offset + 9, end)), startSeconds };
    offset = end;
  }
}

async function chapterTrack(file: BoundedFile, movie: Box): Promise<Box | undefined> {
  const referred = new Set<number | undefined>();
  const textTracks = new Map<number | undefined, Box>();
  for await (const track of boxesIn(file, movie)) {
    if (track.type !== "trak") continue;
    const ids = await content(file, track, "tref/chap") ?? new Uint8Array(0);
    for (let offset = 0; offset + 4 <= ids.length; offset += 4) referred.add(viewOf(ids).getUint32(offset));
    const handler = await content(file, track, "mdia/hdlr");
    if (handler && ["text", "sbtl"].includes(textOf(handler.subarray(8, 12)))) {
      textTracks.set(afterDates(await content(file, track, "tkhd")), track);
    }
  }
  return [...textTracks].find(([id]) => referred.has(id))?.[1];
}

/** The chapters of an MP4 or QuickTime file, from its chapter track or its Nero list. */
export async function* mp4Marks(file: BoundedFile): AsyncGenerator<Mark> {
  const movie = await findBox(file, { start: 0, end: file.size }, ["moov"]);
  if (!movie) return;
  const list = await content(file, movie, "udta/chpl");
  const track = await chapterTrack(file, movie).catch(() => undefined);
  const marks = track ? await Array.fromAsync(trackMarks(file, track)).catch(() => []) : [];
  const complete = marks.length > 0 && marks.every(({ title }) => title !== "");
  yield* list && !complete ? neroMarks(list) : marks;
}
