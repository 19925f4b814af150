import type { Command } from "commander";
import { rewardTermsOf, setRewardTerms } from "../../server/audience/rewards.ts";
import { MAX_BATCH_CODES } from "../../server/licence/terms.ts";
import { integerFlag } from "../flags.ts";
import { printJson } from "../print.ts";
import { addLimitFlags, type LimitFlags, limitsOf } from "./limit-flags.ts";
import { REEL_HELP, reelOf } from "./reel-argument.ts";
import { storeOf } from "./store.ts";

/** Defines `admin rewards`. */
export function rewards(admin: Command): void {
  const command = admin.command("rewards")
    .description("show or replace the limits of the codes that a questionnaire gives")
    .argument("<reel>", REEL_HELP)
    .option("--most <n>", "how many codes it gives in all", integerFlag(0, MAX_BATCH_CODES));
  addLimitFlags(command)
    .option("--unlimited", "remove every limit")
    .addHelpText("after", "\nExample:\n  bioscope admin rewards course.reel --most 500 --plays 2 --valid 7d")
    .action(async (input: string, flags: LimitFlags & { most?: number; unlimited?: boolean }) => {
      await using store = await storeOf(command);
      const reel = await reelOf(store, input);
      if (Object.keys(flags).length > 0) await setRewardTerms(store, reel, { ...limitsOf(flags), most: flags.most });
      printJson(await rewardTermsOf(store, reel));
    });
}
