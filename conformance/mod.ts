/**
 * Headless checks that media, or a renderer, plays correctly and on time, under simulated conditions.
 *
 * @module
 */
export type { RunOptions } from "./options.ts";
export { assertPassed, formatReport, type ReportFormat } from "./report/format.ts";
export type {
  CaseEvent,
  CaseResult,
  Comparison,
  Failure,
  Observed,
  RuleFigures,
  SuiteResult,
  Timeline,
} from "./result.ts";
export { type CaseOptions, runCase } from "./run-case.ts";
export { runSuite, type SuiteOptions } from "./run-suite.ts";
export type { CaseParts } from "./simulate/play.ts";
export type { Case, Suite } from "./suite/schema.ts";
export { checkStream, type CheckStreamOptions } from "./stream-check/check-stream.ts";
export type { RenditionCheck, StreamCheck, StreamCheckName, StreamFinding } from "./stream-check/result.ts";
