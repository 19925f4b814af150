import type { Command } from "commander";
import { printableLine } from "../../platform/files/printable.ts";
import { unpack } from "../../publish/unpack.ts";
import { IDENTITY_HELP, requiredIdentity } from "../identity.ts";
import { inputOf } from "../input.ts";
import { print } from "../print.ts";
import { Progress } from "../progress.ts";
import { onInterrupt } from "../signals.ts";

/** Defines `unpack`. */
export function define(command: Command): void {
  command
    .argument("<reel>", "a reel's path or http(s) URL")
    .requiredOption("-o, --output <folder>", "where to put the sources, posters and subtitles")
    .option("--identity <file>", IDENTITY_HELP)
    .option("--force", "replace files of the same names")
    .addHelpText("after", "\nExample:\n  bioscope unpack course.reel -o sources --identity publisher.key")
    .action(async (input: string, flags: { output: string; identity?: string; force?: boolean }) => {
      const identity = await requiredIdentity(flags.identity);
      using _interrupts = onInterrupt();
      using progress = new Progress();
      const paths = await unpack(inputOf(input), {
        folder: flags.output,
        identity,
        force: flags.force,
        onProgress: (done, total) => progress.update("Unpacking", done / total),
      });
      progress[Symbol.dispose]();
      print(paths.map(printableLine).join("\n"));
    });
}
