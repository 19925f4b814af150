import type { Command } from "commander";
import { Reel } from "../../engine/reel/reel.ts";
import { ViewerData } from "../../player/core/audience/viewer-data.ts";
import { SeriesState } from "../../player/core/series-state.ts";
import { eventQueueIn } from "../../player/desktop/host/journal.ts";
import { stateFolder, ViewerState } from "../../player/desktop/host/viewer-state.ts";
import { counted } from "../describe-title.ts";
import { inputOf } from "../input.ts";
import { note, print, printJson } from "../print.ts";

async function dataOf(input: string): Promise<ViewerData> {
  await using reel = await Reel.open(inputOf(input));
  const store = new ViewerState(stateFolder(), note);
  return new ViewerData(reel, store, eventQueueIn(store.folder, new SeriesState(store, reel).name));
}

/** Defines `my-data`. */
export function define(command: Command): void {
  command.addHelpText("after", "\nExample:\n  bioscope my-data export course.reel > my-data.json");
  command.command("export")
    .description("print your answers and viewing events, from this computer and from the reel's server")
    .argument("<reel>", "a reel's path or http(s) URL")
    .addHelpText("after", "\nExample:\n  bioscope my-data export course.reel > my-data.json")
    .action(async (input: string) => printJson(await (await dataOf(input)).export()));
  command.command("erase")
    .description("erase them in both places, and withdraw your consent; your codes stay")
    .argument("<reel>", "a reel's path or http(s) URL")
    .addHelpText("after", "\nExample:\n  bioscope my-data erase course.reel")
    .action(async (input: string) => {
      const { answers, events } = await (await dataOf(input)).erase();
      print(
        `Erased on this computer, and on the server ${counted(answers, "profile")} and ${counted(events, "event")}.`,
      );
    });
}
