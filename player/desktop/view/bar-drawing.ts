import type { Rect } from "../../../renderers/display.ts";
import { mix } from "../../core/dialogs/theme.ts";
import {
  type BarState,
  type Control,
  faceOf,
  nameText,
  placeText,
  shareOf,
  timeText,
} from "../../core/view/bar-state.ts";
import { Drawing, type Piece } from "../draw/drawing.ts";
import type { Picture } from "../draw/picture.ts";
import { isMirrored, type Stage } from "../draw/stage.ts";
import { inColumns, inPixels, shorten } from "../draw/text.ts";
import { BAR_TEXT, type BarLayout } from "./bar-layout.ts";

/** What the viewer is pointing at. */
export interface BarAttention {
  readonly focus?: Control;
  readonly hover?: Control;
  /** The position under the pointer, on the slider. */
  readonly hoverSeconds?: number;
  /** The picture there. */
  readonly preview?: Picture;
}

function inCharacters(state: BarState, layout: BarLayout, { cell, theme }: Stage, on: BarAttention): Piece[] {
  const columns = (rect: Rect): number => Math.max(0, Math.floor(rect.width / cell!.width));
  const slider = (control: Control, count: number): string => {
    const column = (seconds: number): number => Math.floor(seconds / state.duration * count);
    const knob = Math.min(count - 1, Math.floor(shareOf(control, state) * count));
    const marks = new Set(control === "seek" ? state.chapters.map(({ startSeconds }) => column(startSeconds)) : []);
    const free = control === "seek" ? column(state.freeSeconds ?? Infinity) : count;
    const character = (at: number): string => at > 0 && marks.has(at) ? "┼" : at < knob ? "━" : at > free ? "·" : "─";
    return Array.from({ length: count }, (_, at) => at === knob ? "●" : character(at)).join("");
  };
  const controls = [...layout.controls].map(([control, rect]) => ({
    ...rect,
    text: control === "seek" || control === "volume"
      ? slider(control, columns(rect))
      : ` ${faceOf(control, state).text} `,
    fill: control === on.focus ? mix(theme.background, theme.accent, 0.4) : undefined,
  }));
  return [
    { ...layout.panel, fill: theme.background },
    ...controls,
    { ...layout.time, text: timeText(state) },
    { ...layout.name, text: shorten(nameText(state), columns(layout.name), inColumns) },
  ].filter(({ width }) => width > 1);
}

/** The parts that move are pieces of their own, so that playing draws next to nothing anew. */
function slider(control: Control, rect: Rect, state: BarState, { unit, theme }: Stage, on: BarAttention): Piece[] {
  const thickness = Math.round((control === "seek" ? 5 : 4) * unit);
  const at = { x: rect.x, y: rect.y + ((rect.height - thickness) >> 1) };
  const xOf = (seconds: number): number => Math.round(Math.min(1, seconds / state.duration) * rect.width);
  const locked = control === "seek" && state.freeSeconds !== undefined;
  const track = new Drawing({ width: rect.width, height: thickness })
    .box({ fill: locked ? theme.hover : theme.line, radius: thickness });
  if (locked) track.box({ fill: theme.quiet, radius: thickness }, { width: xOf(state.freeSeconds!) });
  const reached = Math.round(shareOf(control, state) * rect.width);
  const color = control === "seek" ? theme.link : theme.text;
  const cap = thickness >> 1;
  const pieces: Piece[] = [
    track.box({ fill: color, radius: thickness }, { width: thickness }).at(at),
    { x: at.x + cap, y: at.y, width: Math.max(0, reached - cap), height: thickness, fill: color },
  ];
  if (control === "seek" && state.chapters.length > 0) {
    const marks = new Drawing(track);
    const places = new Set(state.chapters.map(({ startSeconds }) => xOf(startSeconds)).filter((x) => x > 0));
    for (const x of places) {
      marks.box({ fill: theme.background }, { x: x - Math.round(unit), width: Math.round(3 * unit) });
    }
    pieces.push(marks.at(at));
  }
  const side = 2 * Math.round(11 * unit);
  const centre = { x: side / 2, y: side / 2 };
  const badge = (x: number, drawing: Drawing): Piece =>
    drawing.at({ x: rect.x + x - side / 2, y: at.y + (thickness - side) / 2 });
  if (locked) {
    const lock = new Drawing({ width: side, height: side }).dot(centre, 9 * unit, { fill: theme.background });
    pieces.push(badge(xOf(state.freeSeconds!), lock.icon("lock", centre, 15 * unit, theme.text)));
  }
  const knob = new Drawing({ width: side, height: side }).dot(centre, (on.hover === control ? 8 : 6.5) * unit, {
    fill: color,
  });
  if (on.focus === control) knob.dot(centre, side / 2, { stroke: theme.text, strokeWidth: 2 * unit });
  return [...pieces, badge(reached, knob)];
}

function button(control: Control, rect: Rect, state: BarState, { unit, theme }: Stage, on: BarAttention): Piece {
  const drawing = new Drawing(rect);
  const [fill, stroke] = [
    on.hover === control ? theme.hover : undefined,
    on.focus === control ? theme.text : undefined,
  ];
  if (fill || stroke) drawing.box({ fill, stroke, strokeWidth: 2 * unit, radius: 8 * unit });
  const color = control === "tracks" && state.subtitled ? theme.link : theme.text;
  const centre = { x: rect.width / 2, y: rect.height / 2 };
  return drawing.icon(faceOf(control, state).icon, centre, (control === "play" ? 27 : 23) * unit, color).at(rect);
}

function hint(state: BarState, layout: BarLayout, { unit, theme, size }: Stage, on: BarAttention): Piece[] {
  const control = on.hover ?? on.focus;
  const rect = control && layout.controls.get(control);
  if (!rect) return [];
  const seconds = on.hoverSeconds ?? state.seconds;
  const words = control === "seek" ? placeText(state, seconds) : faceOf(control, state).hint;
  const measure = inPixels(13 * unit);
  const text = shorten(words, size.width - 24 * unit, measure);
  const tip = new Drawing({ width: measure(text) + 20 * unit, height: 26 * unit });
  tip.box({ fill: theme.background, radius: 7 * unit, stroke: theme.hover })
    .text(text, { x: tip.width / 2, y: tip.height / 2 }, { size: 13 * unit, color: theme.text, anchor: "middle" });
  const middle = rect.x + rect.width * (control === "seek" ? seconds / state.duration : 0.5);
  const over = (drawing: Drawing, floor: number): Piece =>
    drawing.at({
      x: Math.max(0, Math.min(middle - drawing.width / 2, size.width - drawing.width)),
      y: floor - drawing.height - 6 * unit,
    });
  const label = over(tip, layout.panel.y);
  if (!on.preview) return [label];
  const frame = { stroke: theme.text, strokeWidth: 1.5 * unit, radius: 7 * unit };
  return [label, over(new Drawing(on.preview).picture(on.preview, frame.radius).box(frame), label.y)];
}

/** Two round ends and a plain middle, which is opaque and so is copied onto each frame, not blended. */
function panel({ x, y, width, height }: Rect, { unit, theme }: Stage): Piece[] {
  [x, y, width, height] = [Math.round(x), Math.round(y), Math.ceil(width), Math.ceil(height)];
  const [side, fill] = [Math.min(Math.ceil(14 * unit), width >> 1), theme.background];
  const end = (offset: number): Piece =>
    new Drawing({ width: side, height }).box({ fill, radius: 14 * unit }, { x: -offset, width }).at({
      x: x + offset,
      y,
    });
  return [end(0), { x: x + side, y, width: width - 2 * side, height, fill }, end(width - side)];
}

/** The bar as pieces. */
export function drawBar(state: BarState, layout: BarLayout, stage: Stage, on: BarAttention): Piece[] {
  if (stage.cell) return inCharacters(state, layout, stage, on);
  const { unit, theme } = stage;
  const size = BAR_TEXT * unit;
  const label = (text: string, rect: Rect, color: string): Piece =>
    new Drawing({ width: inPixels(size)(text) + 2, height: 1.5 * size }).text(text, { x: 0, y: 0.75 * size }, {
      size,
      color,
    })
      .at({ x: rect.x, y: rect.y + rect.height / 2 - 0.75 * size });
  const time = timeText(state);
  const name = layout.name.width > 4 * size ? shorten(nameText(state), layout.name.width, inPixels(size)) : "";
  const nameIndent = isMirrored(stage) ? layout.name.width - inPixels(size)(name) : 0;
  return [
    ...panel(layout.panel, stage),
    ...[...layout.controls].flatMap(([control, rect]) =>
      control === "seek" || control === "volume"
        ? slider(control, rect, state, stage, on)
        : button(control, rect, state, stage, on)
    ),
    // Character by character, so that the running time is made of ten digits that are drawn once.
    ...[...time].map((character, at) =>
      label(character, { ...layout.time, x: layout.time.x + inPixels(size)(time.slice(0, at)) }, theme.text)
    ),
    label(name, { ...layout.name, x: layout.name.x + nameIndent }, theme.quiet),
    ...hint(state, layout, stage, on),
  ];
}
