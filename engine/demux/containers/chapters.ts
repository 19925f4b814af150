import type { Source } from "../../source/source.ts";
import type { Work } from "../../sync/clock.ts";
import { BoundedFile, type Mark, type MarkReader, MAX_CHAPTERS, tagAt } from "./chapter-marks.ts";
import { id3Marks } from "./id3-chapters.ts";
import { matroskaMarks } from "./matroska-chapters.ts";
import { mp4Marks } from "./mp4-chapters.ts";
import { flacMarks, oggMarks } from "./vorbis-chapters.ts";

/** A named part of a title. */
export interface Chapter {
  /** Its name, which may be empty. */
  title: string;
  /** Where it starts. */
  startSeconds: number;
  /** Where it ends. */
  endSeconds: number;
}

const READERS: readonly (readonly [RegExp, MarkReader])[] = [
  [/^.{4}(ftyp|moov|mdat|free|skip|wide)/s, mp4Marks],
  [/^.E\xdf\xa3/s, matroskaMarks],
  [/^ID3/, id3Marks],
  [/^fLaC/, flacMarks],
  [/^OggS/, oggMarks],
];

/** The chapters of an open source, in order. Of damaged data it gives what could be read; of a stream, none. */
export async function readChapters(source: Source, work: Work, durationSeconds: number): Promise<Chapter[]> {
  if (source.seekable === false) return [];
  const file = new BoundedFile(source, work);
  const marks: Mark[] = [];
  try {
    const start = tagAt(await file.bytes(0, 8), 0, 8);
    for await (const mark of READERS.find(([signature]) => signature.test(start))?.[1](file) ?? []) {
      if (Number.isFinite(mark.startSeconds) && mark.startSeconds >= 0 && marks.push(mark) === MAX_CHAPTERS) break;
    }
  } catch {
    // Chapters are an extra. A source that really fails will fail the demuxer too.
    work.signal.throwIfAborted();
  }
  marks.sort((a, b) => a.startSeconds - b.startSeconds);
  return marks.map(({ title, startSeconds, endSeconds = NaN }, index) => {
    const ends = [endSeconds, marks[index + 1]?.startSeconds, durationSeconds];
    return {
      title,
      startSeconds,
      endSeconds: ends.find((end) => end > startSeconds && end < Infinity) ?? startSeconds,
    };
  });
}
