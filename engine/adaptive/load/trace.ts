import { BioscopeError } from "../../errors.ts";

/** A stretch of a network trace, as in Sabre's files. */
export interface TraceStep {
  /** How long it lasts. */
  readonly duration_ms: number;
  /** What the link carries meanwhile, in thousands of bits a second. */
  readonly bandwidth_kbps: number;
  /** How long each request waits for its first byte. */
  readonly latency_ms: number;
}

/** The index of the last value that is at most `value`, in a rising list that starts with 0. */
function lastAtMost(values: readonly number[], value: number): number {
  let [low, high] = [0, values.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (values[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** An amount that grows at each step's own rate, round and round the trace. */
class Accumulation {
  readonly #starts = [0];
  readonly #amounts = [0];

  constructor(seconds: readonly number[], private readonly rates: readonly number[]) {
    seconds.forEach((length, step) => {
      this.#starts.push(this.#starts[step] + length);
      this.#amounts.push(this.#amounts[step] + length * rates[step]);
    });
  }

  rateAt(seconds: number): number {
    return this.rates[lastAtMost(this.#starts, seconds % this.#starts.at(-1)!)];
  }

  amountBy(seconds: number): number {
    const within = seconds % this.#starts.at(-1)!;
    const rounds = Math.round((seconds - within) / this.#starts.at(-1)!);
    const step = lastAtMost(this.#starts, within);
    return rounds * this.#amounts.at(-1)! + this.#amounts[step] + (within - this.#starts[step]) * this.rates[step];
  }

  /** When so much more has been gathered since a time. */
  timeAfter(seconds: number, more: number): number {
    if (more <= 0) return seconds;
    // A hair less, so that an amount which is complete just before an outage does not wait it out.
    const amount = (this.amountBy(seconds) + more) * (1 - 1e-14);
    const within = amount % this.#amounts.at(-1)!;
    const rounds = Math.round((amount - within) / this.#amounts.at(-1)!);
    const step = lastAtMost(this.#amounts, within);
    const at = rounds * this.#starts.at(-1)! + this.#starts[step] + (within - this.#amounts[step]) / this.rates[step];
    return Math.max(seconds, at);
  }
}

/** What a link that follows a trace can do at each moment. It loops. Times count from its start. */
export class Trace {
  readonly #bits: Accumulation;
  readonly #latencies: Accumulation;

  constructor(steps: readonly TraceStep[]) {
    const valid = (step: TraceStep): boolean =>
      [step?.duration_ms, step?.bandwidth_kbps, step?.latency_ms].every((value) =>
        Number.isFinite(value) && value >= 0
      );
    if (
      !Array.isArray(steps) || !steps.every(valid) || !steps.some((step) => step.duration_ms * step.bandwidth_kbps > 0)
    ) {
      const message = "A network trace is a list of duration_ms, bandwidth_kbps and latency_ms, each from 0 up, " +
        "and must carry something.";
      throw new BioscopeError("usage", "invalid-trace", message);
    }
    const seconds = steps.map((step) => step.duration_ms / 1000);
    this.#bits = new Accumulation(seconds, steps.map((step) => step.bandwidth_kbps * 1000));
    this.#latencies = new Accumulation(seconds, steps.map((step) => 1000 / Math.max(step.latency_ms, 0.01)));
  }

  bitsPerSecondAt(seconds: number): number {
    return this.#bits.rateAt(seconds);
  }

  bitsBetween(fromSeconds: number, toSeconds: number): number {
    return this.#bits.amountBy(toSeconds) - this.#bits.amountBy(fromSeconds);
  }

  /** When a transfer that has the link to itself is complete. */
  arrivalOf(bits: number, fromSeconds: number): number {
    return this.#bits.timeAfter(fromSeconds, bits);
  }

  /** When the answer to a request starts. A wait across two steps pays a share of each one's latency. */
  answerTo(askedSeconds: number): number {
    return this.#latencies.timeAfter(askedSeconds, 1);
  }
}
