// A shaped line as SVG paths.
import { EM } from "./harfbuzz.ts";
import type { GlyphRun, ShapedLine } from "./shape.ts";

/** For a font that has no bold or italic of its own. */
const FALSE_BOLD_EMS = 0.035;
const FALSE_ITALIC = ' transform="skewX(11)"';
const UNDERLINE = { y: -0.1 * EM, height: 0.05 * EM };

/** The colour of a line's characters before `end`. */
export interface Ink {
  readonly end: number;
  readonly color: string;
  readonly underline?: boolean;
}

function pathsOf({ glyphs, font }: GlyphRun, inks: readonly Ink[]): Map<string, string> {
  const paths = new Map<string, string>();
  for (const { id, cluster, x, y, left, advance } of glyphs) {
    const { color, underline } = inks.find(({ end }) => cluster < end)!;
    const { path } = font.shaping.outline(id);
    const line = underline && advance ? `M${left} ${UNDERLINE.y}h${advance}v${-UNDERLINE.height}h${-advance}z` : "";
    if (path || line) paths.set(color, `${paths.get(color) ?? ""}${path && `M${x} ${y}${path}`}${line}`);
  }
  return paths;
}

/** The paths of a line, in units of `EM` from its baseline's left end, with `y` upwards. An outline lies under all. */
export function glyphPaths(line: ShapedLine, inks: readonly Ink[], outline?: { color: string; ems: number }): string {
  let [below, above] = ["", ""];
  for (const run of line.runs) {
    const { face, font: { facts } } = run;
    const weight = face === "bold" && !facts.bold ? FALSE_BOLD_EMS : 0;
    const stroke = (color: string, ems: number): string => ` stroke="${color}" stroke-width="${Math.round(ems * EM)}"`;
    for (const [color, path] of pathsOf(run, inks)) {
      const start = `<path d="${path}"${face === "italic" && !facts.italic ? FALSE_ITALIC : ""}`;
      if (outline) below += `${start} fill="none"${stroke(outline.color, 2 * outline.ems + weight)}/>`;
      above += `${start} fill="${color}"${weight ? stroke(color, weight) : ""}/>`;
    }
  }
  return below + above;
}

/** How far a line's glyphs reach above and below its baseline, in ems. */
export function reachOf({ runs }: ShapedLine): { above: number; below: number } {
  let [above, below] = [0, 0];
  for (const { glyphs, font } of runs) {
    for (const { id, y } of glyphs) {
      const { top, bottom } = font.shaping.outline(id);
      [above, below] = [Math.max(above, y + top), Math.max(below, -y - bottom)];
    }
  }
  return { above: above / EM, below: below / EM };
}
