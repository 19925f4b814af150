// What a console program must do for itself on Windows.
import { kernel32, user32, wideString } from "./api.ts";

const POWER_THROTTLING = { informationClass: 4, version: 1, ignoreTimerResolution: 0x4 };
const CTRL_CLOSE_EVENT = 2;
/** Windows allows 5 s. */
const [CLOSING_STEPS, CLOSING_STEP_MS] = [400, 10];
const MB_ICONERROR_IN_FRONT = 0x10010;
const ASFW_ANY = -1;

/** Keeps libraries from being looked for in the working folder, where anybody may have put one. */
export function distrustWorkingFolder(): void {
  kernel32().SetDllDirectoryW(wideString(""));
}

/** Makes timers tick every millisecond instead of every 15.6, also while the program has no visible window. */
export function useFineTimers(): void {
  distrustWorkingFolder();
  Deno.dlopen("winmm.dll", { timeBeginPeriod: { parameters: ["u32"], result: "u32" } }).symbols.timeBeginPeriod(1);
  const { informationClass, version, ignoreTimerResolution } = POWER_THROTTLING;
  const state = Uint32Array.of(version, ignoreTimerResolution, 0);
  kernel32().SetProcessInformation?.(kernel32().GetCurrentProcess(), informationClass, state, state.byteLength);
}

/**
 * Calls `listener` when the console is closed, and leaves the program 4 s to exit by itself.
 *
 * Windows ends the process as soon as the handlers have returned, and Deno's own returns at once. Ours runs on the main
 * thread, so it must not block for long: it is registered many times, and the event loop turns between the calls.
 */
export function onConsoleClose(listener: () => void): void {
  const sleeper = new Int32Array(new SharedArrayBuffer(4));
  let closing = false;
  const handler = Deno.UnsafeCallback.threadSafe({ parameters: ["u32"], result: "i32" }, (event) => {
    if (event !== CTRL_CLOSE_EVENT) return 0;
    if (closing) Atomics.wait(sleeper, 0, 0, CLOSING_STEP_MS);
    else setTimeout(listener);
    closing = true;
    return 0;
  });
  handler.unref();
  for (let step = 0; step < CLOSING_STEPS; step++) kernel32().SetConsoleCtrlHandler(handler.pointer, 1);
}

/** How many processes share this one's console window. Zero if it has none, or if output goes elsewhere. */
export function consoleProcessCount(): number {
  if (!Deno.stdout.isTerminal() || !Deno.stderr.isTerminal() || !kernel32().GetConsoleWindow()) return 0;
  return kernel32().GetConsoleProcessList(new Uint32Array(1), 1);
}

/** Lets the program that this one is about to start put its window in front. */
export function passForeground(): void {
  user32().AllowSetForegroundWindow(ASFW_ANY);
}

/** Shows an error in a message box, and blocks until it is dismissed. Returns false where there is no desktop. */
export function showMessageBox(title: string, message: string): boolean {
  return user32().MessageBoxW(null, wideString(message), wideString(title), MB_ICONERROR_IN_FRONT) !== 0;
}
