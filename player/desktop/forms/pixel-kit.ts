import type { Size } from "../../../renderers/display.ts";
import { fittingScale, scaled } from "../../../renderers/geometry.ts";
import { mix } from "../../core/dialogs/theme.ts";
import { Drawing, type TextStyle } from "../draw/drawing.ts";
import type { Picture } from "../draw/picture.ts";
import { isMirrored, lineStart } from "../draw/stage.ts";
import { caretOffset, inPixels, shorten, wrap } from "../draw/text.ts";
import { aroundCaret, type Block, type Kit, type Room, type Subject } from "./block.ts";
import { isTicked, roleOf } from "../../../screens/form-fields.ts";
import { linkBlock, tileBlock } from "./pixel-art.ts";

const LINE_HEIGHT = 1.38;

function textBlock(text: string, style: TextStyle, room: Room, gap: number, indent = 0): Block {
  const measure = inPixels(style.size, style.face);
  const lines = wrap(text, room.width - indent, measure);
  const step = Math.round(style.size * LINE_HEIGHT);
  // A piece for each line, so that a change in one leaves the others as they are.
  const piece = (line: string): Drawing => {
    const drawing = new Drawing({ width: Math.min(room.width, measure(line) * 1.05) + 4, height: step });
    const { x, anchor } = lineStart(room, drawing, 1);
    return drawing.text(line, { x, y: step / 2 }, { ...style, anchor });
  };
  return {
    width: indent + Math.max(...lines.map(measure)),
    height: step * lines.length,
    gap: gap * room.unit,
    draw: ({ x, y }) => lines.map((line, index) => piece(line).at({ x: x + indent - 1, y: y + index * step })),
  };
}

function pictureBlock(picture: Picture, bounds: Size, radius: number, gap: number): Block {
  const size = scaled(picture, fittingScale(picture, bounds));
  return { ...size, gap, draw: (at) => [new Drawing(size).picture(picture, radius).at(at)] };
}

/** Two blocks, the second `offset` below the top of the first. */
function joined(first: Block, second: Block, offset: number): Block {
  return {
    width: Math.max(first.width, second.width),
    height: Math.max(first.height, offset + second.height),
    gap: first.gap,
    draw: (at) => [...first.draw(at), ...second.draw({ x: at.x, y: at.y + offset })],
  };
}

function paragraphBlock({ field, art }: Subject, room: Room): Block {
  const { unit, theme } = room;
  if (field.label !== undefined) {
    const size = 14.5 * unit;
    const column = Math.min(room.width / 2, Math.max(...room.labels.map(inPixels(size, "bold"))) + 22 * unit);
    const label = textBlock(field.label, { size, color: theme.link, face: "bold" }, { ...room, width: column }, 2);
    return joined(label, textBlock(field.text, { size, color: theme.text }, room, 0, column), 0);
  }
  const color = field.foreground === "red" ? theme.danger : field.foreground === "grey" ? theme.quiet : theme.text;
  const text = textBlock(field.text, { size: (field.foreground === "grey" ? 14 : 16) * unit, color }, room, 10);
  const picture = art?.kind === "picture" ? room.pictures.get(art.picture) : undefined;
  if (!picture) return text;
  const bounds = { width: Math.min(room.width, picture.width * unit), height: room.size.height * 0.45 };
  const image = pictureBlock(picture, bounds, 6 * unit, text.gap);
  return field.text.trim() ? joined(image, text, image.height + text.gap) : image;
}

function inputBlock(subject: Subject, room: Room): Block {
  const { field, focused, selected, problem } = subject;
  const { unit, theme, width } = room;
  const [size, inset, height] = [18 * unit, 13 * unit, Math.round(44 * unit)];
  const draw: Block["draw"] = (at) => {
    const measure = inPixels(size);
    const [before, after] = aroundCaret(subject, width - 2 * inset, measure);
    const stroke = problem ? theme.danger : focused ? theme.link : theme.line;
    const box = new Drawing({ width, height })
      .box({ fill: theme.raised, radius: 9 * unit, stroke, strokeWidth: (focused ? 2.2 : 1.2) * unit });
    const left = isMirrored(room) ? width - inset - measure(before + after) : inset;
    const line = { y: 10 * unit, height: height - 20 * unit };
    if (selected) box.box({ fill: `${theme.link}55` }, { ...line, x: left, width: measure(before + after) });
    else if (focused) {
      box.box({ fill: theme.text }, {
        ...line,
        x: Math.round(left + caretOffset(before, after, size)),
        width: 1.6 * unit,
      });
    }
    const typed = before.slice(0, Math.max(0, before.length - subject.composed.length));
    const runs = [typed, before.slice(typed.length), after]
      .map((text, index) => ({ text, color: theme.text, underline: index === 1 }));
    return [box.text(runs, { x: left, y: height / 2 }, { size, color: theme.text }).at(at)];
  };
  const box = { width, height, gap: 14 * unit, draw };
  if (!field.label) return box;
  const label = textBlock(field.label, { size: 15 * unit, color: theme.text }, room, 14);
  return joined(label, box, label.height + 5 * unit);
}

function choiceBlock({ field, focused, hovered }: Subject, room: Room): Block {
  const { unit, theme } = room;
  const label = textBlock(field.label ?? "", { size: 15 * unit, color: theme.text }, room, 11, 31 * unit);
  const [round, ticked, side] = [roleOf(field) === "radio", isTicked(field), Math.round(20 * unit)];
  const margin = Math.round(5 * unit);
  const centre = { x: margin + side / 2, y: margin + side / 2 };
  const draw: Block["draw"] = ({ x, y }) => {
    const radius = round ? side : 5 * unit;
    const mark = new Drawing({ width: side + 2 * margin, height: side + 2 * margin });
    const stroke = ticked ? undefined : hovered ? theme.text : theme.quiet;
    const fill = ticked ? theme.accent : theme.raised;
    mark.box({ fill, radius, stroke, strokeWidth: 1.5 * unit }, { x: margin, y: margin, width: side, height: side });
    if (ticked && round) mark.dot(centre, 4 * unit, { fill: theme.onAccent });
    else if (ticked) mark.icon("tick", centre, side, theme.onAccent);
    if (focused) mark.box({ stroke: theme.text, strokeWidth: 2 * unit, radius: radius + margin });
    return [mark.at({ x: x - margin, y: y - margin }), ...label.draw({ x, y })];
  };
  return { ...label, draw };
}

function buttonBlock({ field, focused, hovered, primary }: Subject, { unit, theme, width: most }: Room): Block {
  const [size, face] = [15 * unit, primary ? "bold" as const : "regular" as const];
  const text = shorten(field.text, most - 36 * unit, inPixels(size, face));
  const [width, height] = [Math.round(inPixels(size, face)(text) + 36 * unit), Math.round(40 * unit)];
  const margin = Math.round(4 * unit);
  const draw: Block["draw"] = ({ x, y }) => {
    const fill = primary ? mix(theme.accent, "#ffffff", hovered ? 0.2 : 0) : hovered ? theme.hover : theme.raised;
    const button = new Drawing({ width: width + 2 * margin, height: height + 2 * margin })
      .box({ fill, radius: 9 * unit }, { x: margin, y: margin, width, height });
    if (focused) button.box({ stroke: theme.text, strokeWidth: 2 * unit, radius: 9 * unit + margin });
    const color = primary ? theme.onAccent : theme.text;
    button.text(text, { x: button.width / 2, y: button.height / 2 }, { size, face, color, anchor: "middle" });
    return [button.at({ x: x - margin, y: y - margin })];
  };
  return { width, height, gap: 10 * unit, inline: "button", draw };
}

/** Draws forms in a window. */
export const PIXEL_KIT: Kit = {
  frame({ unit }, shape) {
    const padding = shape === "note" ? { x: 18 * unit, y: 12 * unit } : { x: 30 * unit, y: 26 * unit };
    return { width: (shape === "wide" ? 860 : 580) * unit, padding, margin: { x: 16 * unit, y: 16 * unit } };
  },
  card: (size, at, { unit, theme }) =>
    new Drawing(size).box({ fill: theme.background, radius: 14 * unit, stroke: theme.hover, strokeWidth: 1 }).at(at),
  logo: (picture, { unit, width }) =>
    pictureBlock(picture, { width: Math.min(width, 240 * unit), height: 36 * unit }, 0, 0),
  problem: (text, room) => textBlock(text, { size: 14 * room.unit, color: room.theme.danger }, room, 7),
  field(subject, room) {
    const { field, art } = subject;
    switch (roleOf(field)) {
      case "heading":
        return textBlock(field.text, { size: 23 * room.unit, color: room.theme.text, face: "bold" }, room, 12);
      case "text":
        return paragraphBlock(subject, room);
      case "input":
        return inputBlock(subject, room);
      case "checkbox":
      case "radio":
        return choiceBlock(subject, room);
      case "button":
        if (art?.kind === "tile") return tileBlock(subject, art, room);
        return art?.kind === "link" ? linkBlock(subject, art, room) : buttonBlock(subject, room);
    }
  },
};
