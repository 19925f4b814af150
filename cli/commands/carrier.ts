import type { Command } from "commander";
import { BioscopeError } from "../../engine/errors.ts";
import { formatSize } from "../../platform/files/size.ts";
import { makeCarrier } from "../../publish/carrier/carrier.ts";
import { totalBytes } from "../../publish/carrier/item.ts";
import { bytesFlag } from "../flags.ts";
import { print } from "../print.ts";
import { Progress } from "../progress.ts";
import { onInterrupt } from "../signals.ts";
import { addBuildFlags, type BuildFlags, buildOptions } from "../standalone/build-flags.ts";
import { sizeTable } from "../standalone/size-table.ts";

function checkFit(output: string, bytes: number, fitBytes: number, isWebOnly: boolean): void {
  if (bytes <= fitBytes) {
    return print(`\nIt fits ${formatSize(fitBytes)}, with ${formatSize(fitBytes - bytes)} to spare.`);
  }
  const message = `${output} was made, but is ${formatSize(bytes - fitBytes)} too large for ${formatSize(fitBytes)}. ` +
    (isWebOnly
      ? "Pack its reel with --for web and the same --fit."
      : "Use --target web alone, or pack its reel with --fit.");
  throw new BioscopeError("failed", "does-not-fit", message);
}

/** Defines `carrier`. */
export function define(command: Command): void {
  command
    .argument("<reel...>", "the reels to carry, in the order in which they play")
    .requiredOption("-o, --output <path>", "a folder, or a file that ends in .zip or .iso")
    .option("--fit <size>", "the room that it has, such as 700MB: fail if it comes out larger", bytesFlag);
  addBuildFlags(command, true)
    .addHelpText(
      "after",
      `
Examples:
  bioscope carrier course.reel -o course.iso --identity publisher.key --target web
  bioscope carrier course.reel -o stick --identity publisher.key
  bioscope carrier course.reel -o course.zip --identity publisher.key --target web --target x86_64-pc-windows-msvc`,
    )
    .action(async (reels: string[], flags: BuildFlags & { fit?: number }) => {
      using _interrupts = onInterrupt();
      using progress = new Progress();
      const options = await buildOptions(reels, flags, progress);
      const { kind, items, starts } = await makeCarrier(options);
      progress[Symbol.dispose]();
      const bytes = kind === "folder" ? totalBytes(items) : Deno.statSync(flags.output).size;
      const what = kind === "folder" ? "a folder" : formatSize(bytes);
      const targets = [...options.web ? ["web"] : [], ...options.systems.map(({ target }) => target.triple)];
      print(`Made ${flags.output} (${what}) for ${targets.join(", ")}. Viewers start ${starts.join(" or ")}.`);
      print(`Publisher: ${options.player!.identity.fingerprint}\n\n${sizeTable(items, flags.fit)}`);
      if (flags.fit !== undefined) checkFit(flags.output, bytes, flags.fit, options.systems.length === 0);
    });
}
