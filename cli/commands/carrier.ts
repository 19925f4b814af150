import type { Command } from "commander";
import { formatSize } from "../../platform/files/size.ts";
import { makeCarrier } from "../../publish/carrier/carrier.ts";
import { print } from "../print.ts";
import { Progress } from "../progress.ts";
import { onInterrupt } from "../signals.ts";
import { addBuildFlags, type BuildFlags, buildOptions } from "../standalone/build-flags.ts";
import { sizeTable } from "../standalone/size-table.ts";

/** Defines `carrier`. */
export function define(command: Command): void {
  command
    .argument("<reel...>", "the reels to carry, in the order in which they play")
    .requiredOption("-o, --output <path>", "a folder, or a file that ends in .zip or .iso");
  addBuildFlags(command, true)
    .addHelpText(
      "after",
      `
Examples:
  bioscope carrier course.reel -o course.iso --identity publisher.key --target web
  bioscope carrier course.reel -o stick --identity publisher.key
  bioscope carrier course.reel -o course.zip --identity publisher.key --target web --target x86_64-pc-windows-msvc`,
    )
    .action(async (reels: string[], flags: BuildFlags) => {
      using _interrupts = onInterrupt();
      using progress = new Progress();
      const options = await buildOptions(reels, flags, progress);
      const { kind, items, starts } = await makeCarrier(options);
      progress[Symbol.dispose]();
      const what = kind === "folder" ? "a folder" : `${formatSize(Deno.statSync(flags.output).size)}`;
      const targets = [...options.web ? ["web"] : [], ...options.systems.map(({ target }) => target.triple)];
      print(`Made ${flags.output} (${what}) for ${targets.join(", ")}. Viewers start ${starts.join(" or ")}.`);
      print(`Publisher: ${options.player!.identity.fingerprint}\n\n${sizeTable(items)}`);
    });
}
