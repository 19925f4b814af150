import { fittingScale, scaled } from "../../../renderers/geometry.ts";
import { mix } from "../../core/dialogs/theme.ts";
import type { NowPlaying } from "../../core/view/now-playing.ts";
import { Drawing, type Piece } from "../draw/drawing.ts";
import type { Pictures } from "../draw/picture.ts";
import type { Stage } from "../draw/stage.ts";
import { inColumns, inPixels, shorten } from "../draw/text.ts";

/** The room that the bar and its hints take, in units. */
const BAR_ROOM = 96;

function inCharacters(lines: readonly string[], { size, cell }: Stage): Piece[] {
  const { width: across, height } = cell!;
  const [columns, top] = [Math.floor(size.width / across), Math.max(0, (size.height / height - lines.length - 2) >> 1)];
  return lines.map((line, row) => {
    const text = shorten(line, columns, inColumns);
    const count = Math.max(1, inColumns(text));
    return { x: ((columns - count) >> 1) * across, y: (top + row) * height, width: count * across, height, text };
  });
}

/** A title that is sound alone: its cover, with its name and artist below. */
export function drawCover({ title, details, cover }: NowPlaying, stage: Stage, pictures: Pictures): Piece[] {
  if (stage.cell) return inCharacters([title, ...details], stage);
  const { size, unit, theme } = stage;
  // They lie on the display's black, whatever the theme's background is.
  const styles = [
    { size: 24 * unit, color: "#ffffff", face: "bold" as const },
    ...details.map(() => ({ size: 17 * unit, color: "#b4b7bd", face: "regular" as const })),
  ];
  const [margin, room] = [20 * unit, size.height - BAR_ROOM * unit];
  const textHeight = styles.reduce((sum, style) => sum + 1.5 * style.size, margin);
  const side = Math.max(1, Math.min(room - textHeight - 2 * margin, size.width - 2 * margin, 420 * unit));
  const [picture, square] = [pictures.get(cover), { width: side, height: side }];
  const art = picture
    ? new Drawing(scaled(picture, fittingScale(picture, square))).picture(picture, 10 * unit)
    : new Drawing(square).box({ fill: mix(theme.raised, theme.accent, 0.12), radius: 10 * unit })
      .icon("note", { x: side / 2, y: side / 2 }, side / 2, theme.link);
  const top = (room - art.height - textHeight) / 2;
  let y = top + art.height + margin;
  const lines = [title, ...details].map((line, index) => {
    const [style, measure] = [styles[index], inPixels(styles[index].size, styles[index].face)];
    const text = shorten(line, size.width - 2 * margin, measure);
    const drawing = new Drawing({ width: measure(text) + style.size, height: 1.5 * style.size });
    drawing.text(text, { x: drawing.width / 2, y: drawing.height / 2 }, { ...style, anchor: "middle" });
    y += drawing.height;
    return drawing.at({ x: (size.width - drawing.width) / 2, y: y - drawing.height });
  });
  return [art.at({ x: (size.width - art.width) / 2, y: top }), ...lines];
}
