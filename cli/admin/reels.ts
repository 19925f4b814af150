import type { Command } from "commander";
import { clockTime } from "../../engine/util/clock-time.ts";
import { describeReels, type Preview, setPreview } from "../../server/licence/previews.ts";
import { listFlag, timeFlag } from "../flags.ts";
import { print, printJson } from "../print.ts";
import { REEL_HELP, reelOf, TITLE_HELP } from "./reel-argument.ts";
import { storeOf } from "./store.ts";

function freePart({ previewSeconds, durationSeconds }: Preview): string {
  return `${previewSeconds >= durationSeconds ? "all" : clockTime(previewSeconds)} of ${
    clockTime(durationSeconds)
  } is free`;
}

/** Defines `admin reels` and `admin preview`. */
export function reels(admin: Command): void {
  admin.command("reels")
    .description("list the registered reels")
    .option("--json", "print a JSON list")
    .addHelpText("after", "\nExample:\n  bioscope admin reels --data server-data")
    .action(async ({ json }: { json?: boolean }, command: Command) => {
      await using store = await storeOf(command);
      const all = await describeReels(store);
      if (json) return printJson(all);
      for (const { id, series, edition, name, titles } of all) {
        print(`${id}  ${name}${edition > 1 ? ` (edition ${edition} of ${series})` : ""}`);
        for (const one of titles) {
          const facts = [one.access, one.hidden && "hidden", one.access === "online" && freePart(one)];
          print(`  ${one.title}. ${one.name} (${facts.filter(Boolean).join(", ")})`);
        }
      }
    });
  admin.command("preview")
    .description("lengthen the free preview, up to the end of a period, without a new reel")
    .argument("<reel>", REEL_HELP)
    .argument("<time>", "its new length; 0 restores the reel's own", timeFlag)
    .option("--title <title>", TITLE_HELP, listFlag)
    .addHelpText("after", "\nExample:\n  bioscope admin preview course.reel 5:00 --title 1")
    .action(async (input: string, seconds: number, { title }: { title?: string[] }, command: Command) => {
      await using store = await storeOf(command);
      for (const preview of await setPreview(store, (await reelOf(store, input)).id, seconds, title)) {
        print(`Title ${preview.title}: ${freePart(preview)}.`);
      }
    });
}
