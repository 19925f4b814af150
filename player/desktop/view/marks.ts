import type { Hotspot } from "../../../protocol/sections/hotspots.ts";
import type { Rect } from "../../../renderers/display.ts";
import { grown } from "../../../renderers/geometry.ts";
import { mix } from "../../core/dialogs/theme.ts";
import { Drawing, type Piece } from "../draw/drawing.ts";
import type { Stage } from "../draw/stage.ts";
import { inColumns, inPixels, shorten } from "../draw/text.ts";
import { MAX_MARKS, type PlacedHotspot } from "../../core/hotspots/regions.ts";

/** The hot-spots that the keyboard and the pointer are on. */
export interface Attention {
  focus?: Hotspot;
  hover?: Hotspot;
}

function inCharacters(rect: Rect, label: string, focused: boolean, { cell, theme, size }: Stage): Piece {
  const { width: across, height } = cell!;
  const name = shorten(label, size.width / across - 4, inColumns);
  const text = focused ? `> ${name} <` : `[ ${name} ]`;
  const width = inColumns(text) * across;
  const x = Math.max(0, Math.round((rect.x + (rect.width - width) / 2) / across) * across);
  const y = Math.floor((rect.y + rect.height / 2) / height) * height;
  return { x, y, width, height, text, fill: mix(theme.background, theme.accent, focused ? 0.5 : 0.2) };
}

function inPixelsOf(rect: Rect, label: string, focused: boolean, hovered: boolean, { unit, theme }: Stage): Piece {
  const fitting = rect.width / (inPixels(1, "bold")(label) + 1.1);
  const size = Math.max(11 * unit, Math.min(20 * unit, rect.height * 0.42, fitting));
  const text = shorten(label, rect.width - size, inPixels(size, "bold"));
  // A low region is a button; a tall one frames something in the picture, which has to stay in sight.
  const isButton = label !== "" && rect.height < 80 * unit && rect.width > 1.5 * rect.height;
  const [lit, margin, radius] = [focused || hovered, Math.round(5 * unit), 10 * unit];
  const inner = { x: margin, y: margin, width: Math.round(rect.width), height: Math.round(rect.height) };
  const mark = new Drawing({ width: inner.width + 2 * margin, height: inner.height + 2 * margin });
  const fill = isButton ? (lit ? theme.accent : `${theme.background}d0`) : `${theme.accent}${lit ? "50" : "20"}`;
  mark.box({ fill, radius, stroke: theme.accent, strokeWidth: 2 * unit }, inner);
  // The accent may be lost against the picture; a line of the opposite shade is not.
  mark.box({ stroke: `${theme.onAccent}b0`, strokeWidth: unit, radius: radius + unit }, grown(inner, unit));
  if (focused) mark.box({ stroke: "#ffffff", strokeWidth: 2.5 * unit, radius: radius + margin });
  const middle = { x: mark.width / 2, y: isButton ? mark.height / 2 : margin + inner.height - 1.2 * size };
  const outline = isButton ? undefined : { color: "#000000", width: size / 9 };
  const color = !isButton ? "#ffffff" : lit ? theme.onAccent : theme.text;
  if (label) mark.text(text, middle, { size, color, face: "bold", anchor: "middle", outline });
  return mark.at({ x: rect.x - margin, y: rect.y - margin });
}

/** Hot-spots on a picture. An invisible one shows only while it has the keyboard's focus. */
export function drawMarks(placed: readonly PlacedHotspot[], picture: Rect, stage: Stage, on: Attention): Piece[] {
  return placed.filter(({ hotspot }) => !hotspot.invisible || hotspot === on.focus).slice(-MAX_MARKS)
    .map(({ hotspot, region }) => {
      const rect = {
        x: picture.x + region.x * picture.width,
        y: picture.y + region.y * picture.height,
        width: Math.round(region.width * picture.width),
        height: Math.round(region.height * picture.height),
      };
      const label = hotspot.label && stage.words.own(hotspot.label);
      if (stage.cell) return inCharacters(rect, label ?? hotspot.id, hotspot === on.focus, stage);
      return inPixelsOf(rect, label ?? "", hotspot === on.focus, hotspot === on.hover, stage);
    });
}
