import { round } from "../../engine/util/numbers.ts";
import type { Observed } from "../result.ts";
import { type Markup, markup } from "./markup.ts";

type Point = readonly [number, number];

const WIDTH = 920;
const LEFT = 132;
const RIGHT = WIDTH - 16;
const TOP = 26;
const LANE_HEIGHT = 64;
const LANE_STEP = LANE_HEIGHT + 20;
/** Nothing is measured during a pause or a wait, so a line breaks between points this far apart. */
const GAP_SECONDS = 0.4;
const GAP_WIDTH = 8;
const LABEL_CHARACTER_WIDTH = 6.5;
const MARKED_EVENTS = new Set(
  ["pause", "seeking", "ratechange", "streamchange", "audiolost", "audiorestored", "locked", "error", "warning"],
);

/** The least of 1, 2, 5, 10, 20, … (and their fractions) that is at least the value. */
function roundUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return round([1, 2, 5, 10].map((step) => step * power).find((step) => step >= value)!, 6);
}

interface Lane {
  name: string;
  unit: string;
  points: readonly Point[];
  /** The top of its scale is at least this, so that noise does not look like trouble. */
  leastTop: number;
  /** With `steps`, each value holds until the next, and the last until the end. */
  shape: "line" | "bars" | "steps";
}

function drawLane({ name, unit, points, leastTop, shape }: Lane, top: number, x: (seconds: number) => number): Markup {
  const values = points.map(([, value]) => value);
  const most = roundUp(Math.max(leastTop, ...values.map(Math.abs)));
  const least = Math.min(...values) < -most / 50 ? -most : 0;
  const y = (value: number): number => round(top + LANE_HEIGHT * (most - value) / (most - least), 1);
  const steps = points.map(([at, value], index) => {
    if (shape === "bars") return `M${x(at)},${y(0)}V${y(value)}`;
    if (shape === "steps") {
      const next = points[index + 1];
      return `${index === 0 ? `M${x(at)},` : "V"}${y(value)}H${next ? x(next[0]) : RIGHT}`;
    }
    const [before] = points[index - 1] ?? [-Infinity];
    const isApart = at - before > GAP_SECONDS && x(at) - x(before) > GAP_WIDTH;
    return isApart ? `M${x(at)},${y(value)}h0` : `L${x(at)},${y(value)}`;
  });
  return markup`<g class="${name.toLowerCase()}">
<rect class="lane" x="${LEFT}" y="${top}" width="${RIGHT - LEFT}" height="${LANE_HEIGHT}"/>
<text class="name" x="0" y="${top + 28}">${name}</text><text x="0" y="${top + 44}">${unit}</text>
${[most, least].map((value) => markup`<text class="scale" x="${LEFT - 6}" y="${y(value) + 4}">${value}</text>`)}
<line class="grid" x1="${LEFT}" x2="${RIGHT}" y1="${y(0)}" y2="${y(0)}"/>
<path d="${steps.join("")}"/></g>\n`;
}

/** Marks events along the top. A label that would run into the one before is left out, and shows on hover. */
function drawEvents({ events }: Observed, bottom: number, x: (seconds: number) => number): Markup[] {
  let freeX = 0;
  let lastX = -Infinity;
  return events.filter(({ type }) => MARKED_EVENTS.has(type)).map(({ type, clockSeconds }) => {
    const at = x(clockSeconds);
    if (at < lastX + 1) return markup``;
    lastX = at;
    const labelX = Math.min(at, WIDTH - type.length * LABEL_CHARACTER_WIDTH);
    const labelled = labelX >= freeX;
    if (labelled) freeX = labelX + (type.length + 1) * LABEL_CHARACTER_WIDTH;
    return markup`<line class="event" x1="${at}" x2="${at}" y1="${TOP - 8}" y2="${bottom}">\
<title>${type} at ${clockSeconds} s</title></line>\
${labelled && markup`<text x="${labelX}" y="${TOP - 12}">${type}</text>`}\n`;
  });
}

/** An SVG of sync, buffer and drops along the clock, and of a stream's bandwidth and rendition, with waits shaded. */
export function plot(observed: Observed): Markup {
  const { sync, buffer, drops, waits, bandwidth, rendition } = observed.timeline;
  const seconds = Math.max(observed.clockSeconds, 0.1);
  const x = (at: number): number => round(LEFT + (RIGHT - LEFT) * at / seconds, 1);
  const rates = (name: string, points: Point[] | undefined): Lane[] =>
    points ? [{ name, unit: "kbit/s", points, leastTop: 1, shape: "steps" }] : [];
  const lanes: Lane[] = [
    ...rates("Bandwidth", bandwidth),
    ...rates("Rendition", rendition),
    { name: "Buffer", unit: "seconds", points: buffer, leastTop: 1, shape: "line" },
    { name: "Sync", unit: "ms late", points: sync, leastTop: 10, shape: "line" },
    { name: "Drops", unit: "frames", points: drops, leastTop: 2, shape: "bars" },
  ];
  const bottom = TOP + (lanes.length - 1) * LANE_STEP + LANE_HEIGHT;
  const label = `${lanes.map(({ name }) => name).join(", ")} over time`;
  const step = roundUp(seconds / 10);
  const ticks = Array.from({ length: Math.floor(seconds / step + 1e-6) + 1 }, (_, index) => round(index * step, 3));
  const shade = ([from, to]: Point): Markup =>
    markup`<rect class="wait" x="${x(from)}" y="${TOP}" width="${round(x(to) - x(from), 1)}" height="${bottom - TOP}">\
<title>waiting from ${from} s to ${to} s</title></rect>\n`;
  return markup`<svg viewBox="0 0 ${WIDTH} ${bottom + 26}" role="img" aria-label="${label}">
${lanes.map((lane, index) => drawLane(lane, TOP + index * LANE_STEP, x))}${waits.map(shade)}\
${drawEvents(observed, bottom, x)}
${ticks.map((at) => markup`<text class="tick" x="${x(at)}" y="${bottom + 18}">${at} s</text>`)}
</svg>`;
}
