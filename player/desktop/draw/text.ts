import { toCells } from "../../../screens/record/cells.ts";
import { type Face, glyphOf } from "./fonts.ts";

/** The width of a text, in whatever unit. */
export type Measure = (text: string) => number;

/** Scripts that are written without spaces may break anywhere, but not before their punctuation. */
const BREAK = /(?<= )(?! )|(?<=[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}、。，！？])(?![ 、。，！？」』）ー])/u;
const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\u3000-\u303f\uff01-\uff60]/u;

/** A text with nothing in it but what can be drawn, and line breaks. */
export function drawable(text: string): string {
  return text.toWellFormed().normalize().replace(/\r\n?|[\u2028\u2029]/g, "\n").replaceAll("\t", " ")
    .replace(/[^\P{Cc}\n]|[\ufffe\uffff\ufe0f\u202a-\u202e\u2066-\u2069]/gu, "");
}

/** Measures in pixels. */
export function inPixels(size: number, face: Face = "regular"): Measure {
  return (text) => {
    let ems = 0;
    for (const character of text) ems += glyphOf(face, character).advance;
    return ems * size;
  };
}

/** Measures in a terminal's columns. */
export const inColumns: Measure = (text) => toCells(text).reduce((sum, cell) => sum + (WIDE.test(cell) ? 2 : 1), 0);

/** Splits a line into the smallest parts that it may break between. Spaces stay with the word before. */
export function wordsOf(line: string): string[] {
  return line.split(BREAK);
}

/** The longest start of a text that fits, and one character at least. */
function fitting(text: string, width: number, measure: Measure): string {
  let [start, used] = ["", 0];
  for (const cell of toCells(text)) {
    if ((used += measure(cell)) > width && start) break;
    start += cell;
  }
  return start;
}

/** Breaks a text into lines. A word that is too long for one is cut. */
export function wrap(text: string, width: number, measure: Measure): string[] {
  return drawable(text).split("\n").flatMap((paragraph) => {
    const lines = [""];
    for (let word of wordsOf(paragraph)) {
      if (lines.at(-1) && measure(lines.at(-1) + word.trimEnd()) > width) lines.push("");
      for (let start; (start = fitting(word, width, measure)).length < word.trimEnd().length;) {
        lines.splice(-1, 1, start, "");
        word = word.slice(start.length);
      }
      lines[lines.length - 1] += word;
    }
    return lines.map((line) => line.trimEnd());
  });
}

/** One line, with an ellipsis for what does not fit. */
export function shorten(text: string, width: number, measure: Measure): string {
  const line = drawable(text).replaceAll("\n", " ");
  return measure(line) <= width ? line : `${fitting(line, width - measure("…"), measure).trimEnd()}…`;
}
