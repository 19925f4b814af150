import type { Link, Rule } from "../sections/rules.ts";
import { safeAddress } from "../address.ts";
import { type Answers, holds } from "./answers.ts";

/** What the rules give a viewer. Titles are given by number. */
export interface Outcome {
  /** What to play, in order: the rules' playlists, or else the public titles; then whatever else they unlock. */
  readonly playlist: readonly number[];
  /** The hidden titles among them. */
  readonly unlock: readonly number[];
  readonly messages: readonly string[];
  readonly links: readonly Link[];
}

function applying(rules: readonly Rule[], answers: Answers): Rule[] {
  const applied: Rule[] = [];
  for (const rule of rules) {
    if ((rule.otherwise && applied.length > 0) || !holds(rule.if, answers)) continue;
    applied.push(rule);
    if (rule.stop) break;
  }
  return applied;
}

/** Adds up every rule that applies. */
export function decide(rules: readonly Rule[], titles: readonly { hidden: boolean }[], answers: Answers): Outcome {
  const applied = applying(rules, answers);
  const listed = applied.flatMap(({ playlist = [] }) => playlist);
  const usual = titles.flatMap(({ hidden }, index) => hidden ? [] : [index + 1]);
  const playlist = [
    ...new Set([...listed.length > 0 ? listed : usual, ...applied.flatMap(({ unlock = [] }) => unlock)]),
  ];
  return {
    playlist,
    unlock: playlist.filter((number) => titles[number - 1].hidden),
    messages: [...new Set(applied.flatMap(({ message }) => message ?? []))],
    links: applied.flatMap(({ link }) => link && safeAddress(link.url) ? link : []),
  };
}
