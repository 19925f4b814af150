import type { ErrorKind } from "../engine/errors.ts";

/** The exit code for each kind of error. */
export const EXIT_CODES: Record<ErrorKind, number> = {
  failed: 1,
  usage: 2,
  input: 3,
  damaged: 4,
  locked: 5,
  unavailable: 6,
};

/** The exit code for an error. `screens/` and `platform/sdl/` have error classes of their own, with the same `kind`. */
export function exitCodeOf(error: unknown): number {
  return EXIT_CODES[(error as { kind?: ErrorKind } | null)?.kind ?? "failed"] ?? EXIT_CODES.failed;
}
