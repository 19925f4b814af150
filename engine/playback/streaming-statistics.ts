import type { Clock } from "../sync/clock.ts";
import { round } from "../util/numbers.ts";
import type { Report } from "./report.ts";

/** Keeps the figures of HLS and DASH. Several playbacks may share one. */
export class StreamingStatistics {
  rebuffers = 0;
  rebufferSeconds = 0;
  switches = 0;
  #startupSeconds: number | undefined;
  #shownSeconds = 0;
  #shownBits = 0;
  #lastBandwidth = 0;
  readonly #streams: { readonly bytes: number }[] = [];
  readonly #openedSeconds: number;

  constructor(private readonly clock: Clock) {
    this.#openedSeconds = clock.now();
  }

  add(stream: { readonly bytes: number }): void {
    this.#streams.push(stream);
  }

  /** The first frame shows, or the first sound is heard. */
  started(): void {
    this.#startupSeconds ??= this.clock.now() - this.#openedSeconds;
  }

  shown(bandwidth: number, seconds: number): void {
    this.#shownSeconds += seconds;
    this.#shownBits += bandwidth * seconds;
    this.#lastBandwidth = bandwidth;
  }

  /** Undefined unless a stream has been opened. */
  report(): Report["streaming"] {
    if (this.#streams.length === 0) return undefined;
    return {
      startupSeconds: round(this.#startupSeconds ?? 0, 3),
      rebuffers: this.rebuffers,
      rebufferSeconds: round(this.rebufferSeconds, 3),
      switches: this.switches,
      meanKbps: round((this.#shownSeconds > 0 ? this.#shownBits / this.#shownSeconds : this.#lastBandwidth) / 1000, 3),
      bytes: this.#streams.reduce((sum, { bytes }) => sum + bytes, 0),
    };
  }
}
