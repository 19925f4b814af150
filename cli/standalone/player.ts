// The entry of a publisher's player, on a carrier or in a single file.
import { basename, join } from "node:path";
import { Command } from "commander";
import { asBioscopeError } from "../../engine/errors.ts";
import { FileSource } from "../../engine/source/file.ts";
import type { Input } from "../../engine/source/source.ts";
import { fromHex } from "../../engine/util/bytes.ts";
import type { Player } from "../../player/desktop/player.ts";
import { showMessageBox } from "../../platform/windows/process.ts";
import type { Entry } from "../../publish/carrier/contents.ts";
import { addPlayFlags, type PlayFlags } from "../play/flags.ts";
import { checkLogPaths } from "../play/logs.ts";
import { play, showFailure } from "../play/run.ts";
import { runProgram } from "../program.ts";
import type { BundleContext } from "./bundle-context.ts";
import { unpackCarriedFiles } from "./carried-files.ts";
import { damaged, findDamage } from "./own-files.ts";
import { scriptSource } from "./script-source.ts";
import { makeTemporaryFolder } from "./temporary-folder.ts";

declare const BUNDLE: BundleContext;
const { root, executable, contents } = BUNDLE;
const shared = join(root, contents.shared);

/** A player that starts with a menu or a question may not play for long. */
const LATEST_CHECK_MS = 2000;

function reelAt({ path: name, offset, bytes, scripts }: Entry): Input {
  if (scripts !== undefined) return scriptSource(join(shared, scripts), name, bytes);
  if (!executable) return join(shared, name);
  return new FileSource(executable.path, { offset: executable.base + offset!, length: bytes, name });
}

function isCutShort(): boolean {
  const last = contents.reels.at(-1)!;
  return !!executable && Deno.statSync(executable.path).size < executable.base + last.offset! + last.bytes;
}

/** Checks the player's files once the first frame is out. With nobody watching, the player waits for the result. */
async function checkFiles(player: Player, unattended: boolean): Promise<void> {
  using _hold = unattended ? player.holdOpen() : undefined;
  await new Promise((resolve) => {
    setTimeout(resolve, LATEST_CHECK_MS);
    player.onEvent(({ type }) => ["playing", "error", "locked"].includes(type) && resolve(type));
  });
  const error = await findDamage(BUNDLE, contents.own, !unattended);
  if (error && !player.signal.aborted) player.fail(error);
}

/** Windows has no SDL2 of its own, and without one a viewer would get neither picture nor sound, and no reason. */
async function requireSdl({ renderer }: PlayFlags): Promise<void> {
  if (Deno.build.os !== "windows" || renderer === "null" || renderer === "terminal") return;
  // Whoever gives flags has a console to read in.
  const hasFlags = Deno.args.some((argument) => argument.startsWith("-"));
  try {
    if (hasFlags) (await import("../../platform/sdl/library.ts")).sdl();
    else (await import("../../platform/sdl/video.ts")).startVideo();
  } catch (cause) {
    const error = await findDamage(BUNDLE, contents.own) ??
      asBioscopeError(cause, "unavailable", "no-sdl2", "The player cannot open a window");
    if (!hasFlags) showMessageBox("Bioscope", error.message);
    throw error;
  }
}

async function playReels(given: string[], flags: PlayFlags): Promise<void> {
  checkLogPaths(executable ? [executable.path] : contents.own.map(({ path }) => join(root, path)), flags);
  if (isCutShort()) {
    await showFailure(damaged(), flags);
    throw damaged();
  }
  await requireSdl(flags);
  const { fingerprint, playerKey, titleKeys } = contents.publisher!;
  const extras = executable && contents.extras.length > 0 ? makeTemporaryFolder() : undefined;
  const inputs = given.length > 0 ? given : contents.reels.map(reelAt);
  await play(inputs, {
    ...flags,
    publisher: fingerprint,
    playerKey: playerKey ? fromHex(playerKey) : undefined,
    titleKeys,
  }, {
    carrier: { folder: extras?.path ?? shared },
    onPlayer(player: Player): void {
      checkFiles(player, flags.renderer === "null" && flags.frames === undefined);
      if (extras) unpackCarriedFiles(executable!, contents.extras, extras, player);
    },
  });
}

const name = executable ? basename(executable.path) : Deno.build.os === "windows" ? "play.cmd" : "play.sh";
const program = new Command(name);
await runProgram(program, () => {
  addPlayFlags(program)
    .description(`Plays ${contents.name}.`)
    .version(contents.version)
    .argument("[reel...]", "other reels of the same publisher, to play instead")
    .option("--licences", "print the licences of this software")
    .addHelpText("after", `\nExample:\n  ${name} --window --track 2`)
    .action(playReels);
  // The publisher is fixed.
  program.options.find(({ long }) => long === "--publisher")?.hideHelp();
  return Deno.args;
});
