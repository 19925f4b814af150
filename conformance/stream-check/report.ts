import { printableLine } from "../../platform/files/printable.ts";
import { junitOf } from "../report/junit.ts";
import type { RenditionCheck, StreamCheck, StreamFinding } from "./result.ts";

/** The text shows so many findings of one kind in a rendition. JSON and JUnit have them all. */
const MOST_ALIKE = 5;

const isFault = ({ severity }: StreamFinding): boolean => severity === "fault";
const counted = (count: number, thing: string): string => `${count} ${thing}${count === 1 ? "" : "s"}`;
const lineOf = ({ check, severity, message }: StreamFinding): string => `${severity} (${check}): ${message}`;

function renditionLines({ name, kind, segments, findings }: RenditionCheck): string[] {
  const lines = [...Map.groupBy(findings, ({ check }) => check).values()].flatMap((alike) => [
    ...alike.slice(0, MOST_ALIKE).map(lineOf),
    ...alike.length > MOST_ALIKE ? [`and ${alike.length - MOST_ALIKE} more like these`] : [],
  ]);
  const head = `${findings.some(isFault) ? "FAIL" : "ok  "} ${name} (${kind}, ${counted(segments, "segment")})`;
  return [head, ...lines.map((line) => `       ${line}`)];
}

/** A check's result for a terminal. */
export function checkText({ renditions }: StreamCheck): string {
  const findings = renditions.flatMap(({ findings }) => findings);
  const faults = findings.filter(isFault).length;
  const summary = `${counted(faults, "fault")} and ${counted(findings.length - faults, "warning")} in ${
    counted(renditions.length, "rendition")
  }.`;
  return [...renditions.flatMap(renditionLines), "", summary].map(printableLine).join("\n");
}

/** A check's result as JUnit XML, with a case for each rendition. */
export function checkJunit({ manifest, renditions }: StreamCheck): string {
  return junitOf(
    manifest,
    renditions.map(({ name, findings }) => ({
      name,
      seconds: 0,
      failure: findings.find(isFault),
      lines: findings.filter(isFault).map(lineOf),
      output: findings.filter((finding) => !isFault(finding)).map(lineOf),
    })),
  );
}
