import type { Command } from "commander";
import { Reel } from "../../engine/reel/reel.ts";
import { formatSize } from "../../platform/files/size.ts";
import { counted } from "../describe-title.ts";
import { fingerprintFlag } from "../flags.ts";
import { inputOf } from "../input.ts";
import { note, print } from "../print.ts";
import { Progress } from "../progress.ts";

/** Defines `verify`. */
export function define(command: Command): void {
  command
    .argument("<reel>", "a reel's path or http(s) URL")
    .option("--publisher <fingerprint>", "accept only this publisher's signature", fingerprintFlag)
    .addHelpText("after", "\nExample:\n  bioscope verify course.reel --publisher $(cat fingerprint.txt)")
    .action(async (input: string, { publisher }: { publisher?: string }) => {
      await using reel = await Reel.open(inputOf(input), { publisher });
      {
        using progress = new Progress();
        await reel.verify({ onProgress: (done, total) => progress.update("Verifying", done / total) });
      }
      print(`The reel is intact: ${counted(reel.titles.length, "title")}, ${formatSize(reel.bytes)}.`);
      print(`Publisher: ${reel.publisher}`);
      if (!publisher) note("Anyone can sign a reel. To check who did, give their fingerprint with --publisher.");
    });
}
