import { nameOf } from "../../engine/adaptive/load/loader.ts";
import { BioscopeError } from "../../engine/errors.ts";

/** When every simulated broadcast began, in seconds since 1970. It is fixed, so that runs are equal. */
export const EPOCH_SECONDS: number = Date.UTC(2030, 0, 1) / 1000;

/** A broadcast that repeats an on-demand stream. Its times count from its start. */
export interface Broadcast {
  /** How long it has been on air when the case starts. */
  readonly ageSeconds: number;
  readonly windowSeconds: number;
  readonly loops: number;
}

/** Writes a live manifest as it is at a moment of the broadcast. */
export type LiveWriter = (seconds: number) => string;

/** What is on air at a moment, of a stream that lasts `lengthSeconds`. After the end, the last window stays. */
export function onAir({ windowSeconds, loops }: Broadcast, lengthSeconds: number, seconds: number): {
  fromSeconds: number;
  toSeconds: number;
  ended: boolean;
  /** The repeats that the window reaches into, from 0. */
  loops: number[];
} {
  const ended = seconds >= loops * lengthSeconds;
  const toSeconds = Math.min(seconds, loops * lengthSeconds);
  const fromSeconds = Math.max(0, toSeconds - windowSeconds);
  const last = Math.min(loops - 1, Math.floor(toSeconds / lengthSeconds));
  const first = Math.min(last, Math.floor(fromSeconds / lengthSeconds));
  return { fromSeconds, toSeconds, ended, loops: Array.from({ length: last - first + 1 }, (_, at) => first + at) };
}

/** Refuses a stream that cannot be broadcast so. `lengthSeconds` is Infinity for one that states no end. */
export function checkBroadcast({ ageSeconds, loops }: Broadcast, url: URL, lengthSeconds: number): void {
  const refuse = (why: string): never => {
    throw new BioscopeError("usage", "invalid-live", `${nameOf(url)} cannot be served live: ${why}.`);
  };
  if (lengthSeconds === Infinity) refuse("it is not an on-demand stream with an end");
  if (ageSeconds < loops * lengthSeconds) return;
  const seconds = Number((loops * lengthSeconds).toFixed(3));
  refuse(
    `the broadcast lasts ${seconds} s, and would be over at its age of ${ageSeconds} s. Lower "age", or raise "loops"`,
  );
}
