import { join } from "node:path";
import { BioscopeError } from "../../engine/errors.ts";

/** Its pipe must not be collected, as that would close it. */
const janitors = new Set<Deno.ChildProcess>();

/** A library stays locked for a moment after the pipe closes. It retries: any program that waits would open a console. */
const WINDOWS_JANITOR = 'set /p line= & for /l %i in (1,1,5000) do @if exist "!FOLDER!" rd /s /q "!FOLDER!" 2>nul';

function remove(folder: string): void {
  try {
    Deno.removeSync(folder, { recursive: true });
  } catch { /* Windows keeps a library that is loaded. The janitor does the rest. */ }
}

/**
 * Starts a shell that removes a folder when its standard input closes, which is when this process ends, however it does.
 * It shares standard error, so whoever reads that to its end finds the folder gone.
 */
function startJanitor(folder: string): Deno.ChildProcess | undefined {
  const [program, ...args] = Deno.build.os === "windows"
    ? [Deno.env.get("ComSpec") ?? "cmd", "/d", "/v:on", "/c", WINDOWS_JANITOR]
    : ["/bin/sh", "-c", `trap '' HUP INT QUIT TERM; read -r _; rm -rf "$FOLDER"`];
  try {
    const streams = { stdin: "piped", stdout: "null", stderr: "inherit" } as const;
    // On Windows it would otherwise end with this process, or with the console.
    const windows = { windowsRawArguments: true, detached: Deno.build.os === "windows" };
    const janitor = new Deno.Command(program, { args, env: { FOLDER: folder }, ...windows, ...streams }).spawn();
    janitor.unref();
    janitors.add(janitor);
    return janitor;
  } catch { /* With no shell, only a program that exits by itself cleans up. */ }
}

/** Only trying tells: on a file system that is mounted noexec, the permission bits look the same. */
function mayHoldPrograms(folder: string): boolean {
  const probe = join(folder, "probe");
  Deno.writeTextFileSync(probe, "#!/no/such/interpreter\n", { mode: 0o700 });
  try {
    if (Deno.build.os !== "windows") new Deno.Command(probe).outputSync();
  } catch (error) {
    return !(error instanceof Deno.errors.PermissionDenied);
  } finally {
    Deno.removeSync(probe);
  }
  return true;
}

/** A folder that goes when this process does. */
export interface TemporaryFolder {
  readonly path: string;
  /** Lets it stay after all. */
  keep(): void;
}

/** Removes a folder when this process exits. */
export function removeAtExit(path: string, janitor?: Deno.ChildProcess): TemporaryFolder {
  const tidy = (): void => remove(path);
  addEventListener("unload", tidy);
  return {
    path,
    keep(): void {
      removeEventListener("unload", tidy);
      if (janitor && janitors.delete(janitor)) janitor.kill("SIGKILL");
    },
  };
}

/** Makes a private folder on a file system that may hold programs. It goes even if this process is killed. */
export function makeTemporaryFolder(): TemporaryFolder {
  for (const dir of [undefined, "/tmp", "/var/tmp", Deno.env.get("XDG_RUNTIME_DIR"), "/dev/shm"]) {
    try {
      const path = Deno.realPathSync(Deno.makeTempDirSync({ dir, prefix: "bioscope." }));
      const folder = removeAtExit(path, startJanitor(path));
      if (mayHoldPrograms(path)) return folder;
    } catch { /* The next place may do. */ }
  }
  const message = "No temporary folder may be written to and hold programs. Set TMPDIR to one that may.";
  throw new BioscopeError("unavailable", "no-temporary-folder", message);
}
