// What events and answers add to the running totals. Erasing takes the same away, so all of it must be repeatable.
import { type Answers, own } from "../../protocol/audience/answers.ts";
import type { ViewingEvent } from "../../protocol/audience/messages.ts";
import type { TitleFacts } from "../../engine/reel/manifest.ts";
import type { Question } from "../../protocol/sections/questionnaire.ts";
import type { Counts } from "./counts.ts";
import { type Totals, WHOLE_REEL } from "./totals.ts";

/** A title's retention curve has a point for each second, or for as many as keep it to this many points. */
export const MAX_BINS = 300;
/** The steps of the funnel. */
export const STAGES = ["started", "previewed", "unlocked", "completed"] as const;
export type Stage = typeof STAGES[number];
/** A play is completed once this share of its title has been seen. Reaching the end proves nothing: a seek does that. */
export const COMPLETED_SHARE = 0.75;
export const DAY_MS = 86_400_000;
const SLACK_SECONDS = 0.25;

/** For each title: a bit for each stage that a viewing has reached, and in hex a bit for each bin that it has seen. */
export type Progress = Record<number, Play>;
type Play = readonly [stages: number, bins: string];

type Title = Pick<TitleFacts, "access" | "durationSeconds" | "previewSeconds">;

/** How a title's time is cut up. */
export function binsOf({ durationSeconds }: Title): { seconds: number; count: number; lengthSeconds: number } {
  const lengthSeconds = durationSeconds ?? 0;
  const seconds = Math.max(1, Math.ceil(lengthSeconds / MAX_BINS - 0.001));
  // The scrap by which a title's sound outlasts its picture gets no bin of its own.
  return { seconds, count: Math.max(1, Math.ceil((lengthSeconds - SLACK_SECONDS) / seconds)), lengthSeconds };
}

/** A span covers the bins whose middle is in it, so spans that follow one another cover each bin once. */
function binsIn(title: Title, from: number, to: number): number[] {
  const { seconds, count, lengthSeconds } = binsOf(title);
  const bins: number[] = [];
  for (let bin = Math.floor(from / seconds); bin < count && bin * seconds < to; bin++) {
    const middle = (bin * seconds + Math.min((bin + 1) * seconds, lengthSeconds)) / 2;
    if (middle >= from && middle < to) bins.push(bin);
  }
  return bins;
}

const bit = (stage: Stage): number => 1 << STAGES.indexOf(stage);

export const hasStarted = ([stages]: Play): boolean => (stages & bit("started")) !== 0;
export const hasCompleted = ([stages]: Play): boolean => (stages & bit("completed")) !== 0;

/** A play that is completed or not, as the bins that it has seen say. */
export function withCompletion([stages, bins]: Play, title: Title): Play {
  const seen = BigInt(`0x${bins}`).toString(2).replaceAll("0", "").length;
  return [seen >= COMPLETED_SHARE * binsOf(title).count ? stages | bit("completed") : stages & ~bit("completed"), bins];
}

function stagesIn({ type, position, unlocked }: ViewingEvent, { previewSeconds }: Title): number {
  const reached: Partial<Record<Stage, boolean>> = {
    started: type === "start",
    previewed: type === "locked" || (type === "span" && position >= previewSeconds - SLACK_SECONDS),
    unlocked: unlocked || type === "unlock" || type === "complete",
  };
  return STAGES.reduce((bits, stage) => reached[stage] ? bits | bit(stage) : bits, 0);
}

/** Counts a viewing's next event, or with a `sign` of -1 takes it back, and moves the viewing's progress on. */
export function countEvent(event: ViewingEvent, title: Title, progress: Progress, totals: Totals, sign: 1 | -1): void {
  const { type, position, from = position, target = "" } = event;
  const [counts, whole] = [totals(event.title), totals(WHOLE_REEL)];
  const both = (family: string, key: string, amount = 1): void => {
    counts.add(family, key, sign * amount);
    whole.add(family, key, sign * amount);
  };
  both("events", type);
  const before = progress[event.title] ?? [0, "0"];
  let play: Play = [before[0] | stagesIn(event, title), before[1]];
  if (type === "span") {
    both("watched", "ms", Math.round(Math.max(0, Math.min(position, title.durationSeconds ?? position) - from) * 1000));
    let seen = BigInt(`0x${play[1]}`);
    for (const bin of binsIn(title, from, position)) {
      const mask = 1n << BigInt(bin);
      counts.add(seen & mask ? "replays" : "viewers", bin, sign);
      seen |= mask;
    }
    play = withCompletion([play[0], seen.toString(16)], title);
  } else if (type === "hotspot" || type === "link" || type === "error") {
    counts.add(type, target, sign);
  } else if (type === "quality") {
    for (const key of ["frames", "dropped", "stalls"] as const) counts.add("quality", key, sign * (event[key] ?? 0));
  }

  // A code may open titles that are never played. They enter the funnel when they start.
  const counted = (one: Play): number => hasStarted(one) ? one[0] : 0;
  const reached = counted(play) & ~counted(before);
  for (const stage of STAGES) if (reached & bit(stage)) both("stages", stage);
  if (reached & bit("started")) {
    whole.add("days", Math.floor(event.at / DAY_MS), sign, Infinity);
    if (!Object.values(progress).some(hasStarted)) whole.add("runs", "all", sign);
  }
  progress[event.title] = play;
}

/** Counts a profile, or with a `sign` of -1 takes it back. */
export function countAnswers(questions: readonly Question[], answers: Answers, counts: Counts, sign: 1 | -1): void {
  counts.add("profiles", "all", sign);
  for (const { id, type } of questions) {
    const answer = own(answers, id);
    if (answer === undefined) continue;
    counts.add("answered", id, sign);
    if (type === "text" || type === "email") continue;
    for (const value of [answer].flat()) {
      // Two figures keep a number's family small. Years and the like, up to four digits, need all of theirs.
      const key = typeof value !== "number" || (Number.isInteger(value) && Math.abs(value) < 2200)
        ? value
        : Number(value.toPrecision(2));
      counts.add(`answers ${id}`, key, sign);
    }
  }
}
