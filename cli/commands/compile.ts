import type { Command } from "commander";
import { BioscopeError } from "../../engine/errors.ts";
import { targetNamed } from "../../publish/carrier/targets.ts";
import { makeExecutable, type Runtime, RUNTIMES } from "../../publish/compile/compile.ts";
import { choiceFlag } from "../flags.ts";
import { print } from "../print.ts";
import { Progress } from "../progress.ts";
import { onInterrupt } from "../signals.ts";
import { addBuildFlags, type BuildFlags, buildOptions, isWeb } from "../standalone/build-flags.ts";
import { sizeTable } from "../standalone/size-table.ts";

interface CompileFlags extends Omit<BuildFlags, "output"> {
  output?: string;
  runtime: Runtime;
}

const MEANINGS = { "deno-compile": "made by deno compile", installed: "self-extracting, from the installed Deno" };

function defaultOutput(reels: readonly string[], { target }: CompileFlags): string {
  if (reels.length > 0) throw new BioscopeError("usage", "no-output", "Name the player to make, with -o FILE.");
  return targetNamed(target?.at(-1)).os === "windows" ? "bioscope.exe" : "bioscope";
}

/** Defines `compile`. */
export function define(command: Command): void {
  command
    .argument("[reel...]", "make a player with these reels inside; with none, the whole command line")
    .option("-o, --output <file>", "the executable to make (default, for the command line: bioscope)")
    .option(
      "--runtime <kind>",
      "deno-compile downloads its runtime; installed is self-extracting; auto tries them in that order",
      choiceFlag(...RUNTIMES),
      "auto",
    );
  addBuildFlags(command, false)
    .addHelpText(
      "after",
      `
Examples:
  bioscope compile course.reel -o course --identity publisher.key
  bioscope compile -o bioscope --runtime installed`,
    )
    .action(async (reels: string[], flags: CompileFlags) => {
      using _interrupts = onInterrupt();
      using progress = new Progress();
      if (flags.target?.some(isWeb)) {
        throw new BioscopeError(
          "usage",
          "flags-clash",
          "A web player is no executable. Use: bioscope carrier --target web",
        );
      }
      const output = flags.output ?? defaultOutput(reels, flags);
      const options = await buildOptions(reels, { ...flags, output, target: flags.target?.slice(-1) }, progress);
      const { runtime, items } = await makeExecutable(options, flags.runtime);
      progress[Symbol.dispose]();
      print(`Made ${output} for ${options.systems[0].target.triple}.\nRuntime:   ${runtime} (${MEANINGS[runtime]})`);
      if (options.player) print(`Publisher: ${options.player.identity.fingerprint}`);
      print(`\n${sizeTable(items)}`);
    });
}
