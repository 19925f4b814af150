import type { Command } from "commander";
import browserScripts from "../../server/browser/scripts.prebuilt.ts";
import { writeWhole } from "../../platform/files/whole-output.ts";
import { print } from "../print.ts";

/** Defines `control-script`. */
export function define(command: Command): void {
  command
    .option("-o, --output <file>", "write it to a file")
    .option("--force", "replace that file")
    .addHelpText("after", "\nExample:\n  bioscope control-script -o site/bioscope-control.js")
    .action(async ({ output, force }: { output?: string; force?: boolean }) => {
      const { control } = await browserScripts();
      return output === undefined ? print(control) : writeWhole(output, control, { force });
    });
}
