import type { Report } from "../engine/playback/report.ts";

/** One way in which a case fell short. */
export interface Failure {
  /** The expectation's key, or `golden`, `script`, `conditions`, `expect` (it has none), `timeLimit` or `crash`. */
  check: string;
  /** What differs, in a sentence. */
  message: string;
  /** What the case asks for. */
  expected?: string;
  /** What happened. */
  actual?: string;
  /** The path of a PNG file of the frame that differs. */
  picture?: string;
  /** A small copy of that picture, as a `data:` URL. */
  thumbnail?: string;
}

/** An event of a case's playback. */
export interface CaseEvent {
  /** What happened. */
  type: string;
  /** When, on the virtual clock, which starts with the case. */
  clockSeconds: number;
  /** Where in the title. */
  position: number;
}

/** The course of a playback, thinned to some hundred points. Each point starts with its time on the clock. */
export interface Timeline {
  /** How far a frame was behind the sound, or behind its time where there is no sound, in milliseconds. */
  sync: [number, number][];
  /** Seconds of media read ahead. */
  buffer: [number, number][];
  /** Frames dropped or skipped. */
  drops: [number, number][];
  /** The start and end of each wait for the source. */
  waits: [number, number][];
  /** HLS and DASH over a simulated link: the kbit/s that it could carry from then on. */
  bandwidth?: [number, number][];
  /** HLS and DASH: the stated kbit/s of the rendition that showed from then on. */
  rendition?: [number, number][];
}

/** What a case's playback did. */
export interface Observed {
  /** The playback's own report. */
  report: Report;
  /** How long it took on the virtual clock. */
  clockSeconds: number;
  /** The MD5 of the frames' MD5s. It is there when the case looks at pictures. */
  digest?: string;
  /** The MD5 of the samples given to the audio device, as 32-bit floats. */
  audioMd5: string;
  /** How often it stopped to wait for the source. */
  rebuffers: number;
  /** How long those waits took in all. */
  rebufferSeconds: number;
  /**
   * HLS and DASH: Sabre's measure of quality. Each second shown earns ln(its bit rate / the lowest), each second of
   * rebuffering costs 5, and the sum is divided by `clockSeconds`.
   */
  score?: number;
  /** Its events, but for `timeupdate`. */
  events: CaseEvent[];
  /** For the plot. */
  timeline: Timeline;
}

/** How a case went. It holds no real time, so equal runs give equal results. */
export interface CaseResult {
  /** The case's name. */
  name: string;
  /** Whether it has no failures. */
  passed: boolean;
  /** Each expectation that it did not meet. */
  failures: Failure[];
  /** Missing when it crashed or ran out of time. */
  observed?: Observed;
  /** The path of the golden that was written. */
  recorded?: string;
}

/** How one rule did on the traces of a case. */
export interface RuleFigures {
  /** The rule, as the case spells it. */
  rule: string;
  /** On how many traces it ran. */
  runs: number;
  /** How many of those runs passed. */
  passed: number;
  /** The means of the report's `streaming` and of the score, over the runs that had no error, if there are any. */
  means?: NonNullable<Report["streaming"]> & { score: number };
}

/** The table of a case that compares rules. */
export interface Comparison {
  /** The case's name. */
  name: string;
  /** In the case's order. */
  rules: RuleFigures[];
}

/** How a suite went. */
export interface SuiteResult {
  /** The version of this shape. */
  version: 1;
  /** The suite's name. */
  name: string;
  /** Whether every case passed. */
  passed: boolean;
  /** In the suite's order. */
  cases: CaseResult[];
  /** Missing unless a case compares rules. */
  comparisons?: Comparison[];
}

/** The result of a case that did not get to its end. */
export function unfinished(name: string, check: string, message: string): CaseResult {
  return { name, passed: false, failures: [{ check, message }] };
}

/** The result of a case that ran out of real time. */
export function timedOut(name: string, seconds: number): CaseResult {
  return unfinished(name, "timeLimit", `It did not end within its time limit of ${seconds} s.`);
}
