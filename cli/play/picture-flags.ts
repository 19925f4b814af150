import type { Command } from "commander";
import type { PictureOptions } from "../../engine/filter/picture-processor.ts";
import { choiceFlag } from "../flags.ts";

/** The flags of `play` that decide how the picture looks. */
export interface PictureFlags {
  deinterlace?: "auto" | "on" | "off";
  deblock?: boolean;
  dering?: boolean;
  scaler?: "good" | "cheap";
  terminalGraphics?: "auto" | "kitty" | "blocks";
}

/** Gives a command those flags. */
export function addPictureFlags(command: Command): Command {
  return command
    .option("--deinterlace <when>", "auto (frames flagged as interlaced), on or off", choiceFlag("auto", "on", "off"))
    .option("--deblock", "smooth the block edges of low-bitrate video")
    .option("--dering", "remove the ripples around edges in low-bitrate video")
    .option("--scaler <name>", "good, or cheap for a slow machine", choiceFlag("good", "cheap"))
    .option("--terminal-graphics <name>", "auto, kitty or blocks", choiceFlag("auto", "kitty", "blocks"));
}

/** The playback's options for those flags. A picture that is not `seen` gets only the work that was asked for. */
export function pictureOptions({ deinterlace = "auto", deblock, dering }: PictureFlags, seen: boolean): PictureOptions {
  return { deinterlace: deinterlace === "auto" && seen ? undefined : deinterlace === "on", deblock, dering };
}
