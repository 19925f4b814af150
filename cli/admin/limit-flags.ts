import { type Command, InvalidArgumentError } from "commander";
import { type CodeTerms, MAX_PLAYS, MAX_SEATS } from "../../server/licence/terms.ts";
import { integerFlag, timeFlag } from "../flags.ts";
import { endDateFlag } from "./end-date.ts";

/** The flags that limit a code. */
export interface LimitFlags {
  plays?: number;
  minutes?: number;
  valid?: number;
  until?: string;
  bind?: boolean;
  seats?: number;
}

function lengthFlag(text: string): number {
  const seconds = timeFlag(text);
  if (seconds === 0) throw new InvalidArgumentError("Give a time above zero.");
  return seconds;
}

/** A bare number is minutes here, as the flag's name says. */
function minutesFlag(text: string): number {
  return lengthFlag(text) / (/^[\d.,\s]+$/.test(text.normalize("NFKC")) ? 1 : 60);
}

/** Gives a command those flags. */
export function addLimitFlags(command: Command): Command {
  return command
    .option("--plays <n>", "how often a paid part may be started", integerFlag(1, MAX_PLAYS))
    .option("--minutes <n>", "how many minutes of the paid parts may be watched", minutesFlag)
    .option("--valid <time>", "how long a code lasts from its first use, such as 48h or 7d", lengthFlag)
    .option("--until <date>", "the last day (in UTC), or a time such as 2030-12-31T18:00+01:00", endDateFlag)
    .option("--bind", "a code works only on the first player that uses it")
    .option("--seats <n>", "how many players may use a code at once (default: 1)", integerFlag(1, MAX_SEATS));
}

/** The limits that they set. */
export function limitsOf(
  { plays, minutes, valid, until, bind, seats }: LimitFlags,
): Omit<CodeTerms, "covers" | "label"> {
  return { plays, minutes, validSeconds: valid, until, bind, seats };
}
