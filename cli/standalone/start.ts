// The start script of every carrier and executable. It checks the bundled code and runs it from memory, so the runtime
// need not analyse it, and a pulled medium cannot take a lazily loaded part away.
import { dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { BioscopeError, messageOf } from "../../engine/errors.ts";
import { showMessageBox } from "../../platform/windows/process.ts";
import { type Contents, PLAYER_FOLDER } from "../../publish/carrier/contents.ts";
import { exitCodeOf } from "../exit-code.ts";
import type { Executable } from "./bundle-context.ts";
import { leaveConsole } from "./double-click.ts";
import { prepareEnvironment } from "./environment.ts";
import { followLauncher } from "./launcher-link.ts";
import { checkSizes, findDamage, readCode } from "./own-files.ts";
import { runCode } from "./run-code.ts";
import { makeTemporaryFolder, removeAtExit } from "./temporary-folder.ts";
import { locate, unpacking } from "./unpack.ts";

declare const CONTENTS: Contents;

const LAUNCHER_VARIABLES = ["DENO_DIR", "DENO_LOG", "DENO_NO_PACKAGE_JSON", "BIOSCOPE_EXECUTABLE"];

/** Finds the program's files, or unpacks them. */
function settle(): { root: string; executable?: Executable } {
  const { marker, own, licences } = CONTENTS;
  const launched = Deno.build.standalone ? undefined : dirname(dirname(fileURLToPath(Deno.mainModule)));
  const path = launched ? Deno.env.get("BIOSCOPE_EXECUTABLE")! : Deno.execPath();
  // What the launcher set is not meant for the programs that this one starts.
  if (launched) LAUNCHER_VARIABLES.forEach((name) => Deno.env.delete(name));
  if (marker === undefined) return { root: launched! };
  // The command line starts copies of itself, which share what it has unpacked.
  const shared = `BIOSCOPE_UNPACKED_${marker.slice(0, 8)}`;
  const earlier = Deno.env.get(shared);
  if (earlier) return { root: earlier };
  const root = (launched ? removeAtExit(launched) : makeTemporaryFolder()).path;
  const executable = locate(path, marker);
  Array.from(unpacking(executable, [...own, ...licences], root));
  if (!CONTENTS.publisher) Deno.env.set(shared, root);
  if (!CONTENTS.publisher && launched) Deno.env.set("DENO_DIR", join(root, "cache"));
  return { root, executable };
}

async function start(): Promise<void> {
  if (Deno.build.os !== "windows") followLauncher();
  else if (CONTENTS.publisher) await leaveConsole(CONTENTS.reels.map(({ path }) => path));
  const home = settle();
  if (Deno.args.some((argument) => /^--licen[cs]es$/.test(argument))) {
    for (const { path } of CONTENTS.licences) console.log("%s", Deno.readTextFileSync(join(home.root, path)));
    return;
  }
  prepareEnvironment(home.root, CONTENTS);
  checkSizes(home, CONTENTS.own);
  const code = readCode(home, CONTENTS.codeHash);
  const url = `${pathToFileURL(join(home.root, PLAYER_FOLDER)).href}/`;
  try {
    await runCode(() => code, { ...home, url, contents: CONTENTS });
  } catch (error) {
    // A decoder that does not load may be damaged, and not too new for the system.
    throw await findDamage(home, CONTENTS.own.filter(({ path }) => /(decoder\.node|libnode\.dll)$/.test(path))) ??
      error;
  }
}

/** The player's own dialog needs the files that have just failed, so a plain one has to do. */
async function showDialog(message: string): Promise<void> {
  if (!CONTENTS.publisher || /--(renderer[= ]\s*(null|terminal)|help)/i.test(Deno.args.join(" "))) return;
  if (Deno.build.os === "windows") return void showMessageBox("Bioscope", message);
  (await import("../../platform/sdl/video.ts")).showErrorDialog("Bioscope", message.replace(/([.:]) /g, "$1\n"));
}

if (Deno.args.join() === "--version") console.log(CONTENTS.version);
else {
  await start().catch(async (error) => {
    const message = error instanceof BioscopeError ? error.message : messageOf(error).split(/\r?\n/)[0];
    console.error("%s", message);
    await showDialog(message);
    Deno.exit(exitCodeOf(error));
  });
}
