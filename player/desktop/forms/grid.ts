// A host's screen is a record too, but its fields mean something by their places, so it is drawn cell by cell.
import type { Point, Size } from "../../../renderers/display.ts";
import type { Color } from "../../../screens/record/attributes.ts";
import { baseColor } from "../../../screens/record/base-color.ts";
import type { FieldRecord } from "../../../screens/record/field.ts";
import type { Place, ScreenRecord } from "../../../screens/record/screen.ts";
import { Drawing, type Piece } from "../draw/drawing.ts";
import { inPixels } from "../draw/text.ts";

const PAPER = "#000000";
const PALETTE: Record<Exclude<Color, "default">, string> = {
  neutralBlack: PAPER,
  blue: "#6ea8ff",
  red: "#ff5f56",
  pink: "#ff7ad9",
  green: "#3ddc68",
  turquoise: "#3fe0e0",
  yellow: "#ffe14d",
  neutralWhite: "#f4f5f7",
  black: PAPER,
  deepBlue: "#3060ff",
  orange: "#ff9a3a",
  purple: "#b482ff",
  paleGreen: "#a0f0a0",
  paleTurquoise: "#b0f4f4",
  grey: "#a8a8a8",
  white: "#ffffff",
};
/** A cell's height to its width. */
const CELL_SHAPE = 2;

/** A screen on a display. */
export interface GridLayout {
  readonly pieces: Piece[];
  /** The cell under a point. */
  placeAt(point: Point): Place | undefined;
}

interface Look {
  ink: string;
  paper: string;
  underline: boolean;
  overline: boolean;
}

function lookOf(field: FieldRecord, offset: number): Look {
  const { foreground, background, highlight } = field.styleAt(offset);
  const ink = PALETTE[foreground === "default" ? baseColor(field) : foreground];
  const paper = PALETTE[background === "default" ? "black" : background];
  const underline = highlight === "underline" || field.outline.includes("under");
  return {
    ...highlight === "reverse" ? { ink: paper, paper: ink } : { ink, paper },
    underline,
    overline: field.outline.includes("over"),
  };
}

function drawRow(text: string, looks: readonly (Look | undefined)[], cell: Size): Drawing {
  const row = new Drawing({ width: looks.length * cell.width, height: cell.height });
  const size = cell.width / inPixels(1, "mono")("0");
  const thickness = Math.max(1, Math.round(cell.width / 10));
  const cells = [...text];
  for (let start = 0, end = 1; start < looks.length; start = end++) {
    const look = looks[start];
    while (end < looks.length && JSON.stringify(looks[end]) === JSON.stringify(look)) end++;
    if (!look) continue;
    const run = { x: start * cell.width, width: (end - start) * cell.width };
    if (look.paper !== PAPER) row.box({ fill: look.paper }, run);
    if (look.underline) row.box({ fill: look.ink }, { ...run, y: cell.height - thickness, height: thickness });
    if (look.overline) row.box({ fill: look.ink }, { ...run, height: thickness });
    // Word by word, so that a character from another font cannot push the rest out of their cells.
    for (const { 0: word, index } of cells.slice(start, end).join("").replaceAll("\xad", "-").matchAll(/[^ ]+/g)) {
      row.text(word, { x: run.x + index * cell.width, y: cell.height / 2 }, { size, color: look.ink, face: "mono" });
    }
  }
  return row;
}

/** Lays a screen out as large as it fits, with its cursor, and a status line below. */
export function layOutGrid(screen: ScreenRecord, status: string, display: Size): GridLayout {
  const { rows, columns } = screen.size;
  const width = Math.max(
    2,
    Math.floor(Math.min(display.width / (columns + 1), display.height / (rows + 1.5) / CELL_SHAPE)),
  );
  const cell = { width, height: width * CELL_SHAPE };
  const origin = { x: (display.width - columns * width) >> 1, y: (display.height - (rows + 1) * cell.height) >> 1 };
  const cornerOf = (position: number): Point => ({
    x: origin.x + position % columns * width,
    y: origin.y + Math.floor(position / columns) * cell.height,
  });
  const looks = new Array<Look | undefined>(rows * columns).fill(undefined);
  for (const field of screen) {
    for (let offset = 0; offset < field.length; offset++) {
      looks[(field.position + offset) % looks.length] = lookOf(field, offset);
    }
  }
  const place = `${Math.floor(screen.cursor / columns) + 1},${screen.cursor % columns + 1}`;
  const statusLook = { ink: PALETTE.grey, paper: PAPER, underline: false, overline: true };
  const room = columns - place.length - 1;
  return {
    pieces: [
      ...screen.rows.map((text, row) =>
        drawRow(text, looks.slice(row * columns, (row + 1) * columns), cell).at(cornerOf(row * columns))
      ),
      drawRow(`${status.slice(0, room).padEnd(room)} ${place}`, new Array(columns).fill(statusLook), cell).at(
        cornerOf(looks.length),
      ),
      { ...cornerOf(screen.cursor), ...cell, fill: PALETTE.white, opacity: 0.5 },
    ],
    placeAt({ x, y }) {
      const [row, column] = [Math.floor((y - origin.y) / cell.height) + 1, Math.floor((x - origin.x) / width) + 1];
      return row >= 1 && row <= rows && column >= 1 && column <= columns ? { row, column } : undefined;
    },
  };
}
