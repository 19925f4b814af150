import { round } from "../engine/util/numbers.ts";
import type { Plan } from "./plan.ts";
import type { CaseResult, Comparison, RuleFigures } from "./result.ts";

function figuresOf(rule: string, results: readonly CaseResult[]): RuleFigures {
  // A run that failed half-way would lower the means of the rule that it failed with.
  const measured = results.flatMap(({ observed }) =>
    observed?.report.streaming && !observed.report.error
      ? { ...observed.report.streaming, score: observed.score ?? 0 }
      : []
  );
  const mean = (key: keyof typeof measured[number]): number =>
    round(measured.reduce((sum, figures) => sum + figures[key], 0) / measured.length, 3);
  const keys = Object.keys(measured[0] ?? {}) as (keyof typeof measured[number])[];
  return {
    rule,
    runs: results.length,
    passed: results.filter(({ passed }) => passed).length,
    means: keys.length > 0
      ? Object.fromEntries(keys.map((key) => [key, mean(key)])) as RuleFigures["means"]
      : undefined,
  };
}

/** A table for each case that compares rules. The results are in the plans' order. */
export function comparisonsOf(plans: readonly Plan[], results: readonly CaseResult[]): Comparison[] {
  const runs = plans.flatMap(({ compared }, index) => compared ? { ...compared, result: results[index] } : []);
  return [...Map.groupBy(runs, ({ name }) => name)].map(([name, all]) => ({
    name,
    rules: [...Map.groupBy(all, ({ rule }) => rule)].map(([rule, own]) =>
      figuresOf(rule, own.map(({ result }) => result))
    ),
  }));
}
