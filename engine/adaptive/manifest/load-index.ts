import { MAX_INDEX_BOXES, MAX_SEGMENTS } from "../limits.ts";
import type { Fetcher } from "../load/fetcher.ts";
import { boxesOf } from "../segment/boxes.ts";
import { manifestError, tooMany } from "./manifest-error.ts";
import type { ByteRange, Resource } from "./presentation.ts";
import { type IndexEntry, parseCues, parseSidx } from "./segment-index.ts";

/** A nested index is listed with the media that follows it, so its own size is unknown. Most fit the first guess. */
const NESTED_INDEX_BYTES = [4096, 1024 * 1024];

async function nestedEntries(fetcher: Fetcher, file: Resource, range: ByteRange): Promise<IndexEntry[] | undefined> {
  for (const most of NESTED_INDEX_BYTES) {
    const length = Math.min(range.length, most);
    const { bytes } = await fetcher.fetch({ ...file, range: { ...range, length } }, "index");
    const isWhole = boxesOf(bytes).some(({ type, end }) => type === "sidx" && end <= bytes.length);
    if (isWhole) return parseSidx(bytes, range.offset);
  }
}

/** The segments that a file's index lists, through a tree or a chain of `sidx` boxes. Errors name the MPD's line. */
export async function loadIndex(
  fetcher: Fetcher,
  index: Resource,
  header: Resource | undefined,
  mpd: URL,
  line: number,
): Promise<IndexEntry[]> {
  const lastFirst = (entries: IndexEntry[] | undefined): IndexEntry[] => {
    if (!entries) throw manifestError(mpd, line, "indexRange does not lead to a sound sidx box or WebM cues");
    return entries.reverse();
  };
  // The header is needed for the first segment anyway.
  const [bytes, headerBytes] = await Promise.all([
    fetcher.once(index, "index"),
    header && fetcher.once(header, "init"),
  ]);
  const { offset } = index.range!;
  let waiting = lastFirst(parseSidx(bytes, offset) ?? (headerBytes && parseCues(headerBytes, bytes, offset)));
  const parts: IndexEntry[] = [];
  for (let boxes = 1; waiting.length > 0;) {
    if (parts.length + waiting.length > MAX_SEGMENTS) throw tooMany(mpd, line, MAX_SEGMENTS, "segments");
    const entry = waiting.pop()!;
    if (!entry.nested) parts.push(entry);
    else if (++boxes > MAX_INDEX_BOXES) throw tooMany(mpd, line, MAX_INDEX_BOXES, "sidx boxes");
    else waiting = waiting.concat(lastFirst(await nestedEntries(fetcher, index, entry.range)));
  }
  return parts;
}
