// Where a window goes when its frame is dragged.

/** A rectangle on the screen, in the order of Windows' `RECT`. */
export type Edges = readonly [left: number, top: number, right: number, bottom: number];
/** A place on the screen. */
export type Spot = readonly [x: number, y: number];

/** Windows' hit-test code for the title bar. */
export const HIT_CAPTION = 2;

/** The edges that follow the mouse, by the hit-test code of the part of the frame that is held. */
export const DRAGGED_EDGES: Readonly<Record<number, string>> = {
  [HIT_CAPTION]: "LTRB",
  10: "L",
  11: "R",
  12: "T",
  13: "LT",
  14: "RT",
  15: "B",
  16: "LB",
  17: "RB",
};

/** A window after one part of its frame has been dragged by `[dx, dy]`. It gets no smaller than `[width, height]`. */
export function dragged([left, top, right, bottom]: Edges, hit: number, [dx, dy]: Spot, [width, height]: Spot): Edges {
  if (hit === HIT_CAPTION) return [left + dx, top + dy, right + dx, bottom + dy];
  const moves = (edge: string): boolean => DRAGGED_EDGES[hit].includes(edge);
  return [
    moves("L") ? Math.min(left + dx, right - width) : left,
    moves("T") ? Math.min(top + dy, bottom - height) : top,
    moves("R") ? Math.max(right + dx, left + width) : right,
    moves("B") ? Math.max(bottom + dy, top + height) : bottom,
  ];
}

/** Where a window that was maximised goes, so that the mouse at `x` holds the same share of its title bar. */
export function restoredUnder([left, top, right]: Edges, restored: Edges, x: number): Edges {
  const [width, height] = [restored[2] - restored[0], restored[3] - restored[1]];
  const start = Math.round(x - (x - left) / (right - left) * width);
  return [start, top, start + width, top + height];
}

/** What dropping a window with the mouse at an edge of the work area does. Undefined away from the edges. */
export function snapped([x, y]: Spot, [left, top, right, bottom]: Edges): Edges | "maximised" | undefined {
  const middle = Math.round((left + right) / 2);
  if (x <= left) return [left, top, middle, bottom];
  if (x >= right - 1) return [middle, top, right, bottom];
  return y <= top ? "maximised" : undefined;
}
