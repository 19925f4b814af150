import type { Rect } from "../../../renderers/display.ts";
import { type BarState, type Control, faceOf, timeText } from "../../core/view/bar-state.ts";
import { isMirrored, type Stage } from "../draw/stage.ts";
import { inColumns, inPixels } from "../draw/text.ts";

/** Where the bar's parts are. */
export interface BarLayout {
  readonly panel: Rect;
  /** In the order of the Tab key. A slider's rectangle is its track's length, and taller than it. */
  readonly controls: ReadonlyMap<Control, Rect>;
  readonly time: Rect;
  readonly name: Rect;
}

/** The size of the bar's text, in units. */
export const BAR_TEXT = 14;
const LEFT: readonly Control[] = ["play", "previous", "next"];
const RIGHT: readonly Control[] = ["mute", "volume", "speed", "tracks", "quality", "titles", "fullscreen"];
/** What goes first when there is too little room. */
const SPARED: readonly Control[] = ["volume", "speed", "previous", "next", "mute", "fullscreen", "quality", "tracks"];

/** Lays the bar out: the slider, and below it a row of buttons. */
export function layOutBar(state: BarState, stage: Stage): BarLayout {
  const { size, unit, cell } = stage;
  const units = (count: number): number => Math.round(count * unit);
  const [inset, sliderHeight, rowHeight] = cell ? [0, cell.height, cell.height] : [units(10), units(24), units(36)];
  const width = cell ? size.width : Math.min(size.width - 2 * units(12), units(780));
  const height = sliderHeight + rowHeight + (cell ? 0 : units(8));
  const panel = { x: (size.width - width) >> 1, y: size.height - height - (cell ? 0 : units(14)), width, height };
  const top = panel.y + (cell ? 0 : units(4));
  const widthOf = (control: Control): number =>
    cell
      ? (control === "volume" ? 8 : inColumns(faceOf(control, state).text) + 2) * cell.width
      : units(control === "volume" ? 72 : 38);
  const gap = cell?.width ?? units(10);
  const longest = timeText({
    ...state,
    seconds: Number.isFinite(state.duration) && state.liveFromSeconds === undefined ? state.duration : state.seconds,
  });
  const timeWidth = Math.ceil(cell ? inColumns(longest) * cell.width : inPixels(BAR_TEXT * unit)(longest) + 2);

  const shown = new Set(state.controls);
  const rightWidth = (): number =>
    RIGHT.filter((one) => shown.has(one)).reduce(
      (sum, one) => sum + widthOf(one) + (one === "volume" ? 2 * gap : 0),
      0,
    );
  const leftWidth = (): number => LEFT.filter((one) => shown.has(one)).reduce((sum, one) => sum + widthOf(one), 0);
  for (const control of SPARED) {
    if (leftWidth() + timeWidth + rightWidth() + 2 * (inset + gap) > width) shown.delete(control);
  }

  const controls = new Map<Control, Rect>();
  const row = { y: top + sliderHeight, height: rowHeight };
  const place = (order: readonly Control[], from: number): void => {
    for (const control of order.filter((one) => shown.has(one))) {
      const room = control === "volume" ? gap : 0;
      controls.set(control, { ...row, x: from + room, width: widthOf(control) });
      from += widthOf(control) + 2 * room;
    }
  };
  const end = panel.x + width - inset - rightWidth();
  place(LEFT, panel.x + inset);
  const track = { x: panel.x + inset + gap, y: top, width: width - 2 * (inset + gap), height: sliderHeight };
  if (shown.has("seek")) controls.set("seek", track);
  place(RIGHT, end);
  const time = { ...row, x: panel.x + inset + leftWidth() + gap, width: timeWidth };
  const nameX = time.x + timeWidth + 2 * gap;
  const name = { ...row, x: nameX, width: end - gap - nameX };
  if (!isMirrored(stage)) return { panel, controls, time, name };
  // Time runs to the right in every language, so the slider and the order of the first buttons stay.
  const mirrored = (rect: Rect): Rect => ({ ...rect, x: 2 * panel.x + width - rect.x - rect.width });
  const shift = width - 2 * inset - leftWidth();
  for (const [control, rect] of controls) {
    controls.set(control, LEFT.includes(control) ? { ...rect, x: rect.x + shift } : mirrored(rect));
  }
  return { panel, controls, time: mirrored(time), name: mirrored(name) };
}
