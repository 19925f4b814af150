import type { Period, Rendition, Segment, Track } from "../../engine/adaptive/manifest/presentation.ts";
import type { PacketFormat } from "../../engine/demux/packet-format.ts";
import { round } from "../../engine/util/numbers.ts";
import type { StreamCheckName, StreamFinding } from "./result.ts";

/** A segment's picture or sound. Times are positions in DASH, and timestamps that do not wrap in HLS. */
export interface Span {
  readonly startSeconds: number;
  readonly endSeconds: number;
  /** The longest time from one packet to the next. */
  readonly stepSeconds: number;
  readonly info: PacketFormat["info"];
  readonly profile: number;
  readonly level: number;
  readonly startsWithKey: boolean;
  readonly keySeconds: readonly number[];
  /** The sizes that a manifest may state for the first decoded picture: as stored, and as shown. */
  sizes?: number[][];
  /** Some of it could not be decoded. */
  damaged?: boolean;
  /** How long the decoded sound lasts, if all of it could be decoded. */
  soundSeconds?: number;
}

/** What one segment turned out to hold. Without spans, it could not be read. */
export interface MeasuredSegment {
  readonly segment: Segment;
  readonly name: string;
  bytes: number;
  /** Without the container's own. */
  mediaBytes: number;
  video?: Span;
  audio?: Span;
}

/** A rendition, and what is known of it so far. */
export class Measured {
  readonly segments: MeasuredSegment[] = [];
  readonly findings: StreamFinding[] = [];
  frames = 0;
  audioSeconds = 0;

  constructor(readonly name: string, readonly period: Period, readonly track: Track, readonly rendition: Rendition) {}

  /** Adds a finding. `what` goes on from the segment's name. */
  find(
    check: StreamCheckName,
    where: MeasuredSegment,
    what: string,
    severity: StreamFinding["severity"] = "fault",
  ): void {
    const [segment, positionSeconds] = [where.name, round(where.segment.startSeconds, 3)];
    const message = what.startsWith(segment) ? what : `${segment} ${what}`;
    this.findings.push({ check, severity, segment, positionSeconds, message });
  }

  /** The runs of segments whose picture or sound should follow on without a break. */
  runs(kind: "video" | "audio"): MeasuredSegment[][] {
    const runs: MeasuredSegment[][] = [];
    this.segments.forEach((one, index) => {
      const before = this.segments[index - 1];
      if (!one[kind]) return;
      if (before?.[kind] && before.segment.discontinuity === one.segment.discontinuity) runs.at(-1)!.push(one);
      else runs.push([one]);
    });
    return runs;
  }
}

/** A length of time in a message. */
export function secondsText(seconds: number): string {
  return `${round(Math.abs(seconds), 3)} s`;
}
