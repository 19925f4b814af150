// Outlined glyphs as pixels. resvg could draw them, but so many drawings make V8 spend most of a second optimizing it.
import type { Point, Size } from "../../../renderers/display.ts";

/** A glyph, or its outline, that many lines share; and its place in one of them. */
export interface Stamp extends Point, Size {
  /** In the font's units, with `y` upwards. Of SVG's commands it has `M` and the relative ones. */
  readonly path: string;
  /** Pixels to a unit, how far it leans to the right for its height, and where its origin lies in the stamp. */
  readonly scale: number;
  readonly lean: number;
  readonly origin: Point;
  /** By how many pixels it is widened on every side. */
  readonly grow: number;
  /** `#rrggbb` or `#rrggbbaa`. */
  readonly color: string;
}

const CURVE_STEPS = 6;
const SAMPLES_A_ROW = 8;
const MOST_CACHED_BYTES = 4 * 1024 * 1024;

const masks = new Map<string, Uint8ClampedArray>();
let cachedBytes = 0;

/** A point of a Bézier curve, by the coordinates of its control points. */
function along(values: number[], share: number): number {
  if (values.length === 1) return values[0];
  return along(values.slice(1).map((value, at) => values[at] + (value - values[at]) * share), share);
}

/** The straight edges of a stamp's path, in pixels: each is two points. */
function edgesOf({ path, scale, lean, origin }: Stamp): number[][] {
  const edges: number[][] = [];
  let [x, y, startX, startY] = [0, 0, 0, 0];
  const inPixels = (): number[] => [origin.x + (x + y * lean) * scale, origin.y - y * scale];
  const lineTo = (toX: number, toY: number): void => {
    const from = inPixels();
    [x, y] = [toX, toY];
    edges.push([...from, ...inPixels()]);
  };
  for (const [, command, text] of path.matchAll(/([a-z])([^a-z]*)/gi)) {
    const numbers = text.split(" ").map(Number);
    const [xs, ys] = [x, y].map((
      own,
      axis,
    ) => [own, ...numbers.filter((_, at) => at % 2 === axis).map((one) => own + one)]);
    if (command === "M" || command === "m") [startX, startY] = [x, y] = command === "M" ? numbers : [xs[1], ys[1]];
    else if (command === "z") lineTo(startX, startY);
    else if (command === "l") lineTo(xs[1], ys[1]);
    else {for (let step = 1; step <= CURVE_STEPS; step++) {
        lineTo(along(xs, step / CURVE_STEPS), along(ys, step / CURVE_STEPS));
      }}
  }
  return edges;
}

/** Adds the share of each pixel that is inside, by the non-zero rule. */
function fill(shares: Float32Array, { width, height }: Size, edges: number[][]): void {
  for (let sample = 0; sample < height * SAMPLES_A_ROW; sample++) {
    const y = (sample + 0.5) / SAMPLES_A_ROW;
    const crossings = edges.filter((edge) => edge[1] <= y !== edge[3] <= y)
      .map(([x0, y0, x1, y1]) => ({ x: x0 + (x1 - x0) * (y - y0) / (y1 - y0), turn: Math.sign(y1 - y0) }))
      .sort((a, b) => a.x - b.x);
    for (let at = 0, winding = 0, row = Math.floor(y) * width; at + 1 < crossings.length; at++) {
      if ((winding += crossings[at].turn) === 0) continue;
      const [from, to] = [Math.max(0, crossings[at].x), Math.min(width, crossings[at + 1].x)];
      for (let x = Math.floor(from); x < to; x++) {
        shares[row + x] += (Math.min(to, x + 1) - Math.max(from, x)) / SAMPLES_A_ROW;
      }
    }
  }
}

/** Covers what lies within `grow` of an edge. */
function widen(shares: Float32Array, { width, height, grow }: Stamp, [x0, y0, x1, y1]: number[]): void {
  const [across, down, reach] = [x1 - x0, y1 - y0, grow + 0.5];
  const [left, right] = [Math.max(0, Math.floor(Math.min(x0, x1) - reach)), Math.min(width, Math.max(x0, x1) + reach)];
  const bottom = Math.min(height, Math.max(y0, y1) + reach);
  for (let y = Math.max(0, Math.floor(Math.min(y0, y1) - reach)); y < bottom; y++) {
    for (let x = left; x < right; x++) {
      const dx = x + 0.5 - x0, dy = y + 0.5 - y0;
      const nearest = Math.max(0, Math.min(1, (dx * across + dy * down) / (across * across + down * down || 1)));
      const distance = Math.sqrt((dx - nearest * across) ** 2 + (dy - nearest * down) ** 2);
      const at = y * width + x;
      shares[at] = Math.max(shares[at], reach - distance);
    }
  }
}

function maskOf(stamp: Stamp): Uint8ClampedArray {
  const { width, height, scale, lean, origin, grow, path } = stamp;
  const key = `${width} ${height} ${scale} ${lean} ${origin.x} ${origin.y} ${grow}${path}`;
  if (!masks.has(key)) {
    const [shares, edges] = [new Float32Array(width * height), edgesOf(stamp)];
    fill(shares, stamp, edges);
    if (grow > 0) edges.forEach((edge) => widen(shares, stamp, edge));
    if ((cachedBytes += shares.length + key.length) > MOST_CACHED_BYTES) {
      masks.clear();
      cachedBytes = 0;
    }
    masks.set(key, new Uint8ClampedArray(shares.map((share) => share * 255)));
  }
  return masks.get(key)!;
}

/** Paints a stamp over premultiplied pixels. */
export function press(pixels: Uint8Array, { width, height }: Size, stamp: Stamp): void {
  const mask = maskOf(stamp);
  const [red, green, blue, opacity = 255] = Uint8Array.fromHex(stamp.color.slice(1));
  const [first, last] = [Math.max(0, -stamp.x), Math.min(stamp.width, width - stamp.x)];
  for (let row = Math.max(0, -stamp.y); row < Math.min(stamp.height, height - stamp.y); row++) {
    let to = 4 * ((stamp.y + row) * width + stamp.x + first);
    for (let from = row * stamp.width + first, end = from + last - first; from < end; from++, to += 4) {
      if (mask[from] === 0) continue;
      const alpha = mask[from] * opacity / 65025;
      pixels[to] += (red - pixels[to]) * alpha + 0.5;
      pixels[to + 1] += (green - pixels[to + 1]) * alpha + 0.5;
      pixels[to + 2] += (blue - pixels[to + 2]) * alpha + 0.5;
      pixels[to + 3] += (255 - pixels[to + 3]) * alpha + 0.5;
    }
  }
}
