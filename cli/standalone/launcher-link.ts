// A shell launcher waits for the player, so that it can tell of a crash. This undoes what that costs.

const [SIGINT, SIGQUIT, SIGKILL] = [2, 3, 9n];
const PR_SET_PDEATHSIG = 1;
const PARENT_CHECK_MS = 1000;

/** Makes this process end with its launcher, and take Ctrl-C, which a shell has its background jobs ignore. */
export function followLauncher(): void {
  const launcher = Number(Deno.env.get("BIOSCOPE_LAUNCHER"));
  Deno.env.delete("BIOSCOPE_LAUNCHER");
  if (!launcher) return;
  const { symbols: libc } = Deno.dlopen(Deno.build.os === "darwin" ? "libSystem.B.dylib" : "libc.so.6", {
    signal: { parameters: ["i32", "pointer"], result: "pointer" },
    prctl: { parameters: ["i32", "u64"], result: "i32", optional: true },
  });
  for (const signal of [SIGINT, SIGQUIT]) libc.signal(signal, null);
  const check = (): void => void (Deno.ppid === launcher || Deno.kill(Deno.pid, "SIGKILL"));
  if (libc.prctl?.(PR_SET_PDEATHSIG, SIGKILL) !== 0) Deno.unrefTimer(setInterval(check, PARENT_CHECK_MS));
  check();
}
