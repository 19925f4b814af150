import type { Command } from "commander";
import { CONTROL_SCRIPT } from "../../server/browser/bundles.ts";
import { writeWhole } from "../../platform/files/whole-output.ts";
import { print } from "../print.ts";

/** Defines `control-script`. */
export function define(command: Command): void {
  command
    .option("-o, --output <file>", "write it to a file")
    .option("--force", "replace that file")
    .addHelpText("after", "\nExample:\n  bioscope control-script -o site/bioscope-control.js")
    .action(({ output, force }: { output?: string; force?: boolean }) =>
      output === undefined ? print(CONTROL_SCRIPT) : writeWhole(output, CONTROL_SCRIPT, { force })
    );
}
