import type { Command } from "commander";
import { BioscopeError } from "../../engine/errors.ts";
import { Draft, writeAll, writeError } from "../../platform/files/whole-output.ts";
import { MAX_BATCH_CODES } from "../../server/licence/terms.ts";
import { integerFlag, listFlag } from "../flags.ts";
import { print } from "../print.ts";
import { onInterrupt } from "../signals.ts";
import { addLimitFlags, type LimitFlags, limitsOf } from "./limit-flags.ts";
import { REEL_HELP, reelOf, TITLE_HELP } from "./reel-argument.ts";
import { storeOf } from "./store.ts";

interface CodesFlags extends LimitFlags {
  count: number;
  title?: string[];
  label?: string;
  output?: string;
  force?: boolean;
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
  const { count, title: titles, label, output, force } = flags;
  if (titles && inputs.length > 1) throw new BioscopeError("usage", "invalid-option", "--title needs a single reel.");
  using draft = output === undefined ? undefined : new Draft(output, { force, mode: 0o600 });
  await using store = await storeOf(command);
  const covers = [];
  for (const input of inputs) covers.push({ reel: (await reelOf(store, input)).id, titles });
  const groups = store.codes.generate({ covers, ...limitsOf(flags), label }, count);
  if (draft) return await writeCodes(draft, groups);
  for await (const codes of groups) print(codes.join("\n"));
}

/** Defines `admin codes`. */
export function codes(admin: Command): void {
  const command = admin.command("codes")
    .description("make codes, and print them one a line; the server keeps only their hashes")
    .argument("<reel...>", `${REEL_HELP}; each code covers them all`)
    .option("--count <n>", "how many codes", integerFlag(1, MAX_BATCH_CODES), 1)
    .option("--title <title>", TITLE_HELP, listFlag);
  addLimitFlags(command)
    .option("--label <text>", "a note by which to find these codes")
    .option("-o, --output <file>", "write them to a private file instead")
    .option("--force", "replace that file")
    .addHelpText("after", "\nExample:\n  bioscope admin codes course.reel --count 100 --plays 3 --valid 7d > codes.txt")
    .action(makeCodes);
}
