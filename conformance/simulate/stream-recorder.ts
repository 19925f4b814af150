import { Trace, type TraceStep } from "../../engine/adaptive/load/trace.ts";
import type { PlaybackEvent } from "../../engine/playback/events.ts";
import { round } from "../../engine/util/numbers.ts";

type Point = [number, number];

/** In a score, a second of rebuffering costs so many seconds of a rendition whose utility is 1. Sabre has it so. */
const REBUFFER_COST = 5;

/** Notes which renditions of a stream show, and for how long. */
export class StreamRecorder {
  /** The clock's time and the kbit/s of each rendition as it starts to show. */
  readonly renditions: Point[] = [];
  #bandwidth = 0;
  #positionSeconds: number | undefined;
  #utilitySeconds = 0;

  /** Takes each event. `lowestBandwidth` is the lowest rendition's. */
  add({ type, position, bandwidth = 0 }: PlaybackEvent, clockSeconds: number, lowestBandwidth: number): void {
    const jumps = type === "seeking" || type === "seeked";
    const seconds = jumps ? 0 : Math.max(0, position - (this.#positionSeconds ?? position));
    if (this.#bandwidth * lowestBandwidth > 0) {
      this.#utilitySeconds += seconds * Math.log(this.#bandwidth / lowestBandwidth);
    }
    this.#positionSeconds = position;
    if (type !== "renditionchange") return;
    this.#bandwidth = bandwidth;
    this.renditions.push([clockSeconds, bandwidth / 1000]);
  }

  /** See `Observed.score`. */
  score(rebufferSeconds: number, clockSeconds: number): number {
    return round((this.#utilitySeconds - REBUFFER_COST * rebufferSeconds) / (clockSeconds || 1), 3);
  }
}

/** What a link could carry, in kbit/s, in each of some equal slices of a time. Equal neighbours are joined. */
export function bandwidthOf(steps: readonly TraceStep[], seconds: number, slices: number): Point[] {
  const [trace, sliceSeconds] = [new Trace(steps), (seconds || 1) / slices];
  return Array.from({ length: slices }, (_, index): Point => {
    const at = index * sliceSeconds;
    return [round(at, 3), round(trace.bitsBetween(at, at + sliceSeconds) / sliceSeconds / 1000, 1)];
  }).filter(([, kbps], index, all) => kbps !== all[index - 1]?.[1]);
}
