import type { Plan } from "../plan.ts";
import type { CaseEvent, Failure, Observed } from "../result.ts";
import type { Expectations } from "../suite/expect-schema.ts";

const AUDIO_TOLERANCE_SECONDS = 0.03;
const POSITION_TOLERANCE_SECONDS = 0.05;
const ROUNDING_SECONDS = 1e-9;

/** Each bound, with what it means to pass it and the figure that it bounds. Only a stream has some of the figures. */
const BOUNDS = {
  maxDropped: ["Too many frames were dropped.", "", ({ report }) => report.video.dropped],
  maxSyncOffsetMs: ["Picture and sound were too far apart.", " ms", ({ report }) => report.sync.maxOffsetMs],
  maxPresentErrorMs: ["A frame was too far from its time.", " ms", ({ report }) => report.video.presentErrorMs.max],
  maxRebuffers: ["Playback waited for the source too often.", "", ({ rebuffers }) => rebuffers],
  maxRebufferTime: ["Playback waited for the source too long.", " s", ({ rebufferSeconds }) => rebufferSeconds],
  maxRebufferSeconds: ["Playback waited for the source too long.", " s", ({ rebufferSeconds }) => rebufferSeconds],
  maxStartupSeconds: ["The first frame came too late.", " s", ({ report }) => report.streaming?.startupSeconds],
  minMeanKbps: ["The mean bit rate was too low.", " kbit/s", ({ report }) => report.streaming?.meanKbps],
  maxMeanKbps: ["The mean bit rate was too high.", " kbit/s", ({ report }) => report.streaming?.meanKbps],
  minSwitches: ["The rendition changed too seldom.", "", ({ report }) => report.streaming?.switches],
  maxSwitches: ["The rendition changed too often.", "", ({ report }) => report.streaming?.switches],
  maxBytes: ["Too much was fetched.", " bytes", ({ report }) => report.streaming?.bytes],
} satisfies Partial<Record<keyof Expectations, [string, string, (observed: Observed) => number | undefined]>>;

/** Why a case could never fail as it stands, or lacks the golden that it asks for. */
export function checkExpectsSomething({ expect, hashList, golden, goldenPath, record, compared }: Plan): Failure[] {
  if (golden || (record && goldenPath)) return [];
  if (expect.golden) return [{ check: "golden", message: `Its golden, ${goldenPath}, is missing. Record it.` }];
  const { golden: _golden, audioTolerance: _tolerance, ...others } = expect;
  // The table is what a comparison is for.
  if (compared || hashList || Object.values(others).some((value) => value !== undefined)) return [];
  return [{ check: "expect", message: 'It expects nothing. Give it an "expect", or record a golden (--record).' }];
}

function* checkOutcome({ outcome, errorCode }: Expectations, { report }: Observed): Generator<Failure> {
  const { error } = report;
  const actual = error ? `${report.outcome}, ${error.code}: ${error.message}` : report.outcome;
  if (outcome === undefined ? error && errorCode === undefined : outcome !== report.outcome) {
    yield { check: "outcome", message: "The outcome differs.", expected: outcome ?? "no error", actual };
  }
  if (errorCode !== undefined && errorCode !== error?.code) {
    yield { check: "errorCode", message: "The error's code differs.", expected: errorCode, actual };
  }
}

function* checkEvents({ events: listed = [], noEvents = [] }: Expectations, { events }: Observed): Generator<Failure> {
  const describe = (event?: { type: string; position?: number }): string =>
    !event ? "no more" : event.position === undefined ? event.type : `${event.type} at ${event.position} s`;
  const wanted = listed.map((event): Exclude<typeof event, string> =>
    typeof event === "string" ? { type: event } : event
  );
  const types = new Set<string>(wanted.map(({ type }) => type));
  const got = events.filter(({ type }) => types.has(type));
  const fits = (index: number, event: CaseEvent | undefined): boolean => {
    if (!event || event.type !== wanted[index]?.type) return false;
    const { position = event.position, tolerance = POSITION_TOLERANCE_SECONDS } = wanted[index];
    return Math.abs(event.position - position) <= tolerance + ROUNDING_SECONDS;
  };
  const index = (wanted.length > got.length ? wanted : got).findIndex((_, at) => !fits(at, got[at]));
  if (index >= 0) {
    const message = `Event ${index} differs.`;
    yield { check: "events", message, expected: describe(wanted[index]), actual: describe(got[index]) };
  }
  const unwanted = events.find(({ type }) => noEvents.some((one) => one === type));
  if (unwanted) {
    const message = "An unwanted event happened.";
    yield { check: "noEvents", message, expected: `no ${unwanted.type}`, actual: describe(unwanted) };
  }
}

function* checkFigures(expect: Expectations, observed: Observed): Generator<Failure> {
  const { report, digest, audioMd5 } = observed;
  const equals = [
    ["frames", "The number of frames differs.", report.video.decoded],
    ["digest", "The frames' digest differs. A framemd5 file or a golden would name the frame.", digest],
    ["audioMd5", "The sound's hash differs.", audioMd5],
  ] as const;
  for (const [check, message, actual] of equals) {
    const expected = expect[check] ?? actual;
    if (expected !== actual) yield { check, message, expected: `${expected}`, actual: `${actual}` };
  }
  const { seconds } = report.audio;
  const { audioSeconds = seconds, audioTolerance = AUDIO_TOLERANCE_SECONDS } = expect;
  if (Math.abs(seconds - audioSeconds) > audioTolerance + ROUNDING_SECONDS) {
    const expected = `${audioSeconds} s ± ${audioTolerance}`;
    yield { check: "audioSeconds", message: "The sound's length differs.", expected, actual: `${seconds} s` };
  }
  for (const [check, [message, unit, figure]] of Object.entries(BOUNDS)) {
    const [bound, actual, least] = [expect[check as keyof typeof BOUNDS], figure(observed), check.startsWith("min")];
    if (bound === undefined) continue;
    const expected = `at ${least ? "least" : "most"} ${bound}${unit}`;
    if (actual === undefined) yield { check, message: "No HLS or DASH stream was played.", expected };
    else if (least ? actual < bound : actual > bound) yield { check, message, expected, actual: `${actual}${unit}` };
  }
}

/** Holds a playback against every expectation but the frames' own hashes and the golden. */
export function checkExpectations(expect: Expectations, observed: Observed): Failure[] {
  return [checkOutcome, checkFigures, checkEvents].flatMap((check) => [...check(expect, observed)]);
}
