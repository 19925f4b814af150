// Breaks a subtitle's styled text into lines.
import type { Caption } from "../../core/subtitles/caption.ts";
import { type Direction, directionOf } from "../draw/direction.ts";
import type { Look } from "../draw/drawing.ts";
import { extentOf, shapeLine } from "../draw/shape.ts";
import { breakLines, breaksOf, drawable } from "../draw/text.ts";

type Run = Look & { text: string; ruby?: string };

/** A line of a subtitle. Lengths are pixels. */
export interface CaptionLine {
  readonly runs: readonly Run[];
  readonly width: number;
  readonly direction: Direction;
  /** Each ruby text, with the part of the line that it stands over. */
  readonly rubies: readonly (Run & { left: number; right: number })[];
}

function paragraphsOf({ spans, boxed }: Caption): Run[][] {
  const paragraphs: Run[][] = [[]];
  for (const { text, bold, italic, underline, ruby, color = "#ffffff" } of spans) {
    drawable(text).split("\n").forEach((text, index) => {
      if (index > 0) paragraphs.push([]);
      const face = italic ? "italic" : bold ? "bold" : boxed ? "mono" : "regular";
      paragraphs.at(-1)!.push({ text, face, underline, color, ruby: index === 0 ? ruby : undefined });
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

/** Where each run that has a ruby text starts and ends in the text of them all. */
function rubyRanges(runs: readonly Run[]): { run: Run; start: number; end: number }[] {
  let end = 0;
  return runs.map((run) => ({ run, start: end, end: end += run.text.length })).filter(({ run }) => run.ruby);
}

/** The lines of a subtitle that has `room` across, in letters of `size`. */
export function linesOf(caption: Caption, room: number, size: number, language: string | undefined): CaptionLine[] {
  return paragraphsOf(caption).flatMap((paragraph) => {
    const text = paragraph.map((run) => run.text).join("");
    if (!text.trim()) return [];
    const direction = directionOf(text);
    const line = ([start, end]: number[]): CaptionLine => {
      const runs = slice(paragraph, start, end);
      const shaped = shapeLine(runs, { direction, language });
      const rubies = rubyRanges(runs).map(({ run, start, end }) => {
        const { left = 0, right = 0 } = extentOf(shaped, start, end) ?? {};
        return { ...run, text: run.ruby!, underline: false, left: left * size, right: right * size };
      });
      return { runs, direction, rubies, width: shaped.widthEms * size };
    };
    const whole = rubyRanges(paragraph);
    const breaks = (): number[] =>
      breaksOf(text).filter((at) => !whole.some(({ start, end }) => at > start && at < end));
    return breakLines(text, (...ends) => line(ends).width <= room, breaks).map(line);
  });
}
