// A shaped line as SVG, or as stamps.
import { CJK } from "../../../platform/fonts/scripts.ts";
import type { Point } from "../../../renderers/display.ts";
import { EM } from "./harfbuzz.ts";
import type { GlyphRun, ShapedLine } from "./shape.ts";
import type { Stamp } from "./stamp.ts";

/** For a font that has no bold or italic of its own. */
const FALSE_BOLD_EMS = 0.035;
const FALSE_ITALIC_LEAN = 0.2;
/** From this size in pixels on, letters that stand apart can be put on whole pixels. Others are put on quarters. */
const COARSE_SIZE = 24;
const APART = new Set(["Latin", "Greek", "Cyrillic", "Hangul", CJK]);
/** No glyph of a sound font is larger. */
const MOST_GLYPH_EMS = 12;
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
    const line = underline && advance
      ? `M${left} ${UNDERLINE.y}l${advance} 0l0 ${-UNDERLINE.height}l${-advance} 0z`
      : "";
    if (path || line) paths.set(color, `${paths.get(color) ?? ""}${path && `M${x} ${y}${path}`}${line}`);
  }
  return paths;
}

/** Where and how a line is set, in pixels. `x` and `y` are the left end of its baseline. */
export interface Setting extends Point {
  readonly size: number;
  readonly outline?: { color: string; width: number };
}

function weightEms({ face, font }: GlyphRun): number {
  return face === "bold" && !font.facts.bold ? FALSE_BOLD_EMS : 0;
}

function leanOf({ face, font }: GlyphRun): number {
  return face === "italic" && !font.facts.italic ? FALSE_ITALIC_LEAN : 0;
}

/** A line with no outline, as an SVG group. */
export function lineSvg({ runs }: ShapedLine, inks: readonly Ink[], { x, y, size }: Setting): string {
  const paths = runs.flatMap((run) =>
    [...pathsOf(run, inks)].map(([color, path]) => {
      const stroke = weightEms(run) ? ` stroke="${color}" stroke-width="${Math.round(weightEms(run) * EM)}"` : "";
      const lean = leanOf(run) ? ` transform="matrix(1 0 ${leanOf(run)} 1 0 0)"` : "";
      return `<path d="${path}" fill="${color}"${stroke}${lean}/>`;
    })
  );
  const scale = (size / EM).toFixed(6);
  const place = `matrix(${scale} 0 0 -${scale} ${x.toFixed(2)} ${y})`;
  return `<g transform="${place}" stroke-linejoin="round">${paths.join("")}</g>`;
}

/** An outlined line, as a stamp for each glyph's outline and then one for each glyph. */
export function lineStamps({ runs }: ShapedLine, inks: readonly Ink[], setting: Setting): Stamp[] {
  const { size, outline } = setting;
  const [scale, edge] = [size / EM, Math.ceil((outline?.width ?? 0) + size * FALSE_BOLD_EMS) + 1];
  const layers: Stamp[][] = [[], []];
  for (const run of runs) {
    const steps = size >= COARSE_SIZE && APART.has(run.script) && !inks.some((ink) => ink.underline) ? 1 : 4;
    const [lean, grow] = [leanOf(run), weightEms(run) * size / 2];
    for (const glyph of run.glyphs) {
      const box = run.font.shaping.outline(glyph.id);
      if (Math.max(box.right - box.left, box.top - box.bottom, glyph.advance) > MOST_GLYPH_EMS * EM) continue;
      const below = -Math.min(box.bottom, UNDERLINE.y - UNDERLINE.height);
      const reach = [below * lean - box.left, Math.max(box.right, glyph.advance) + box.top * lean, box.top, below];
      const [left, right, up, down] = reach.map((units) => Math.ceil(units * scale) + edge);
      const x = Math.round((setting.x + glyph.x * scale) * steps) / steps;
      const place = { x: Math.floor(x) - left, y: Math.round(setting.y - glyph.y * scale) - up };
      const origin = { x: left + x - Math.floor(x), y: up };
      for (const [color, path] of pathsOf({ ...run, glyphs: [{ ...glyph, x: 0, y: 0, left: 0 }] }, inks)) {
        const stamp = { ...place, width: left + right, height: up + down, path, scale, lean, origin, grow, color };
        if (outline) layers[0].push({ ...stamp, color: outline.color, grow: grow + outline.width });
        layers[1].push(stamp);
      }
    }
  }
  return layers.flat();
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
