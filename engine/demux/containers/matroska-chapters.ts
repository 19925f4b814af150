import { type BoundedFile, type Mark, textOf } from "./chapter-marks.ts";
import { bigEndian, elementHeader, MATROSKA_ID as ID } from "./matroska-elements.ts";

const LONGEST_HEADER_BYTES = 12;
const NANOSECONDS = 1e9;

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

/** The chapters of a Matroska or WebM file: the visible, outermost ones of its default edition. */
export async function* matroskaMarks(file: BoundedFile): AsyncGenerator<Mark> {
  const segment = await child(file, { start: 0, end: file.size }, ID.segment);
  const chapters = segment && await findChapters(file, segment);
  if (!chapters) return;
  let chosen: Element | undefined;
  for await (const edition of elementsIn(file, chapters)) {
    if (edition.id === ID.edition && (!chosen || await numberIn(file, edition, ID.editionIsDefault))) chosen = edition;
  }
  for await (const atom of chosen ? elementsIn(file, chosen) : []) {
    if (atom.id !== ID.atom || await numberIn(file, atom, ID.hidden)) continue;
    const display = await child(file, atom, ID.display);
    const text = display && await child(file, display, ID.text);
    const end = await numberIn(file, atom, ID.end);
    yield {
      title: text ? textOf(await file.bytes(text.start, text.end - text.start)) : "",
      startSeconds: (await numberIn(file, atom, ID.start) ?? NaN) / NANOSECONDS,
      endSeconds: end && end / NANOSECONDS,
    };
  }
}
