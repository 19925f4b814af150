import { MAX_TITLES } from "../../engine/reel/limits.ts";
import * as is from "../../engine/reel/shape.ts";
import { type Condition, condition } from "./questionnaire.ts";
import { sectionOf, words } from "./read.ts";

export const MAX_RULES = 1000;

export interface Link {
  readonly url: string;
  readonly text: string;
}

/** What a viewer gets whose answers meet a condition. Titles are given by number. */
export interface Rule {
  readonly if?: Condition;
  /** It applies only if no rule before it did. */
  readonly otherwise?: boolean;
  readonly playlist?: readonly number[];
  readonly unlock?: readonly number[];
  readonly message?: string;
  readonly link?: Link;
  /** If it applies, no later rule does. */
  readonly stop?: boolean;
}

/** A reel's rules, in order. */
export function rulesOf(
  reel: Parameters<typeof sectionOf>[0] & { readonly titles: readonly unknown[] },
  warn?: (message: string) => void,
): Rule[] {
  const titles = is.optional(is.list(is.whole(1, reel.titles.length), MAX_TITLES));
  const rule = is.object<Rule>({
    if: is.optional(condition),
    otherwise: is.optional(is.flag),
    playlist: titles,
    unlock: titles,
    message: is.optional(words),
    link: is.optional(is.object<Link>({ url: words, text: words })),
    stop: is.optional(is.flag),
  });
  return sectionOf(reel, "rules", is.list(rule, MAX_RULES), warn) ?? [];
}
