import { join } from "node:path";
import type { Command } from "commander";
import { BioscopeError } from "../../engine/errors.ts";
import { ACCESSES } from "../../engine/reel/manifest.ts";
import { writeWhole } from "../../platform/files/whole-output.ts";
import { type StarterOptions, starterProject } from "../../publish/project/starter.ts";
import { counted } from "../describe-title.ts";
import { choiceFlag } from "../flags.ts";
import { note, print } from "../print.ts";

/** A path as any shell takes it, or a placeholder where quotes would not make it safe. */
function forShell(path: string): string {
  if (/^[\w./:-]+$/.test(path)) return path;
  return /^[\p{L}\p{N} _./\\:,()'+-]+$/u.test(path) ? `"${path}"` : "PROJECT";
}

/** Defines `init`. */
export function define(command: Command): void {
  command
    .argument("[folder]", "where the videos are", ".")
    .option("--name <text>", "what the reel is called (default: the folder's name)")
    .option("--access <who>", `${ACCESSES.join(", ")} (default: player)`, choiceFlag(...ACCESSES))
    .option("--server <url>", "the https address of the licence and audience server")
    .option("--force", "replace an existing project.jsonc")
    .addHelpText("after", "\nExample:\n  bioscope init videos --access code")
    .action(async (folder: string, { force, ...options }: StarterOptions & { force?: boolean }) => {
      if ((await Deno.stat(folder).catch(() => undefined))?.isFile) {
        throw new BioscopeError("usage", "no-media", `${folder} is a file. Give the folder that holds the videos.`);
      }
      const path = join(folder, "project.jsonc");
      if (!force && await Deno.lstat(path).catch(() => false)) {
        throw new BioscopeError(
          "failed",
          "output-exists",
          `${path} already exists. Edit it, or replace it with --force.`,
        );
      }
      const { text, titles } = await starterProject(folder, { ...options, name: options.name || undefined }, note);
      writeWhole(path, text, { force });
      const found = [
        counted(titles.length, "title"),
        counted(titles.filter(({ poster }) => poster).length, "poster"),
        counted(titles.flatMap(({ subtitles = [] }) => subtitles).length, "subtitle file"),
      ];
      print(`Wrote ${path}: ${found.join(", ")}. Look it over, and then:`);
      print("  bioscope keygen -o publisher.key    # only once");
      print(`  bioscope pack ${forShell(path)} -o course.reel --identity publisher.key`);
    });
}
