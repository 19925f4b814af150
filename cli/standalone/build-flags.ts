// What `carrier` and `compile` share.
import type { Command } from "commander";
import { BioscopeError } from "../../engine/errors.ts";
import type { BuildOptions } from "../../publish/carrier/options.ts";
import { checkOutput } from "../../publish/carrier/output.ts";
import { targetNamed, TARGETS } from "../../publish/carrier/targets.ts";
import { listFlag } from "../flags.ts";
import { IDENTITY_HELP, identityPath, requiredIdentity } from "../identity.ts";
import type { Progress } from "../progress.ts";

/** The flags of both commands. */
export interface BuildFlags {
  output: string;
  identity?: string;
  target?: string;
  sdl?: string;
  add?: string[];
  sourceContact?: string;
  force?: boolean;
}

/** Gives a command those flags, but for `--output`. */
export function addBuildFlags(command: Command): Command {
  return command
    .option("--identity <file>", IDENTITY_HELP)
    .option("--target <triple>", `${TARGETS.map(({ triple }) => triple).join(", ")} (default: this system)`)
    .option("--sdl <library>", "the SDL2 library to carry (default: this system's)")
    .option("--add <path>", "carry this file or folder too, beside the reels; repeatable", listFlag)
    .option("--source-contact <text>", "where you take requests for the source code, for the offer that the GPL needs")
    .option("--force", "replace an existing output");
}

/** The options for the player of some reels, or with none for the whole command line. */
export async function buildOptions(reels: string[], flags: BuildFlags, progress: Progress): Promise<BuildOptions> {
  const { output, force, sdl, sourceContact, add = [] } = flags;
  const target = targetNamed(flags.target);
  if (output.trim() === "") throw new BioscopeError("usage", "no-output", "Give --output a name.");
  if (reels.length === 0 && add.length > 0) {
    throw new BioscopeError("usage", "flags-clash", "--add is for a player. Name its reels too.");
  }
  const player = reels.length > 0 ? { reels, add, identity: await requiredIdentity(flags.identity) } : undefined;
  if (force) checkOutput(output, [...reels, ...add, sdl ?? [], identityPath(flags.identity) ?? []].flat());
  return {
    ...{ output, force, sdl, sourceContact, target, player },
    kit: async () => (await import("./bundled-kit.ts"))[player ? "playerKit" : "commandLineKit"](),
    onNotice: (text) => progress.note(text),
    onProgress: (stage, share) => progress.update(stage === "checking" ? "Checking" : "Writing", share),
  };
}
