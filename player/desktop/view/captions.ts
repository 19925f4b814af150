import type { Rect } from "../../../renderers/display.ts";
import { Drawing, type Piece, type TextStyle } from "../draw/drawing.ts";
import type { Stage } from "../draw/stage.ts";
import { inColumns, inPixels, wrap } from "../draw/text.ts";
import { type Caption, inGrownGrid, textOf } from "../../core/subtitles/caption.ts";
import { MAX_SHOWING } from "../../core/subtitles/tracks.ts";
import { type CaptionLine, linesOf } from "./caption-lines.ts";

const USUAL_LINE_HEIGHT = 0.058;
const MOST_LINE_HEIGHT = 0.25;
const USUAL_MARGINS = { left: 0.05, right: 0.05, vertical: 0.05 };
const LEAST_LINE_PIXELS = 15;
const EMS_A_LINE = 1.2;
const [RUBY_SHARE, LEAST_RUBY_SHARE] = [0.5, 0.33];
/** From Devanagari to Myanmar, and Khmer: they stack marks above and below their letters. */
const TALL_SCRIPTS = /[\u0900-\u109f\u1780-\u17ff]/;
const TALL_SHARE = 0.2;

function inCharacters(captions: readonly Caption[], { size, cell }: Stage, floor: number): Piece[] {
  const { width: across, height } = cell!;
  const lines = captions.flatMap((caption) => wrap(textOf(caption), size.width / across - 2, inColumns));
  const bottom = Math.floor(Math.min(floor, size.height - height) / height);
  return lines.map((line, index) => {
    const width = (inColumns(line) + 2) * across;
    const x = Math.floor((size.width - width) / 2 / across) * across;
    return { x, y: (bottom - lines.length + index) * height, width, height, fill: "#000000", text: ` ${line} ` };
  });
}

function drawLine(line: CaptionLine, step: number, style: TextStyle, boxed: boolean | undefined): Drawing {
  const { size } = style;
  const above = headroomOf(line, step);
  const bleed = Math.ceil(line.rubies.length > 0 ? size : boxed ? size / 4 : size / 2);
  const drawing = new Drawing({ width: line.width + 2 * bleed, height: above + step });
  if (boxed) drawing.box({ fill: "#000000" });
  drawing.text(line.runs, { x: bleed, y: above + step / 2 }, { ...style, direction: line.direction });
  for (const ruby of line.rubies) {
    // It may hang over its neighbours by a little, and beyond that it shrinks.
    const fitting = (ruby.right - ruby.left + RUBY_SHARE * size) / inPixels(1, ruby.face, style)(ruby.text);
    const small = Math.max(LEAST_RUBY_SHARE * size, Math.min(RUBY_SHARE * size, fitting));
    const outline = style.outline && { ...style.outline, width: Math.max(1, style.outline.width * 0.7) };
    const centre = { x: bleed + (ruby.left + ruby.right) / 2, y: above - small * 0.6 };
    drawing.text([ruby], centre, { ...style, size: small, anchor: "middle", outline });
  }
  return drawing;
}

/** The room that a line has above it, for ruby or for tall letters. */
function headroomOf({ rubies, runs }: CaptionLine, step: number): number {
  const isTall = runs.some(({ text }) => TALL_SCRIPTS.test(text));
  return Math.round(step * (rubies.length > 0 ? RUBY_SHARE : isTall ? TALL_SHARE : 0));
}

/** Subtitles of text on a picture. Those at the bottom stay above `floor`, and those in the same place stack. */
export function drawCaptions(
  captions: readonly Caption[],
  picture: Rect,
  stage: Stage,
  floor: number,
  { size: factor = 1, language }: { size?: number; language?: string } = {},
): Piece[] {
  captions = captions.filter(textOf).slice(0, MAX_SHOWING);
  if (stage.cell) return inCharacters(captions, stage, floor);
  // An upright picture has little width for its height.
  const scale = Math.min(picture.height, picture.width * 0.9);
  const taken = [0, 0, 0];
  return captions.flatMap((caption) => {
    const { align, boxed, margins = USUAL_MARGINS, outlineColor: color = "#000000" } = caption;
    const place = caption.place && (boxed ? inGrownGrid(caption.place, factor) : caption.place);
    const share = Math.min(MOST_LINE_HEIGHT, factor * (caption.lineHeight ?? USUAL_LINE_HEIGHT));
    const least = boxed ? 1 : LEAST_LINE_PIXELS * Math.min(1, factor);
    const step = Math.ceil(Math.max(least, share * (caption.lineHeight ? picture.height : scale)));
    const size = step / EMS_A_LINE;
    const [column, row] = [(align - 1) % 3, Math.floor((align - 1) / 3)];
    const room = picture.width * Math.max(0.3, 1 - margins.left - margins.right);
    const lines = linesOf(caption, boxed ? Infinity : room, size, language).slice(
      0,
      Math.ceil(stage.size.height / step),
    );
    const height = lines.reduce((sum, line) => sum + step + headroomOf(line, step), 0);
    const edge = picture.height * margins.vertical;
    const tops = [
      Math.min(floor, picture.y + picture.height - edge) - taken[0] - height,
      picture.y + (picture.height - height) / 2 + taken[1],
      picture.y + edge + taken[2],
    ];
    let top = place ? picture.y + place.y * picture.height - height * (2 - row) / 2 : tops[row];
    const anchor = picture.x + (place ? place.x * picture.width : margins.left * picture.width + room * column / 2);
    if (!place) taken[row] += height;
    const outline = boxed ? undefined : { color, width: Math.max(1, size / 14) };
    return lines.map((line) => {
      const drawing = drawLine(line, step, { size, color, outline, language }, boxed);
      const x = anchor + line.width * (1 - column) / 2 - drawing.width / 2;
      const inside = Math.max(0, Math.min(x, stage.size.width - drawing.width));
      return drawing.at({ x: boxed ? inside : x, y: (top += drawing.height) - drawing.height });
    });
  });
}
