// The running totals, read as what a publisher wants to know.
import { EVENT_TYPES } from "../../protocol/audience/messages.ts";
import type { Question } from "../../protocol/sections/questionnaire.ts";
import type { StoredTitle } from "../reels.ts";
import { binsOf, type Stage, STAGES } from "./counting.ts";
import { type Counts, OTHER } from "./counts.ts";

const MOST_PEAKS = 3;
/** The groups in the histogram of a number. */
const MOST_GROUPS = 10;

/** A bar of a chart. */
export interface Tally {
  readonly label: string;
  readonly count: number;
}

/** All that is known of a title. */
export interface TitleFigures {
  readonly title: number;
  readonly name: string;
  /** The viewings that reached each stage. A title with no lock or no preview lacks those stages. */
  readonly funnel: Partial<Record<Stage, number>> & { started: number; completed: number };
  readonly watchedSeconds: number;
  /** Point `i` of `viewers` and `replays` stands for the time from `i * binSeconds` on. */
  readonly binSeconds: number;
  /** The viewings that saw each point. */
  readonly viewers: readonly number[];
  /** How often a viewing saw it again. */
  readonly replays: readonly number[];
  /** The stretches that were replayed most, the highest first. */
  readonly peaks: readonly { from: number; to: number; replays: number }[];
  readonly events: Readonly<Record<string, number>>;
  readonly hotspots: readonly Tally[];
  readonly links: readonly Tally[];
  readonly errors: readonly Tally[];
  readonly quality: { frames: number; dropped: number; stalls: number };
}

const talliesOf = (counts: Counts, family: string): Tally[] =>
  counts.ranked(family).map(([key, count]) => ({ label: key === OTHER ? "(others)" : key, count }));

/** A peak reaches as far as replays stay at half its height. It must stand out from the title's mean. */
function peaksOf(replays: readonly number[]): { first: number; last: number; replays: number }[] {
  const left = [...replays];
  const mean = replays.reduce((sum, one) => sum + one, 0) / replays.length;
  const peaks = [];
  for (let top; peaks.length < MOST_PEAKS && (top = Math.max(...left)) > mean * 1.5;) {
    let first = left.indexOf(top), last = first;
    while (left[first - 1] > top / 2) first--;
    while (left[last + 1] > top / 2) last++;
    // The slope of a higher peak is none of its own.
    const isSlope = replays[first - 1] > top / 2 || replays[last + 1] > top / 2;
    if (!isSlope) peaks.push({ first, last, replays: top });
    left.fill(0, first, last + 1);
  }
  return peaks;
}

export function titleFigures(title: StoredTitle, counts: Counts): TitleFigures {
  const { seconds, count, lengthSeconds } = binsOf(title);
  const curve = (family: string): number[] => Array.from({ length: count }, (_, bin) => counts.get(family, bin));
  const table = <Key extends string>(family: string, keys: readonly Key[]): Record<Key, number> =>
    Object.fromEntries(keys.map((key) => [key, counts.get(family, key)])) as Record<Key, number>;
  const isLocked = title.access === "code" || title.access === "online";
  const has = { started: true, previewed: isLocked && title.previewSeconds > 0, unlocked: isLocked, completed: true };
  const replays = curve("replays");
  return {
    title: title.number,
    name: title.name,
    funnel: table("stages", STAGES.filter((stage) => has[stage])),
    watchedSeconds: counts.get("watched", "ms") / 1000,
    binSeconds: seconds,
    viewers: curve("viewers"),
    replays,
    peaks: peaksOf(replays).map(({ first, last, replays }) => ({
      from: first * seconds,
      to: Math.min((last + 1) * seconds, lengthSeconds),
      replays,
    })),
    events: table("events", EVENT_TYPES),
    hotspots: talliesOf(counts, "hotspot"),
    links: talliesOf(counts, "link"),
    errors: talliesOf(counts, "error"),
    quality: table("quality", ["frames", "dropped", "stalls"]),
  };
}

function histogram(ranked: readonly [string, number][]): Tally[] {
  const others = ranked.filter(([key]) => key === OTHER).map(([, count]) => ({ label: "(others)", count }));
  const values = ranked.filter(([key]) => key !== OTHER).map(([key, count]) => ({ value: Number(key), count }))
    .sort((a, b) => a.value - b.value);
  if (values.length <= MOST_GROUPS) {
    return [...values.map(({ value, count }) => ({ label: `${value}`, count })), ...others];
  }
  const least = (values.at(-1)!.value - values[0].value) / (MOST_GROUPS - 1);
  const width = [1, 2, 5, 10].map((step) => step * 10 ** Math.floor(Math.log10(least))).find((one) => one >= least)!;
  const gap = width > 1 && values.every(({ value }) => Number.isInteger(value)) ? 1 : 0;
  const edge = (index: number): number => Number((index * width).toPrecision(12));
  const groups = [...Map.groupBy(values, ({ value }) => Math.floor(value / width + 1e-9))].map(([index, group]) => ({
    label: `${edge(index)} to ${edge(index + 1) - gap}`,
    count: group.reduce((sum, { count }) => sum + count, 0),
  }));
  return [...groups, ...others];
}

/** How a question was answered. Texts are not tallied. */
export function questionFigures(
  { id, type, choices = [] }: Question,
  counts: Counts,
): { answered: number; tallies: Tally[] } {
  const family = `answers ${id}`;
  const tallies = type === "number"
    ? histogram(counts.ranked(family))
    : choices.map(({ value, label }) => ({ label, count: counts.get(family, value) }));
  return { answered: counts.get("answered", id), tallies };
}
