// Breaks a subtitle's styled text into lines.
import type { Span } from "../../core/subtitles/caption.ts";
import { type Direction, directionOf } from "../draw/direction.ts";
import type { Look } from "../draw/drawing.ts";
import { shapeLine } from "../draw/shape.ts";
import { breakLines, drawable } from "../draw/text.ts";

type Run = Look & { text: string };

/** A line of a subtitle. Lengths are pixels. */
export interface CaptionLine {
  readonly runs: readonly Run[];
  readonly width: number;
  readonly direction: Direction;
}

function paragraphsOf(spans: readonly Span[]): Run[][] {
  const paragraphs: Run[][] = [[]];
  for (const { text, bold, italic, underline, color = "#ffffff" } of spans) {
    drawable(text).split("\n").forEach((text, index) => {
      if (index > 0) paragraphs.push([]);
      paragraphs.at(-1)!.push({ text, face: italic ? "italic" : bold ? "bold" : "regular", underline, color });
    });
  }
  return paragraphs;
}

function slice(runs: readonly Run[], start: number, end: number): Run[] {
  let at = 0;
  return runs.map((run) => {
    const text = run.text.slice(Math.max(0, start - at), Math.max(0, end - at));
    at += run.text.length;
    return { ...run, text };
  }).filter(({ text }) => text);
}

/** The lines of a subtitle that has `room` across, in letters of `size`. */
export function linesOf(spans: readonly Span[], room: number, size: number): CaptionLine[] {
  return paragraphsOf(spans).flatMap((paragraph) => {
    const text = paragraph.map((run) => run.text).join("");
    if (!text.trim()) return [];
    const direction = directionOf(text);
    const line = (start: number, end: number): CaptionLine => {
      const runs = slice(paragraph, start, end);
      return { runs, direction, width: shapeLine(runs, { direction }).widthEms * size };
    };
    return breakLines(text, (start, end) => line(start, end).width <= room).map(([start, end]) => line(start, end));
  });
}
