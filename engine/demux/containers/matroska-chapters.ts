import { type BoundedFile, type Mark, MAX_CHAPTERS, textOf } from "./chapter-marks.ts";
import { bigEndian, elementHeader, MATROSKA_ID as ID } from "./matroska-elements.ts";

const LONGEST_HEADER_BYTES = 12;
const NANOSECONDS = 1e9;
const MOST_NESTING = 8;
const UUID_BYTES = 16;

/** An element's ID, and where its content lies. */
interface Element {
  id: number;
  start: number;
  end: number;
}

async function* elementsIn(file: BoundedFile, { start, end }: Omit<Element, "id">): AsyncGenerator<Element> {
  for (let offset = start; offset < end;) {
    const header = elementHeader(await file.bytes(offset, LONGEST_HEADER_BYTES));
    if (!header) return;
    const content = offset + header.headerBytes;
    offset = Math.min(end, content + (header.contentBytes ?? Infinity));
    yield { id: header.id, start: content, end: offset };
  }
}

async function child(file: BoundedFile, parent: Omit<Element, "id">, id: number): Promise<Element | undefined> {
  for await (const element of elementsIn(file, parent)) if (element.id === id) return element;
}

async function numberIn(file: BoundedFile, parent: Element, id: number): Promise<number | undefined> {
  const element = await child(file, parent, id);
  return element && bigEndian(await file.bytes(element.start, Math.min(8, element.end - element.start)));
}

/** Chapters stand before the first cluster, or a seek head points at them (or at a second seek head). */
async function findChapters(file: BoundedFile, segment: Element): Promise<Element | undefined> {
  const places = new Set([segment.start]);
  for (const start of places) {
    for await (const element of elementsIn(file, { start, end: segment.end })) {
      if (element.id === ID.chapters) return element;
      if (element.id === ID.seekHead) {
        for await (const seek of elementsIn(file, element)) {
          const id = await numberIn(file, seek, ID.seekId);
          if (id !== ID.chapters && id !== ID.seekHead) continue;
          places.add(segment.start + (await numberIn(file, seek, ID.seekPosition) ?? 0));
        }
      }
      if (element.id === ID.cluster || start !== segment.start) break;
    }
  }
}

/** A stretch of the file's timestamps. */
export interface Span {
  startSeconds: number;
  endSeconds: number;
}

/** The edition that plays: the first that is flagged default, or else the first. */
interface Edition extends Element {
  ordered: boolean;
  segment: Element;
}

async function defaultEdition(file: BoundedFile): Promise<Edition | undefined> {
  const segment = await child(file, { start: 0, end: file.size }, ID.segment);
  const chapters = segment && await findChapters(file, segment);
  if (!chapters) return undefined;
  let chosen: Element | undefined;
  for await (const edition of elementsIn(file, chapters)) {
    if (edition.id !== ID.edition) continue;
    const flagged = await numberIn(file, edition, ID.editionIsDefault);
    if (flagged || !chosen) chosen = edition;
    if (flagged) break;
  }
  return chosen &&
    { ...chosen, segment, ordered: file.reorderable && !!await numberIn(file, chosen, ID.editionIsOrdered) };
}

async function uuidIn(file: BoundedFile, parent: Element | undefined, id: number): Promise<string | undefined> {
  const element = parent && await child(file, parent, id);
  return element && (await file.bytes(element.start, UUID_BYTES)).join();
}

/** What an ordered chapter plays. One with no end plays its nested ones, and one that is in another file nothing. */
async function* spansOf(file: BoundedFile, edition: Edition, atom: Element, depth = 0): AsyncGenerator<Span> {
  if (atom.id !== ID.atom || await numberIn(file, atom, ID.enabled) === 0) return;
  const linked = await uuidIn(file, atom, ID.linkedSegment);
  if (linked && linked !== await uuidIn(file, await child(file, edition.segment, ID.info), ID.segmentUuid)) return;
  const [start = 0, end] = [await numberIn(file, atom, ID.start), await numberIn(file, atom, ID.end)];
  if (end !== undefined) {
    if (end > start) yield { startSeconds: start / NANOSECONDS, endSeconds: end / NANOSECONDS };
  } else if (depth < MOST_NESTING) {
    for await (const nested of elementsIn(file, atom)) yield* spansOf(file, edition, nested, depth + 1);
  }
}

/** What the default edition plays, in its order. Empty unless it is an ordered one. */
export async function orderedSpans(file: BoundedFile): Promise<Span[]> {
  const edition = file.reorderable ? await defaultEdition(file) : undefined;
  const spans: Span[] = [];
  for await (const atom of edition?.ordered ? elementsIn(file, edition) : []) {
    for await (const span of spansOf(file, edition!, atom)) if (spans.push(span) === MAX_CHAPTERS) return spans;
  }
  return spans;
}

/** The chapters of a Matroska or WebM file: the visible, outermost ones of its default edition, at the time they play. */
export async function* matroskaMarks(file: BoundedFile): AsyncGenerator<Mark> {
  const edition = await defaultEdition(file);
  if (!edition) return;
  const ordered = edition.ordered && (await orderedSpans(file)).length > 0;
  let playedSeconds = 0;
  for await (const atom of elementsIn(file, edition)) {
    const startSeconds = playedSeconds;
    for await (const span of ordered ? spansOf(file, edition, atom) : []) {
      playedSeconds += span.endSeconds - span.startSeconds;
    }
    if (atom.id !== ID.atom || await numberIn(file, atom, ID.hidden)) continue;
    const display = await child(file, atom, ID.display);
    const text = display && await child(file, display, ID.text);
    const title = text ? textOf(await file.bytes(text.start, text.end - text.start)) : "";
    if (!ordered) {
      const [start = NaN, end] = [await numberIn(file, atom, ID.start), await numberIn(file, atom, ID.end)];
      yield { title, startSeconds: start / NANOSECONDS, endSeconds: end && end / NANOSECONDS };
    } else if (playedSeconds > startSeconds) {
      yield { title, startSeconds, endSeconds: playedSeconds };
    }
  }
}
