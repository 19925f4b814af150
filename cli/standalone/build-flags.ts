// What `carrier` and `compile` share.
import type { Command } from "commander";
import { BioscopeError } from "../../engine/errors.ts";
import type { BuildOptions, Kit, System } from "../../publish/carrier/options.ts";
import { checkOutput } from "../../publish/carrier/output.ts";
import { type Target, targetNamed, TARGETS } from "../../publish/carrier/targets.ts";
import { listFlag } from "../flags.ts";
import { IDENTITY_HELP, identityPath, requiredIdentity } from "../identity.ts";
import type { Progress } from "../progress.ts";

/** The flags of both commands. */
export interface BuildFlags {
  output: string;
  identity?: string;
  target?: string[];
  sdl?: string[];
  add?: string[];
  sourceContact?: string;
  force?: boolean;
}

const WEB = "web";

/** Gives a command those flags, but for `--output`. A carrier can have several targets, and the web among them. */
export function addBuildFlags(command: Command, forCarrier: boolean): Command {
  const names = [...forCarrier ? [WEB] : [], ...TARGETS.map(({ triple }) => triple)].join(", ");
  return command
    .option("--identity <file>", IDENTITY_HELP)
    .option("--target <triple>", `${names}${forCarrier ? "; repeatable" : ""} (default: this system)`, listFlag)
    .option(
      "--sdl <library>",
      `the SDL2 library to carry${forCarrier ? "; with several targets, TARGET=LIBRARY" : ""} (default: this system's)`,
      listFlag,
    )
    .option("--add <path>", "carry this file or folder too, beside the reels; repeatable", listFlag)
    .option("--source-contact <text>", "where you take requests for the source code, for the offer that the GPL needs")
    .option("--force", "replace an existing output");
}

/** Whether a target's name means browsers. */
export function isWeb(name: string): boolean {
  return name.trim().toLowerCase() === WEB;
}

/** Each target with its library. One that names no target is for the only one that can load a file of its kind. */
function systemsOf(targets: readonly Target[], libraries: readonly string[]): System[] {
  const chosen = new Map(libraries.map((given): [Target, string] => {
    const named = targets.find(({ triple }) => given.toLowerCase().startsWith(`${triple}=`));
    if (named) return [named, given.slice(named.triple.length + 1)];
    const kind = /\.dll$/i.test(given) ? "windows" : /\.dylib$|\.framework\b/i.test(given) ? "darwin" : "linux";
    const fitting = targets.length === 1 ? targets : targets.filter(({ os }) => os === kind);
    if (fitting.length === 1) return [fitting[0], given];
    const advice = targets.length === 0 ? "The web player needs no SDL2" : "Write --sdl TARGET=LIBRARY";
    throw new BioscopeError("usage", "flags-clash", `It is not clear which target ${given} is for. ${advice}.`);
  }));
  return targets.map((target) => ({ target, sdl: chosen.get(target) }));
}

/** The options for the player of some reels, or with none for the whole command line. */
export async function buildOptions(reels: string[], flags: BuildFlags, progress: Progress): Promise<BuildOptions> {
  const { output, force, sdl = [], sourceContact, add = [], target: names } = flags;
  const targets = names
    ? [...new Set(names.filter((name) => !isWeb(name)).map((name) => targetNamed(name)))]
    : [targetNamed()];
  const [systems, web] = [systemsOf(targets, sdl), names?.some(isWeb) ?? false];
  if (output.trim() === "") throw new BioscopeError("usage", "no-output", "Give --output a name.");
  if (reels.length === 0 && add.length > 0) {
    throw new BioscopeError("usage", "flags-clash", "--add is for a player. Name its reels too.");
  }
  const player = reels.length > 0 ? { reels, add, identity: await requiredIdentity(flags.identity) } : undefined;
  if (force) {
    checkOutput(
      output,
      [
        ...reels,
        ...add,
        ...systems.map(({ sdl }) => sdl ?? []),
        identityPath(flags.identity) ?? [],
      ].flat(),
    );
  }
  let kit: Promise<Kit> | undefined;
  return {
    ...{ output, force, sourceContact, systems, web, player },
    kit: () => kit ??= import("./bundled-kit.ts").then((kits) => kits[player ? "playerKit" : "commandLineKit"]()),
    onNotice: (text) => progress.note(text),
    onProgress: (stage, share) => progress.update(stage === "checking" ? "Checking" : "Writing", share),
  };
}
