import { printableLine } from "../../platform/files/printable.ts";
import type { CaseResult, Failure, Observed, SuiteResult } from "../result.ts";

/** A playback's main figures, in a line. */
export function figuresOf({ report: { video, audio, sync, outcome }, rebuffers, rebufferSeconds }: Observed): string {
  return [
    outcome !== "ended" && outcome,
    video.decoded > 0 && `${video.decoded} ${video.decoded === 1 ? "frame" : "frames"}`,
    video.dropped > 0 && `${video.dropped} dropped`,
    audio.seconds > 0 && `${audio.seconds} s of sound`,
    sync.maxOffsetMs > 0 && `sync within ${sync.maxOffsetMs} ms`,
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

/** The count of cases that passed and failed. */
export function summaryText({ cases }: SuiteResult): string {
  const passed = cases.filter((one) => one.passed).length;
  return `${passed} passed, ${cases.length - passed} failed`;
}
