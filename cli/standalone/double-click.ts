// Windows opens a console for a player that is double-clicked, and closes it only when every process has left it. So the
// player starts again without one, under a watcher that shows what would have been printed if it fails.
import { consoleProcessCount, passForeground, showMessageBox } from "../../platform/windows/process.ts";
import { CRASH_ADVICE, RUNTIME_FLAGS } from "../../publish/carrier/shell.ts";
import { WINDOWS_CRASHES } from "../../publish/carrier/windows-launcher.ts";

/** `watcher`, or `player` under one. */
const ROLE = "BIOSCOPE_DETACHED";
const KEPT_CHARACTERS = 2000;
/** A player under a watcher prints this once it has put a failure on the screen itself. */
const SHOWN_MARK = "\0";

function again(role: string, stderr: "piped" | "null"): Deno.ChildProcess {
  const args = Deno.build.standalone ? Deno.args : ["run", ...RUNTIME_FLAGS, Deno.mainModule, ...Deno.args];
  const streams = { stdin: "null", stdout: "null", stderr } as const;
  return new Deno.Command(Deno.execPath(), { args, env: { [ROLE]: role, NO_COLOR: "1" }, detached: true, ...streams })
    .spawn();
}

/** Whether the console was opened for this player alone, and nothing that was asked for needs it. */
function wasDoubleClicked(launcher: string | undefined): boolean {
  if (Deno.build.standalone) return Deno.args.every((one) => /\.reel$/i.test(one)) && consoleProcessCount() === 1;
  // The shell's own command line names play.cmd, unless somebody typed that. Wine does not tell.
  return Deno.args.length === 0 && /^cmd $|play\.cmd/i.test(launcher ?? "") && consoleProcessCount() === 2;
}

async function watch(files: string): Promise<never> {
  const player = again("player", "piped");
  let words = "";
  for await (const text of player.stderr.pipeThrough(new TextDecoderStream())) {
    words = (words + text).slice(-KEPT_CHARACTERS);
  }
  const status = (await player.status).code | 0;
  const cause = WINDOWS_CRASHES.get(status) ?? `status ${status}`;
  if (status < 0) showMessageBox("Bioscope", `The player crashed (${cause}) while it played ${files}. ${CRASH_ADVICE}`);
  else if (status > 0 && words.trim() && !words.includes(SHOWN_MARK)) showMessageBox("Bioscope", words.trim());
  Deno.exit(status);
}

/** Returns only in the process that is to play. `reels` are the names to give if it crashes. */
export async function leaveConsole(reels: readonly string[]): Promise<void> {
  const [role, launcher] = [ROLE, "BIOSCOPE_LAUNCHER"].map((name) => {
    const value = Deno.env.get(name);
    Deno.env.delete(name);
    return value;
  });
  if (role === "watcher") await watch((Deno.args.length > 0 ? Deno.args : reels).join(", "));
  if (role === "player") {
    // The program shows each failure in a dialog before it exits. An uncaught error does not come this way.
    addEventListener("unload", () => Deno.stderr.writeSync(new TextEncoder().encode(SHOWN_MARK)));
  }
  if (role || !wasDoubleClicked(launcher)) return;
  passForeground();
  again("watcher", "null").unref();
  Deno.exit(0);
}
