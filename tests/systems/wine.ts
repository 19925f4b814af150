// Runs Windows programs under Wine. All who use it must be in one test file: a Wine session has one display.
import { readFileSync } from "node:fs";
import { startDisplay, WINDOW_PACKAGES } from "../support/display.ts";
import { start, tempFolder, until } from "../support/run.ts";

export const WINE_PACKAGES = ["windows-rig", "bubblewrap", ...WINDOW_PACKAGES];
export const WINDOWS = "x86_64-pc-windows-msvc";

export const windowsPath = (path) => `Z:${path.replaceAll("/", "\\")}`;
export const textOf = (path) => Deno.readTextFile(path).catch(() => "");

/** Starts a session on a display of its own. Programs get an empty folder for the viewer's state. */
export async function startWine() {
  const display = await startDisplay();
  const folder = tempFolder();
  Deno.mkdirSync(folder.file("state"));
  const shared = {
    ...display.env,
    XDG_RUNTIME_DIR: folder.path,
    BIOSCOPE_STATE: windowsPath(folder.file("state")),
    SDL_AUDIODRIVER: "dummy",
  };
  let count = 0;

  /** Output goes to files, as Wine's services would hold a pipe open. `readOnly` is a folder to mount so. */
  function startProgram(command, { env, cwd = folder.path, readOnly, ...options } = {}) {
    const output = folder.file(`${count++}`);
    const mount = readOnly ? ["bwrap", "--dev-bind", "/", "/", "--ro-bind", readOnly, readOnly] : [];
    const shell = ["sh", "-c", 'exec "$@" >"$0.out" 2>"$0.err"', output];
    const child = start([...shell, ...mount, Deno.env.get("WINE"), ...command], {
      env: { ...shared, ...env },
      cwd,
      timeoutSeconds: 90,
      ...options,
    });
    const result = child.result.then(({ code }) => {
      const [stdout, stderr] = ["out", "err"].map((kind) => readFileSync(`${output}.${kind}`, "utf8"));
      return { code, stdout, stderr };
    });
    return {
      ...child,
      result,
      said: async () => await textOf(`${output}.out`) + await textOf(`${output}.err`),
      /** Wine turns the signal into Ctrl-C. The program is a child of the rig's sandbox. */
      interrupt: async () => Deno.kill(Number(await textOf(`/proc/${child.pid}/task/${child.pid}/children`)), "SIGINT"),
    };
  }

  // A session ends with its last program, and takes seconds to start. This one waits until its input closes.
  const keeper = new Deno.Command("sh", {
    args: [
      "-c",
      'exec "$0" cmd /c "echo ready & set /p line=" >"$1" 2>&1',
      Deno.env.get("WINE"),
      folder.file("keeper"),
    ],
    env: shared,
    cwd: folder.path,
    stdin: "piped",
  }).spawn();
  await until(async () => (await textOf(folder.file("keeper"))).includes("ready"), "Wine", 120);

  return {
    display,
    file: folder.file,
    start: startProgram,
    run: (command, options) => startProgram(command, options).result,
    async [Symbol.asyncDispose]() {
      await keeper.stdin.close();
      await keeper.status;
      await display[Symbol.asyncDispose]();
      folder[Symbol.dispose]();
    },
  };
}
