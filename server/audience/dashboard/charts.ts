// The drawings stretch to any width. Their labels are HTML, which stays legible on a phone.
import { html } from "hono/html";
import { clockTime } from "../../../platform/files/time.ts";
import type { StoredTitle } from "../../reels.ts";
import { DAY_MS } from "../counting.ts";
import type { TitleFigures } from "../figures.ts";
import type { Html } from "../pages/page.ts";
import { amount, dayName, percent } from "./parts.ts";

/** Everything is drawn in a square of 100, from the bottom left. */
const SIDE = 100;
const QUARTERS = [0, 1, 2, 3, 4];
const round = (value: number): number => Math.round(value * 100) / 100;

/** The least round number that holds `most`, and whose quarters are whole. */
function ceilingOf(most: number): number {
  const unit = 10 ** Math.floor(Math.log10(Math.max(1, most / 4)));
  const quarters = [1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10].map((step) => step * unit);
  return 4 * quarters.find((quarter) => Number.isInteger(quarter) && 4 * quarter >= most)!;
}

/** The points of a line through the middles of equal columns, and out to both edges. */
function pointsOf(values: readonly number[], top: number): string[] {
  const y = (value: number): number => round(SIDE - SIDE * value / top);
  const middles = values.map((value, index) => `${round(SIDE * (index + 0.5) / values.length)},${y(value)}`);
  return [`0,${y(values[0])}`, ...middles, `${SIDE},${y(values.at(-1)!)}`];
}

function curve(values: readonly number[], top: number): Html {
  const line = `M${pointsOf(values, top).join("L")}`;
  return html`
    <path class="area" d="${line}V${SIDE}H0Z"></path>
    <path class="curve" d="${line}"></path>
  `;
}

interface Frame {
  /** What a screen reader says in place of the drawing. */
  readonly summary: string;
  readonly top: number;
  readonly labels: readonly string[];
  /** What each column says under the pointer. */
  readonly tips: readonly string[];
  readonly classes?: string;
}

function chart({ summary, top, labels, tips, classes }: Frame, drawing: Html): Html {
  const spans = (texts: readonly string[]): Html[] => texts.map((text) => html`<span>${text}</span>`);
  const width = SIDE / tips.length;
  const probes = tips.map((tip, index) =>
    html`
      <rect class="probe" x="${round(index * width)}" width="${round(width)}" height="${SIDE}">
        <title>${tip}</title>
      </rect>
    `
  );
  const grid = QUARTERS.map((quarter) => `M0,${quarter * SIDE / 4}H${SIDE}`).join("");
  return html`
    <figure class="chart ${classes}">
      <div class="axis y" aria-hidden="true">${spans(QUARTERS.map((quarter) => amount(top * (4 - quarter) / 4)))}</div>
      <svg viewBox="0 0 ${SIDE} ${SIDE}" preserveAspectRatio="none" role="img" aria-label="${summary}">
        <path class="grid" d="${grid}"></path>
        ${drawing}${probes}
      </svg>
      <div class="axis x" aria-hidden="true">${spans(labels)}</div>
    </figure>
  `;
}

/** The plays that saw each moment of a title, with replays on top. */
export function retentionChart(title: StoredTitle, { viewers, replays, binSeconds, funnel }: TitleFigures): Html {
  const plays = viewers.map((count, bin) => count + replays[bin]);
  const top = ceilingOf(Math.max(...plays));
  const seconds = viewers.length * binSeconds;
  const again = `M${[...pointsOf(plays, top), ...pointsOf(viewers, top).reverse()].join("L")}Z`;
  const share = (bin: number): string => percent(viewers.at(bin)!, funnel.started);
  const mark = funnel.previewed !== undefined && title.previewSeconds < seconds &&
    html`<path class="mark" d="M${round(SIDE * title.previewSeconds / seconds)},0V${SIDE}"></path>`;
  return chart({
    summary: `${share(0)} of plays saw the start, ${share(viewers.length >> 1)} the middle and ${share(-1)} the end.`,
    top,
    labels: QUARTERS.map((quarter) => clockTime(seconds * quarter / 4)),
    tips: viewers.map((count, bin) =>
      `${clockTime(bin * binSeconds)}: ${amount(count)} (${share(bin)}), and ${amount(replays[bin])} again`
    ),
  }, html`<path class="again" d="${again}"></path>${curve(viewers, top)}${mark}`);
}

/** The same curve, small enough for a table. */
export function sparkline({ viewers }: TitleFigures): Html {
  const drawing = curve(viewers, Math.max(1, ...viewers) * 1.05);
  return html`<svg class="spark" viewBox="0 0 ${SIDE} ${SIDE}" preserveAspectRatio="none" aria-hidden="true">${drawing}</svg>`;
}

/** A column for each day, from `firstDay` (counted from 1970) on. */
export function daysChart(counts: readonly number[], firstDay: number): Html {
  const top = ceilingOf(Math.max(...counts));
  const width = SIDE / counts.length;
  const name = (index: number): string => dayName((firstDay + index) * DAY_MS);
  const columns = counts.map((count, index) =>
    `M${round((index + 0.15) * width)},${SIDE}v${-round(SIDE * count / top)}h${round(width * 0.7)}V${SIDE}Z`
  );
  return chart({
    summary: `${amount(counts.reduce((sum, count) => sum + count))} plays in the last ${counts.length} days.`,
    top,
    labels: QUARTERS.map((quarter) => name(Math.round((counts.length - 1) * quarter / 4))),
    tips: counts.map((count, index) => `${name(index)}: ${amount(count)}`),
    classes: "low",
  }, html`<path class="solid" d="${columns.join("")}"></path>`);
}
