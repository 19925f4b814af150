import type { Command } from "commander";
import { Reel } from "../../engine/reel/reel.ts";
import { counted } from "../describe-title.ts";
import { IDENTITY_HELP, requiredIdentity } from "../identity.ts";
import { inputOf } from "../input.ts";
import { note, print } from "../print.ts";
import { storeOf } from "./store.ts";

/** Defines `admin add`. */
export function add(admin: Command): void {
  admin.command("add")
    .description("register reels: the server gets their title keys, never the identity")
    .argument("<reel...>", "a reel's path or http(s) URL")
    .option("--identity <file>", IDENTITY_HELP)
    .addHelpText("after", "\nExample:\n  bioscope admin add course.reel --identity publisher.key --data server-data")
    .action(async (inputs: string[], flags: { identity?: string }, command: Command) => {
      const identity = await requiredIdentity(flags.identity);
      await using stack = new AsyncDisposableStack();
      const reels: Reel[] = [];
      for (const input of inputs) reels.push(stack.use(await Reel.open(inputOf(input))));
      await using store = await storeOf(command, { create: true });
      for (const reel of reels) {
        const done = await store.reels.add(reel, identity) ? "Registered" : "Already registered:";
        print(`${done} "${reel.name}", ${counted(reel.titles.length, "title")}, id ${reel.id}`);
        if (reel.edition > 1) print(`It is edition ${reel.edition}. A code for any edition opens all of them.`);
        if (!reel.server) note("Its players will not call this server: it was packed without --server.");
      }
    });
}
