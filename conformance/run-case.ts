import { abortable } from "../engine/util/abortable.ts";
import { BioscopeError } from "../engine/errors.ts";
import type { RunOptions } from "./options.ts";
import { type CaseResult, timedOut } from "./result.ts";
import type { CaseParts } from "./simulate/play.ts";
import type { Case } from "./suite/schema.ts";

/** How to run one case, and with which parts of your own. */
export interface CaseOptions extends RunOptions, CaseParts {}

/**
 * Runs one case in this process, where it can use your own objects. Its paths start from the working directory.
 * It rejects only for an invalid case: give the result to {@linkcode assertPassed}.
 *
 * @example
 * ```ts
 * import { assertPassed, runCase } from "bioscope/conformance";
 *
 * Deno.test("my renderer keeps up on a 60 Hz display", async () => {
 *   const renderer = { present: () => {} };
 *   const conditions = { display: { refreshHz: 60 } };
 *   assertPassed(await runCase({ input: "movie.mp4", conditions, expect: { maxDropped: 0 } }, { renderer }));
 * });
 * ```
 */
export async function runCase(given: Case, options: CaseOptions = {}): Promise<CaseResult> {
  const [{ loadCase }, { runPlan }] = await Promise.all([import("./suite/load.ts"), import("./run-plan.ts")]);
  const plan = await loadCase(given, options);
  if (plan.input === undefined && options.input === undefined) {
    throw new BioscopeError("usage", "invalid-suite", "The case, input: is missing.");
  }
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(), plan.timeLimitSeconds * 1000);
  const signal = AbortSignal.any([limit.signal, ...options.signal ? [options.signal] : []]);
  try {
    return await abortable(runPlan(plan, options, signal), signal);
  } catch (error) {
    if (!limit.signal.aborted) throw error;
    return timedOut(plan.name, plan.timeLimitSeconds);
  } finally {
    clearTimeout(timer);
  }
}
