import { bigEndian, elementHeader, MATROSKA_ID } from "../../demux/containers/matroska-elements.ts";
import { boxesOf, Fields } from "../segment/boxes.ts";
import type { ByteRange } from "./presentation.ts";

const CUE_ID = { scale: 0x2ad7b1, point: 0xbb, time: 0xb3, positions: 0xb7, cluster: 0xf1 } as const;
const NESTED_INDEX = 2 ** 31;

/** A part of a file, with its time on the media's own timeline. */
export interface IndexEntry {
  readonly range: ByteRange;
  readonly seconds: number;
  /** Infinity for WebM's last part. */
  readonly durationSeconds: number;
  /** It starts with an index of its own. */
  readonly nested?: boolean;
}

/** The parts that the first `sidx` box lists in some bytes, which lie at `offset` in their file. */
export function parseSidx(bytes: Uint8Array, offset: number): IndexEntry[] | undefined {
  const box = boxesOf(bytes).find(({ type }) => type === "sidx");
  if (!box) return undefined;
  const fields = new Fields(bytes.subarray(box.start, box.end));
  try {
    const wideBytes = fields.take(8)[0] === 0 ? 4 : 8;
    const timescale = fields.number(4);
    let ticks = fields.number(wideBytes);
    let at = offset + box.end + fields.number(wideBytes);
    const entries = Array.from({ length: fields.number(4) & 0xffff }, () => {
      const [size, duration] = [fields.number(4), fields.number(4), fields.number(4)];
      const range = { offset: at, length: size % NESTED_INDEX };
      const seconds = ticks / timescale;
      at += range.length;
      ticks += duration;
      return { range, seconds, durationSeconds: duration / timescale, nested: size >= NESTED_INDEX };
    });
    return timescale > 0 ? entries.filter(({ range }) => range.length > 0) : undefined;
  } catch {
    return undefined;
  }
}

function* elementsOf(bytes: Uint8Array): Generator<{ id: number; start: number; end: number; content: Uint8Array }> {
  for (let offset = 0; offset < bytes.length;) {
    const header = elementHeader(bytes.subarray(offset, offset + 12));
    if (!header) return;
    const start = offset + header.headerBytes;
    offset = start + (header.contentBytes ?? Infinity);
    yield { id: header.id, start, end: offset, content: bytes.subarray(start, offset) };
  }
}

function contentAt(bytes: Uint8Array | undefined, ...path: number[]): Uint8Array | undefined {
  return path.reduce((outer, id) => outer && elementsOf(outer).find((element) => element.id === id)?.content, bytes);
}

/** The clusters that a WebM file's cues list. `header` is the file's start, and the cues lie at `offset`. */
export function parseCues(header: Uint8Array, cues: Uint8Array, offset: number): IndexEntry[] | undefined {
  const segment = elementsOf(header).find(({ id }) => id === MATROSKA_ID.segment);
  const list = contentAt(cues, MATROSKA_ID.cues);
  if (!segment || !list) return undefined;
  const scale = contentAt(segment.content, MATROSKA_ID.info, CUE_ID.scale);
  const tickSeconds = (scale ? bigEndian(scale) : 1e6) / 1e9;
  const points: { seconds: number; offset: number }[] = [];
  for (const { content } of elementsOf(list).filter(({ id }) => id === CUE_ID.point)) {
    const [time, cluster] = [contentAt(content, CUE_ID.time), contentAt(content, CUE_ID.positions, CUE_ID.cluster)];
    if (!time || !cluster) continue;
    const point = { seconds: bigEndian(time) * tickSeconds, offset: segment.start + bigEndian(cluster) };
    if (point.offset > (points.at(-1)?.offset ?? 0) && Number.isFinite(point.seconds)) points.push(point);
  }
  const end = { seconds: Infinity, offset: offset > (points.at(-1)?.offset ?? 0) ? offset : segment.end };
  return points.map((point, index) => {
    const next = points[index + 1] ?? end;
    const range = { offset: point.offset, length: next.offset - point.offset };
    return { range, seconds: point.seconds, durationSeconds: next.seconds - point.seconds };
  }).filter(({ range }) => range.length > 0);
}
