import { LineBreaker } from "linebreak";
import { toCells } from "../../../screens/record/cells.ts";
import type { Face } from "./fonts.ts";
import { caretEms, type LineOptions, shapeLine, usualDirectionOf } from "./shape.ts";

/** The width of a text, in whatever unit. */
export type Measure = (text: string) => number;

/** Scripts whose words are found in a dictionary, as they have no spaces between them. */
const UNSPACED = /[\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]+/gu;
const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\u3000-\u303f\uff01-\uff60]/u;
const DIRECTION_MARKS = /[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]/g;
let wordSegmenter: Intl.Segmenter | undefined;

/** A text with nothing in it but what can be drawn, and line breaks. Overrides of direction could disguise a link. */
export function drawable(text: string): string {
  return text.toWellFormed().normalize().replace(/\r\n?|[\u2028\u2029]/g, "\n").replaceAll("\t", " ")
    .replace(/[^\P{Cc}\n]|[\ufffe\uffff\ufe0f\u202d\u202e]/gu, "");
}

/** The same for one line. */
export function drawableLine(text: string): string {
  return drawable(text).replaceAll("\n", " ");
}

/** Measures in pixels. */
export function inPixels(size: number, face: Face = "regular", options?: LineOptions): Measure {
  return (text) => shapeLine([{ text: drawableLine(text), face }], options).widthEms * size;
}

/** Where the caret between two parts of a line stands, in pixels from the line's left end. */
export function caretOffset(before: string, after: string, size: number, options?: LineOptions): number {
  const line = shapeLine([{ text: drawableLine(before + after), face: "regular" }], options);
  return caretEms(line, drawableLine(before).length) * size;
}

/** Measures in a terminal's columns. */
export const inColumns: Measure = (text) =>
  toCells(text.replace(DIRECTION_MARKS, "")).reduce((sum, cell) => sum + (WIDE.test(cell) ? 2 : 1), 0);

/** A terminal orders a line by itself, and may show a mark of direction as a character. */
function cleanFor(measure: Measure, text: string): string {
  return measure === inColumns ? drawable(text).replace(DIRECTION_MARKS, "") : drawable(text);
}

/** The places after which a paragraph may break (UAX #14), in order. The last is its end. */
export function breaksOf(paragraph: string): number[] {
  const places = Array.from(new LineBreaker(paragraph), ({ position }) => position);
  for (const { 0: run, index: start } of paragraph.matchAll(UNSPACED)) {
    wordSegmenter ??= new Intl.Segmenter("th", { granularity: "word" });
    for (const { index } of wordSegmenter.segment(run)) if (index > 0) places.push(start + index);
  }
  return [...new Set(places)].sort((a, b) => a - b);
}

/** The last of some rising places that `fits`, or else the first. It measures little more than a line. */
function lastFitting(places: readonly number[], fits: (end: number) => boolean): number {
  let [low, high] = [0, 8];
  while (high < places.length && fits(places[high])) [low, high] = [high, 2 * high];
  for (high = Math.min(high, places.length); high - low > 1;) {
    const middle = (low + high) >> 1;
    if (fits(places[middle])) low = middle;
    else high = middle;
  }
  return places[low];
}

/** The ends of the characters from `start` up to `end`. */
function cellEnds(text: string, start: number, end: number): number[] {
  return toCells(text.slice(start, end)).map((cell) => start += cell.length);
}

/** More characters than this fit no line, and are not measured. */
const MOST_LINE_CHARACTERS = 1000;

/**
 * Breaks a paragraph into lines, each from a start up to an end, with no space at its end. `fits` is asked about whole
 * lines, as shaped letters have no width of their own. A word that is too long for one is cut.
 */
export function breakLines(
  paragraph: string,
  fits: (start: number, end: number) => boolean,
  breaks: () => number[] = () => breaksOf(paragraph),
): [number, number][] {
  const trimmed = (start: number, end: number): number => start + paragraph.slice(start, end).trimEnd().length;
  const fitsFrom = (start: number, end: number): boolean =>
    end - start <= MOST_LINE_CHARACTERS && fits(start, trimmed(start, end));
  if (!paragraph || fitsFrom(0, paragraph.length)) return [[0, trimmed(0, paragraph.length)]];
  const places = breaks();
  const lines: [number, number][] = [];
  for (let start = 0, end; start < paragraph.length; start = end) {
    const fitting = (end: number): boolean => fitsFrom(start, end);
    end = lastFitting(places.filter((place) => place > start), fitting);
    if (!fitting(end)) {
      end = lastFitting(cellEnds(paragraph, start, Math.min(end, start + MOST_LINE_CHARACTERS)), fitting);
    }
    while (paragraph[end] === " ") end++;
    lines.push([start, trimmed(start, end)]);
  }
  return lines;
}

/** Breaks a text into lines. One that would run the other way than its paragraph starts with a mark of direction. */
export function wrap(text: string, width: number, measure: Measure): string[] {
  return cleanFor(measure, text).split("\n").flatMap((paragraph) => {
    const direction = usualDirectionOf(paragraph);
    const mark = measure === inColumns ? "" : direction === "rtl" ? "\u200f" : "\u200e";
    return breakLines(paragraph, (start, end) => measure(paragraph.slice(start, end)) <= width)
      .map(([start, end]) => paragraph.slice(start, end))
      .map((line) => usualDirectionOf(line) === direction ? line : mark + line);
  });
}

/** One line, with an ellipsis for what does not fit. */
export function shorten(text: string, width: number, measure: Measure): string {
  const line = cleanFor(measure, text).replaceAll("\n", " ");
  if (!line || (line.length <= MOST_LINE_CHARACTERS && measure(line) <= width)) return line;
  const cut = (end: number): string => `${line.slice(0, end).trimEnd()}…`;
  return cut(lastFitting(cellEnds(line, 0, MOST_LINE_CHARACTERS), (end) => measure(cut(end)) <= width));
}
