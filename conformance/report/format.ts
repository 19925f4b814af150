import { BioscopeError } from "../../engine/errors.ts";
import type { CaseResult, SuiteResult } from "../result.ts";
import { htmlReport } from "./html.ts";
import { junitReport } from "./junit.ts";
import { caseText, closingText, summaryText } from "./text.ts";

/** The forms of a report. */
export type ReportFormat = "text" | "json" | "junit" | "html";

function jsonReport(result: SuiteResult): string {
  const text = JSON.stringify(result, (key, value) => key === "thumbnail" ? undefined : value, 2);
  // A point of the timeline stays on one line.
  return text.replace(/\[\n +(-?[\d.e+-]+),\n +(-?[\d.e+-]+)\n +\]/g, "[$1, $2]");
}

const FORMATS: Record<ReportFormat, (result: SuiteResult) => string> = {
  text: (result) => `${result.cases.map(caseText).join("\n")}\n\n${closingText(result)}`,
  json: jsonReport,
  junit: junitReport,
  html: htmlReport,
};

function asSuite(result: SuiteResult | CaseResult): SuiteResult {
  return "cases" in result ? result : { version: 1, name: result.name, passed: result.passed, cases: [result] };
}

/**
 * Writes a result as text for people, JSON, JUnit XML, or one HTML page with a plot of each case.
 *
 * @example
 * ```ts
 * import { formatReport, runCase } from "bioscope/conformance";
 *
 * const result = await runCase({ input: "movie.mp4", expect: { frames: 30 } });
 * await Deno.writeTextFile("report.html", formatReport(result, "html"));
 * ```
 */
export function formatReport(result: SuiteResult | CaseResult, format: ReportFormat): string {
  if (Object.hasOwn(FORMATS, format)) return FORMATS[format](asSuite(result));
  const message = `There is no report format "${format}". There are: ${Object.keys(FORMATS).join(", ")}.`;
  throw new BioscopeError("usage", "no-such-format", message);
}

/**
 * Throws, with each failure in its message, unless everything passed.
 *
 * @example
 * ```ts
 * import { assertPassed, runCase } from "bioscope/conformance";
 *
 * Deno.test("a seek lands on its target", async () => {
 *   const result = await runCase({
 *     input: "movie.mp4",
 *     script: [{ at: 0.1, do: "seek", to: 0.8 }],
 *     expect: { events: [{ type: "seeked", position: 0.8 }, "ended"] },
 *   });
 *   assertPassed(result);
 * });
 * ```
 */
export function assertPassed(result: SuiteResult | CaseResult): void {
  const suite = asSuite(result);
  if (suite.passed) return;
  const failed = suite.cases.filter(({ passed }) => !passed).map(caseText);
  throw new BioscopeError("failed", "not-conforming", [summaryText(suite), ...failed].join("\n"));
}
