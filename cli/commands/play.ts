import type { Command } from "commander";
import { addPlayFlags, type PlayFlags } from "../play/flags.ts";
import { play } from "../play/run.ts";

/** Defines `play`. */
export function define(command: Command): void {
  addPlayFlags(command)
    .argument("<input...>", "media files, reels, folders, M3U lists, http(s) URLs, or - for standard input")
    .addHelpText(
      "after",
      `
Examples:
  bioscope play movie.mp4
  bioscope play movie.mp4 --renderer null --audio null --clock virtual --report -`,
    )
    .action(async (inputs: string[], flags: PlayFlags) => void await play(inputs, flags));
}
