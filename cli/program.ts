import { type Command, CommanderError } from "commander";
import { messageOf } from "../engine/errors.ts";
import { printable } from "../platform/files/printable.ts";
import { useFineTimers } from "../platform/windows/process.ts";
import { EXIT_CODES, exitCodeOf } from "./exit-code.ts";
import { note } from "./print.ts";

/** Runs a command line and exits. `prepare` defines the commands, and returns the arguments to parse. */
export async function runProgram(program: Command, prepare: () => string[] | Promise<string[]>): Promise<never> {
  program.exitOverride().configureOutput({ outputError: (text, write) => write(printable(text)) });
  try {
    if (Deno.build.os === "windows") useFineTimers();
    await program.parseAsync(await prepare(), { from: "user" });
  } catch (error) {
    if (Deno.env.get("BIOSCOPE_DEBUG")) console.error(error);
    else if (!(error instanceof CommanderError)) note(`${program.name()}: ${messageOf(error)}`);
    Deno.exit(error instanceof CommanderError ? error.exitCode && EXIT_CODES.usage : exitCodeOf(error));
  }
  Deno.exit();
}
