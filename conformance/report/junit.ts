import type { SuiteResult } from "../result.ts";
import { type Markup, markup } from "./markup.ts";
import { failureLines } from "./text.ts";

/** One case of a JUnit report. */
export interface JunitCase {
  readonly name: string;
  readonly seconds: number;
  /** The first thing that is wrong, if any is. */
  readonly failure: { check: string; message: string } | undefined;
  /** All that is wrong. */
  readonly lines: readonly string[];
  /** What else there is to tell. */
  readonly output: readonly string[];
}

function testCase(suiteName: string, { name, seconds, failure, lines, output }: JunitCase): Markup {
  const start = markup`    <testcase name="${name}" classname="${suiteName}" time="${seconds}"`;
  if (!failure && output.length === 0) return markup`${start}/>\n`;
  const listed = (texts: readonly string[]): Markup[] => texts.map((line) => markup`${line}\n`);
  const parts = [
    failure && markup`      <failure type="${failure.check}" message="${failure.message}">${listed(lines)}</failure>\n`,
    output.length > 0 && markup`      <system-out>${listed(output)}</system-out>\n`,
  ];
  return markup`${start}>\n${parts}    </testcase>\n`;
}

/** Cases as JUnit XML. */
export function junitOf(name: string, cases: readonly JunitCase[]): string {
  const failures = cases.filter(({ failure }) => failure).length;
  const seconds = cases.reduce((total, { seconds }) => total + seconds, 0).toFixed(3);
  const counts = markup`name="${name}" tests="${cases.length}" failures="${failures}" errors="0" time="${seconds}"`;
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites ${counts}>
  <testsuite ${counts} skipped="0">
${cases.map((one) => testCase(name, one))}  </testsuite>
</testsuites>`.text;
}

/** A suite's result as JUnit XML. Its times are virtual. */
export function junitReport({ name, cases }: SuiteResult): string {
  return junitOf(
    name,
    cases.map(({ name, failures, observed }) => ({
      name,
      seconds: observed?.clockSeconds ?? 0,
      failure: failures[0],
      lines: failures.flatMap(failureLines),
      output: failures.flatMap(({ picture }) => picture ? `[[ATTACHMENT|${picture}]]` : []),
    })),
  );
}
