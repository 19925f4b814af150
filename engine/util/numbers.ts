import { BioscopeError } from "../errors.ts";

/** Gives a number back if it lies within bounds, and throws otherwise. */
export function within(name: string, value: number, least: number, most: number): number {
  if (typeof value === "number" && value >= least && value <= most) return value;
  const range = most === Infinity ? `at least ${least}` : `from ${least} to ${most}`;
  throw new BioscopeError("usage", "out-of-range", `${name} must be a number, ${range}; it is ${value}.`);
}

/** Rounds away the noise of floating-point sums. */
export function round(value: number, decimals: number): number {
  return Number(value.toFixed(decimals)) + 0;
}
