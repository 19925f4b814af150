import { Command } from "commander";
import metadata from "../deno.json" with { type: "json" };
import { runProgram } from "./program.ts";

/** Each command's file in `commands/` exports `define`, which gives the command its flags and action. */
const COMMANDS: Record<string, string> = {
  play: "play media files, reels or URLs",
  probe: "describe a media file or reel",
  demo: "make a short showcase and play it",
  doctor: "tell which renderers and audio outputs work here, and why not",
  conform: "run a conformance suite",
  check: "find what would hurt a viewer in an HLS or DASH stream",
  init: "write a project file for a folder of videos",
  keygen: "make a publisher identity",
  pack: "pack media into a signed, encrypted reel",
  verify: "check every byte of a reel",
  unpack: "get the sources back from a reel",
  carrier: "put reels and their player into a folder, zip or ISO",
  compile: "make one executable",
  serve: "run the licence and audience server",
  admin: "manage the server's reels, codes and data",
  "control-script": "print the script with which a web page drives a player",
  "my-data": "export or erase what a publisher knows of you",
  host: "open a 3270 session",
  screen: "generate typed screen records",
};

// `deno task` runs in the project's folder, but the user's relative paths start from where they stand.
const userFolder = Deno.env.get("INIT_CWD");
if (userFolder && Deno.env.get("BIOSCOPE_TASK")) {
  Deno.env.delete("BIOSCOPE_TASK");
  Deno.chdir(userFolder);
}

const program = new Command("bioscope")
  .description("A media playback engine for Deno, and a way to publish video that plays with nothing installed.")
  .version(metadata.version)
  .addHelpText("after", "\nExample:\n  bioscope play movie.mp4");

await runProgram(program, async () => {
  const wanted = Deno.args[0] === "help" ? Deno.args[1] : Deno.args[0];
  for (const [name, summary] of Object.entries(COMMANDS)) {
    const command = program.command(name).description(summary);
    // Deno reads, at every start, all the modules that a literal or a template could name; `resolve` hides them.
    if (name === wanted) (await import(import.meta.resolve(`./commands/${name}.ts`))).define(command);
  }
  return Deno.args;
});
