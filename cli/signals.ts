import { discardDrafts } from "../platform/files/whole-output.ts";
import { onConsoleClose } from "../platform/windows/process.ts";

const NUMBERS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15, SIGBREAK: 21 } as const;
/** A signal to a process group comes twice: directly, and from the launcher that passes it on. */
const ECHO_MS = 250;

let closeListeners: Set<() => void> | undefined;

/** On Windows, the hang-up is the closing of the console. */
function listen(name: keyof typeof NUMBERS, listener: () => void): () => void {
  if (Deno.build.os !== "windows" || name !== "SIGHUP") {
    Deno.addSignalListener(name, listener);
    return () => Deno.removeSignalListener(name, listener);
  }
  if (!closeListeners) onConsoleClose(() => closeListeners!.forEach((one) => one()));
  (closeListeners ??= new Set()).add(listener);
  return () => closeListeners!.delete(listener);
}

/**
 * Calls `stop` on Ctrl-C, a hang-up or a request to terminate, until disposed. With no `stop`, or on a second signal,
 * it removes unfinished outputs and exits.
 */
export function onInterrupt(stop?: () => void): Disposable {
  let stoppedMs: number | undefined;
  const names = ["SIGHUP", "SIGINT", Deno.build.os === "windows" ? "SIGBREAK" : "SIGTERM"] as const;
  const removers = names.map((name) =>
    listen(name, () => {
      if (stop && stoppedMs === undefined) {
        stoppedMs = performance.now();
        return stop();
      }
      if (stoppedMs !== undefined && performance.now() - stoppedMs < ECHO_MS) return;
      discardDrafts();
      Deno.exit(128 + NUMBERS[name]);
    })
  );
  const remove = (): void => removers.forEach((remover) => remover());
  // An echo that found no listener would end the process in the middle of its last words.
  return { [Symbol.dispose]: () => stoppedMs === undefined ? remove() : Deno.unrefTimer(setTimeout(remove, ECHO_MS)) };
}
