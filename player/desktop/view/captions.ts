import type { Rect } from "../../../renderers/display.ts";
import { Drawing, type Piece } from "../draw/drawing.ts";
import type { Stage } from "../draw/stage.ts";
import { inColumns, wrap } from "../draw/text.ts";
import { type Caption, textOf } from "../../core/subtitles/caption.ts";
import { linesOf } from "./caption-lines.ts";

const USUAL_LINE_HEIGHT = 0.058;
const MOST_LINE_HEIGHT = 0.25;
const USUAL_MARGINS = { left: 0.05, right: 0.05, vertical: 0.05 };
const LEAST_LINE_PIXELS = 15;
const EMS_A_LINE = 1.2;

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

/** Subtitles on a picture. Those at the bottom stay above `floor`, and those in the same place stack. */
export function drawCaptions(captions: readonly Caption[], picture: Rect, stage: Stage, floor: number): Piece[] {
  if (stage.cell) return inCharacters(captions, stage, floor);
  // An upright picture has little width for its height.
  const scale = Math.min(picture.height, picture.width * 0.9);
  const taken = [0, 0, 0];
  return captions.flatMap((caption) => {
    const { align, place, margins = USUAL_MARGINS, outlineColor: color = "#000000" } = caption;
    const share = Math.min(MOST_LINE_HEIGHT, caption.lineHeight ?? USUAL_LINE_HEIGHT);
    const step = Math.round(Math.max(LEAST_LINE_PIXELS, share * (caption.lineHeight ? picture.height : scale)));
    const size = step / EMS_A_LINE;
    const [column, row] = [(align - 1) % 3, Math.floor((align - 1) / 3)];
    const room = picture.width * Math.max(0.3, 1 - margins.left - margins.right);
    const lines = linesOf(caption.spans, room, size).slice(0, Math.ceil(stage.size.height / step));
    const height = lines.length * step;
    const edge = picture.height * margins.vertical;
    const tops = [
      Math.min(floor, picture.y + picture.height - edge) - taken[0] - height,
      picture.y + (picture.height - height) / 2 + taken[1],
      picture.y + edge + taken[2],
    ];
    const top = place ? picture.y + place.y * picture.height - height * (2 - row) / 2 : tops[row];
    const anchor = picture.x + (place ? place.x * picture.width : margins.left * picture.width + room * column / 2);
    if (!place) taken[row] += height;
    const outline = { color, width: Math.max(1, size / 14) };
    const bleed = Math.ceil(size / 4);
    return lines.map(({ runs, width, direction }, index) => {
      const line = new Drawing({ width: width * 1.03 + 2 * bleed, height: step + 2 * outline.width });
      line.text(runs, { x: line.width / 2, y: line.height / 2 }, { size, color, anchor: "middle", outline, direction });
      return line.at({ x: anchor + width * (1 - column) / 2 - line.width / 2, y: top + index * step - outline.width });
    });
  });
}
