import { dirname } from "node:path";
import { writeError, writeWhole } from "../platform/files/whole-output.ts";
import { checkExpectations, checkExpectsSomething } from "./check/expectations.ts";
import { FrameCheck } from "./check/frames.ts";
import { compareGolden, formatGolden, goldenOf } from "./check/golden.ts";
import type { Plan } from "./plan.ts";
import type { CaseResult } from "./result.ts";
import { type CaseParts, playCase } from "./simulate/play.ts";

/** Plays a case in this process, judges it, and records its golden if it is asked to and passes. */
export async function runPlan(plan: Plan, parts: CaseParts, signal: AbortSignal): Promise<CaseResult> {
  const { name, golden, goldenPath } = plan;
  using frameCheck = new FrameCheck(plan);
  const played = await playCase(plan, parts, frameCheck, signal);
  const frames = await frameCheck.finish(played.observed.report);
  const observed = { ...played.observed, digest: frames.digest };
  const actual = goldenOf(observed, frameCheck.lines);
  const failures = [
    ...checkExpectsSomething(plan),
    ...played.failures,
    ...checkExpectations(plan.expect, observed),
    ...frames.failures,
    ...golden ? compareGolden(golden, actual) : [],
  ];
  if (failures.length > 0 || !plan.record || !goldenPath) {
    return { name, passed: failures.length === 0, failures, observed };
  }
  try {
    await Deno.mkdir(dirname(goldenPath), { recursive: true });
    writeWhole(goldenPath, formatGolden(actual), { force: true });
    return { name, passed: true, failures, observed, recorded: goldenPath };
  } catch (error) {
    const failure = { check: "golden", message: writeError(goldenPath, error).message };
    return { name, passed: false, failures: [failure], observed };
  }
}
