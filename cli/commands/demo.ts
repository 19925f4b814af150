import { join } from "node:path";
import type { Command } from "commander";
import { Draft } from "../../platform/files/whole-output.ts";
import { makeShowcase } from "../demo/showcase.ts";
import { autopilot } from "../demo/autopilot.ts";
import { addPlayFlags, type PlayFlags } from "../play/flags.ts";
import { play } from "../play/run.ts";
import { note, print } from "../print.ts";
import { onInterrupt } from "../signals.ts";

/** Defines `demo`. */
export function define(command: Command): void {
  addPlayFlags(command)
    .option("--keep <folder>", "keep the reel, its project file and its media in a new folder")
    .addHelpText("after", "\nExample:\n  bioscope demo --fullscreen")
    .action(async (flags: PlayFlags & { keep?: string }) => {
      const tell = [flags.report, flags.events, flags.framemd5].includes("-") ? note : print;
      note("Making and packing the showcase...");
      using stack = new DisposableStack();
      const kept = flags.keep ? stack.use(new Draft(flags.keep, { force: flags.force })) : undefined;
      const scratch = (): string =>
        stack.adopt(
          Deno.makeTempDirSync({ prefix: "bioscope-demo-" }),
          (path) => Deno.removeSync(path, { recursive: true }),
        );
      kept?.createFolder();
      const folder = kept?.path ?? scratch();
      let interrupted = false;
      const interrupts = onInterrupt(() => interrupted = true);
      const { reel, code } = await makeShowcase(folder).finally(() => interrupts[Symbol.dispose]());
      if (interrupted) return;
      kept?.commit();
      tell(`The code for its locked part: ${code}`);
      const { renderer, video, audio, sync } = await play([join(flags.keep ?? folder, reel)], flags, {
        onPlayer: (player) => autopilot(player, code),
      });
      tell(
        `Played on the ${renderer} renderer: ${video.presented} frames shown, ${video.dropped} dropped, ` +
          `${audio.seconds.toFixed(1)} s of sound, in sync within ${sync.maxOffsetMs} ms.`,
      );
    });
}
