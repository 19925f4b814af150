import { type Command, InvalidArgumentError } from "commander";
import { BioscopeError } from "../../engine/errors.ts";
import { Draft, writeAll, writeError } from "../../platform/files/whole-output.ts";
import { MAX_BATCH_CODES, MAX_PLAYS, MAX_SEATS } from "../../server/licence/terms.ts";
import { integerFlag, listFlag, timeFlag } from "../flags.ts";
import { print } from "../print.ts";
import { onInterrupt } from "../signals.ts";
import { endDateFlag } from "./end-date.ts";
import { REEL_HELP, reelOf, TITLE_HELP } from "./reel-argument.ts";
import { storeOf } from "./store.ts";

interface CodesFlags {
  count: number;
  title?: string[];
  plays?: number;
  minutes?: number;
  valid?: number;
  until?: string;
  bind?: boolean;
  seats?: number;
  label?: string;
  output?: string;
  force?: boolean;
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

async function writeCodes(draft: Draft, groups: AsyncIterable<string[]>): Promise<void> {
  using _signals = onInterrupt();
  {
    using file = draft.createFile();
    for await (const codes of groups) {
      try {
        writeAll(file, new TextEncoder().encode(`${codes.join("\n")}\n`));
      } catch (error) {
        throw writeError(draft.target, error);
      }
    }
    file.syncDataSync();
  }
  draft.commit();
}

async function makeCodes(inputs: string[], flags: CodesFlags, command: Command): Promise<void> {
  const { count, title: titles, plays, minutes, valid: validSeconds, until, bind, seats, label, output, force } = flags;
  if (titles && inputs.length > 1) throw new BioscopeError("usage", "invalid-option", "--title needs a single reel.");
  using draft = output === undefined ? undefined : new Draft(output, { force, mode: 0o600 });
  await using store = await storeOf(command);
  const covers = [];
  for (const input of inputs) covers.push({ reel: (await reelOf(store, input)).id, titles });
  const groups = store.codes.generate({ covers, plays, minutes, validSeconds, until, bind, seats, label }, count);
  if (draft) return await writeCodes(draft, groups);
  for await (const codes of groups) print(codes.join("\n"));
}

/** Defines `admin codes`. */
export function codes(admin: Command): void {
  admin.command("codes")
    .description("make codes, and print them one a line; the server keeps only their hashes")
    .argument("<reel...>", `${REEL_HELP}; each code covers them all`)
    .option("--count <n>", "how many codes", integerFlag(1, MAX_BATCH_CODES), 1)
    .option("--title <title>", TITLE_HELP, listFlag)
    .option("--plays <n>", "how often a paid part may be started", integerFlag(1, MAX_PLAYS))
    .option("--minutes <n>", "how many minutes of the paid parts may be watched", minutesFlag)
    .option("--valid <time>", "how long a code lasts from its first use, such as 48h or 7d", lengthFlag)
    .option("--until <date>", "the last day (in UTC), or a time such as 2030-12-31T18:00+01:00", endDateFlag)
    .option("--bind", "a code works only on the first player that uses it")
    .option("--seats <n>", "how many players may use a code at once (default: 1)", integerFlag(1, MAX_SEATS))
    .option("--label <text>", "a note by which to find these codes")
    .option("-o, --output <file>", "write them to a private file instead")
    .option("--force", "replace that file")
    .addHelpText("after", "\nExample:\n  bioscope admin codes course.reel --count 100 --plays 3 --valid 7d > codes.txt")
    .action(makeCodes);
}
