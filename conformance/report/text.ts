import { printableLine } from "../../platform/files/printable.ts";
import type { CaseResult, Comparison, Failure, Observed, SuiteResult } from "../result.ts";

/** A playback's main figures, in a line. */
export function figuresOf({ report, rebuffers, rebufferSeconds }: Observed): string {
  const { video, audio, sync, outcome, streaming } = report;
  return [
    outcome !== "ended" && outcome,
    video.decoded > 0 && `${video.decoded} ${video.decoded === 1 ? "frame" : "frames"}`,
    video.dropped > 0 && `${video.dropped} dropped`,
    audio.seconds > 0 && `${audio.seconds} s of sound`,
    sync.maxOffsetMs > 0 && `sync within ${sync.maxOffsetMs} ms`,
    streaming && `started in ${streaming.startupSeconds} s`,
    streaming?.meanKbps && `${Math.round(streaming.meanKbps)} kbit/s`,
    streaming?.switches && `${streaming.switches} ${streaming.switches === 1 ? "switch" : "switches"}`,
    rebuffers > 0 && `rebuffered ${rebuffers}× for ${rebufferSeconds} s`,
  ].filter(Boolean).join(", ");
}

/** A failure's lines. */
export function failureLines({ check, message, expected, actual, picture }: Failure): string[] {
  const details = Object.entries({ expected, actual, picture }).filter(([, text]) => text !== undefined);
  return [`${check}: ${message}`, ...details.map(([label, text]) => `  ${`${label}:`.padEnd(10)}${text}`)]
    .map(printableLine);
}

/** A case, for people. */
export function caseText({ name, passed, failures, observed, recorded }: CaseResult): string {
  const figures = observed ? figuresOf(observed) : "";
  return [
    printableLine(`${passed ? "ok  " : "FAIL"}  ${name}${figures && `  (${figures})`}`),
    ...[...recorded ? [printableLine(`recorded ${recorded}`)] : [], ...failures.flatMap(failureLines)]
      .map((line) => `      ${line}`),
  ].join("\n");
}

/** A comparison's headings, and then a row for each rule. */
export function comparisonRows({ rules }: Comparison): string[][] {
  const columns = [
    ["score", "score", 3],
    ["kbit/s", "meanKbps", 0],
    ["switches", "switches", 1],
    ["rebuffers", "rebuffers", 1],
    ["rebuffer s", "rebufferSeconds", 2],
    ["start-up s", "startupSeconds", 2],
  ] as const;
  return [
    ["rule", "passed", ...columns.map(([heading]) => heading)],
    ...rules.map(({ rule, passed, runs, means }) => [
      rule,
      `${passed}/${runs}`,
      ...columns.map(([, key, digits]) => means?.[key].toFixed(digits) ?? "-"),
    ]),
  ];
}

function comparisonText(comparison: Comparison): string {
  const rows = comparisonRows(comparison).map((row) => row.map(printableLine));
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const lines = rows.map((row) => row.map((cell, at) => at ? cell.padStart(widths[at]) : cell.padEnd(widths[at])));
  return [
    printableLine(`${comparison.name}: the mean of each rule's runs`),
    ...lines.map((cells) => `  ${cells.join("  ")}`),
  ].join("\n");
}

/** What follows the cases: the tables that compare rules, and the summary. */
export function closingText(result: SuiteResult): string {
  return [...result.comparisons?.map(comparisonText) ?? [], summaryText(result)].join("\n\n");
}

/** The count of cases that passed and failed. */
export function summaryText({ cases }: SuiteResult): string {
  const passed = cases.filter((one) => one.passed).length;
  return `${passed} passed, ${cases.length - passed} failed`;
}
