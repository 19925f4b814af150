// Who gets a session or a key, and what it costs them. All of it is pure.
import type { Ending } from "../../protocol/licence.ts";
import type { CodeRow, SessionRow } from "../database/tables.ts";
import { type Pace, takeKey } from "./pace.ts";
import { hasPeriod, isFree, isPeriodOf, paidSeconds, type PeriodSet, type Timing, withPeriod } from "./periods.ts";
import type { RefusalCode } from "./refusals.ts";
import { endOf, hasPlaysLeft, hasTimeLeft, type Licence } from "./standing.ts";

/** The rows to change, or why not. */
export interface Verdict {
  readonly refusal?: RefusalCode;
  readonly waitSeconds?: number;
  readonly code?: Pick<CodeRow, "plays_used" | "seconds_used">;
  readonly session?: Partial<Pick<SessionRow, "state" | "lease_ends_at" | "play_began_at" | "periods" | "rested_at">>;
}

/** An interrupted play can be taken up again for this long after it began, beyond the title's own length. */
export const RESUME_SECONDS = 48 * 3600;
/** No player asks for a key further ahead of its picture than this. */
const READ_AHEAD_SECONDS = 15;

/** Why this player can do nothing at all with a code. */
export function bar(licence: Licence, player: string, now: number): RefusalCode | undefined {
  if (licence.revoked_at !== null) return "code-revoked";
  if (now >= endOf(licence)) return "code-expired";
  if (licence.bound_player !== null && licence.bound_player !== player) return "code-bound";
}

/** Why a code cannot start a play. */
export function exhaustion(licence: Licence): RefusalCode | undefined {
  if (!hasPlaysLeft(licence)) return "code-used-up";
  if (!hasTimeLeft(licence)) return "code-out-of-time";
}

/**
 * Among a player's open sessions of a title, the one whose play a new session takes up: its seat's own, or else one
 * that has gone silent. A live session in another seat is another viewer at the same machine.
 */
export function resumable(
  own: readonly SessionRow[],
  seat: string,
  timing: Timing,
  now: number,
): SessionRow | undefined {
  const earliest = now - (RESUME_SECONDS + timing.durationSeconds) * 1000;
  const playing = own.filter(({ play_began_at }) => play_began_at !== null && play_began_at > earliest);
  return playing.find((one) => one.seat === seat) ?? playing.find(({ lease_ends_at }) => lease_ends_at <= now);
}

/** Whether a session gets a period's key. A key that its play has had costs nothing more. */
export function decideKey(
  licence: Licence,
  session: SessionRow,
  timing: Timing,
  period: number,
  pace: Pace,
  now: number,
): Verdict {
  if (!isPeriodOf(timing, period)) return { refusal: "period-unknown" };
  const periods: PeriodSet = JSON.parse(session.periods);
  if (isFree(timing, period) || hasPeriod(periods, period)) return {};
  const begins = session.play_began_at === null;
  const seconds = paidSeconds(timing, period);
  if (begins && exhaustion(licence)) return { refusal: exhaustion(licence) };
  if (seconds > 0 && !hasTimeLeft(licence)) return { refusal: "code-out-of-time" };
  const paced = takeKey(timing, pace, session.rested_at, now);
  if ("waitSeconds" in paced) return { refusal: "paced", waitSeconds: paced.waitSeconds };
  return {
    code: { plays_used: licence.plays_used + (begins ? 1 : 0), seconds_used: licence.seconds_used + seconds },
    session: {
      play_began_at: session.play_began_at ?? now,
      periods: JSON.stringify(withPeriod(periods, period)),
      rested_at: paced.restedAt,
    },
  };
}

/**
 * Frees a session's seat. A player fetches the first paid key while the preview still shows, so a viewer who leaves
 * then gets the play back, provided that no later key was fetched.
 */
export function decideClose(
  licence: Licence,
  session: SessionRow,
  timing: Timing,
  ending: Ending,
  now: number,
): Verdict {
  if (ending === "interrupted") return { session: { lease_ends_at: now } };
  const closed = { state: "closed", lease_ends_at: now } as const;
  const periods: PeriodSet = JSON.parse(session.periods);
  const furthestSeconds = (periods.at(-1)?.[1] ?? Infinity) * timing.periodSeconds;
  if (ending === "finished" || furthestSeconds > timing.freeSeconds + READ_AHEAD_SECONDS) return { session: closed };
  let seconds = licence.seconds_used;
  for (const [first, last] of periods) for (let at = first; at <= last; at++) seconds -= paidSeconds(timing, at);
  return { session: closed, code: { plays_used: licence.plays_used - 1, seconds_used: Math.max(0, seconds) } };
}
