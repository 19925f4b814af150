import { readFully, type Source } from "../../source/source.ts";
import type { Work } from "../../sync/clock.ts";
import { tagAt, viewOf } from "./chapter-marks.ts";
import { elementHeader, MATROSKA_ID } from "./matroska-elements.ts";
import { boxHeader } from "./mp4-boxes.ts";

/** A range of bytes, without its end. */
export interface Range {
  start: number;
  end: number;
}

/** Describes the unit of a container that starts with these bytes. Nothing means that the walk cannot go on. */
type Step = (header: Uint8Array, leftBytes: number) => { structureBytes: number; bytes: number } | undefined;

const HEADER_BYTES = 16;
/** Boxes and elements that describe media and hold none. Padding is not among them: editors leave old media in it. */
const MP4_STRUCTURE = new Set(["ftyp", "styp", "moov", "moof", "mfra", "sidx", "ssix", "prft", "emsg", "meta", "uuid"]);
const MATROSKA_STRUCTURE = new Set<number>(
  (["seekHead", "info", "tracks", "cues", "chapters", "tags", "attachments"] as const).map((name) => MATROSKA_ID[name]),
);

const mp4Step: Step = (header, leftBytes) => {
  const box = boxHeader(header, leftBytes);
  return box && { structureBytes: MP4_STRUCTURE.has(box.type) ? box.bytes : box.headerBytes, bytes: box.bytes };
};

const matroskaStep: Step = (header) => {
  const element = elementHeader(header);
  if (!element) return undefined;
  const { id, headerBytes, contentBytes } = element;
  // What has no stated size is entered, and its children are walked over one by one.
  const bytes = headerBytes + (id === MATROSKA_ID.segment ? 0 : contentBytes ?? 0);
  return { structureBytes: MATROSKA_STRUCTURE.has(id) ? bytes : 0, bytes };
};

const aviStep: Step = (header) => {
  const tag = tagAt(header, 0, 4);
  if (header.length < 8 || !/^[\w ]{4}$/.test(tag)) return undefined;
  if (tag === "RIFF" || tag === "LIST") {
    return { structureBytes: tagAt(header, 8, 4) === "rec " ? 0 : 12, bytes: 12 };
  }
  const size = viewOf(header).getUint32(4, true);
  const bytes = 8 + size + size % 2;
  return { structureBytes: /^(idx1|indx|ix\d\d|\d\dix|I[A-Z]{3})$/.test(tag) ? bytes : 0, bytes };
};

const STEPS: Record<string, Step> = { mov: mp4Step, matroska: matroskaStep, avi: aviStep };

/** The headers and indexes of a container, wherever they lie among or after its media, in order. */
export async function structureOf(source: Source, container: string, work: Work): Promise<Range[]> {
  const ranges: Range[] = [];
  const size = source.size ?? 0;
  for (let offset = 0; offset < size && container in STEPS;) {
    const header = source.readSync?.(offset, HEADER_BYTES) ?? await readFully(source, offset, HEADER_BYTES, work);
    const step = STEPS[container](header, size - offset);
    if (!step) break;
    const end = Math.min(size, offset + step.structureBytes);
    if (ranges.at(-1)?.end === offset) ranges.at(-1)!.end = end;
    else if (end > offset) ranges.push({ start: offset, end });
    offset += step.bytes;
  }
  return ranges;
}
