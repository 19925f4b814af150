import process from "node:process";
import { environment } from "../../platform/sdl/library.ts";
import type { Size } from "../display.ts";

/** The alternate screen, no cursor, no wrapping, every mouse event in the long form, and bracketed paste. */
const ENTER = "\x1b[22;0t\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[2J";
const LISTEN = "\x1b[?1003h\x1b[?1006h\x1b[?2004h";
/** Ends whatever sequence or synchronised update was cut short. */
const BREAK_OFF = "\x1b\\\x1b[?2026l";
const LEAVE = "\x1b[?2004l\x1b[?1006l\x1b[?1003l\x1b[0m\x1b[?7h\x1b[?25h\x1b[?1049l\x1b[23;0t";
const FATAL_EVENTS = ["unload", "error", "unhandledrejection"];
const LARGEST_SIDE_CELLS = 2000;

/** Where a terminal is written to, such as `Deno.stdout`. */
export type TerminalOutput = Pick<typeof Deno.stdout, "write" | "writeSync" | "isTerminal">;

/** What a `Tty` tells its owner. */
export interface TtyListener {
  onText(text: string): void;
  /** The screen is of another size, or is ours again and empty. */
  onChange(): void;
}

/** Whether a shell has this process in the background, where touching the keyboard would stop it. */
function inBackground(): boolean {
  try {
    const [, , group, , , foreground] = Deno.readTextFileSync("/proc/self/stat").split(") ").at(-1)!.split(" ");
    return Number(foreground) > 0 && foreground !== group;
  } catch {
    return false;
  }
}

/** The size of the terminal in cells; for a pipe or a file, what the environment says, or 80 by 24. */
export function gridSize(output: TerminalOutput): Size {
  let { columns, rows } = { columns: Number(environment("COLUMNS")), rows: Number(environment("LINES")) };
  try {
    if (output.isTerminal()) ({ columns, rows } = Deno.consoleSize());
  } catch { /* It does not tell. */ }
  const side = (cells: number, usual: number): number => Math.min(LARGEST_SIDE_CELLS, cells >= 1 ? cells | 0 : usual);
  return { width: side(columns, 80), height: side(rows, 24) };
}

/** The terminal, taken over from `enter` until `leave`, and given back on every way out that a process can see. */
export class Tty implements Disposable {
  /** Whether keys and answers can arrive. */
  listening = false;
  #entered = false;
  #writing = false;
  #hooks: DisposableStack | undefined;
  #decoder = new TextDecoder();

  /** `ownSignals` are those that the program handles itself, and answers by disposing or exiting. */
  constructor(
    private readonly output: TerminalOutput,
    private readonly options: { keyboard: boolean; ownSignals: readonly Deno.Signal[] },
    private readonly listener: TtyListener,
  ) {}

  /** Takes the screen, unless it has it. Tells whether it did. */
  enter(): boolean {
    if (this.#entered) return false;
    this.#entered = true;
    this.#hooks ??= this.#hook();
    this.listening = this.options.keyboard && this.output.isTerminal() && Deno.stdin.isTerminal() && !inBackground();
    if (this.listening) {
      // With `cbreak`, Ctrl-C and Ctrl-Z stay signals. Windows lacks it, and they arrive as keys.
      Deno.stdin.setRaw(true, { cbreak: Deno.build.os !== "windows" });
      // Unlike a read of `Deno.stdin`, this can be called off, so no key is stolen from the program later.
      process.stdin.on("data", this.#read).on("error", this.#ignore).resume();
    }
    this.#writeNow(ENTER + (this.listening ? LISTEN : ""));
    return true;
  }

  /** Resolves when the terminal has taken all of it, so a slow link holds up the picture and not the sound. */
  async write(text: string): Promise<void> {
    const bytes = new TextEncoder().encode(text);
    this.#writing = true;
    for (let at = 0; at < bytes.length && this.#entered;) at += await this.output.write(bytes.subarray(at));
    this.#writing = false;
  }

  [Symbol.dispose](): void {
    this.#leave();
    this.#hooks?.dispose();
  }

  readonly #leave = (): void => {
    if (!this.#entered) return;
    this.#entered = false;
    try {
      if (this.listening) {
        process.stdin.off("data", this.#read).pause();
        Deno.stdin.setRaw(false);
      }
      this.#writeNow((this.#writing ? BREAK_OFF : "") + LEAVE);
    } catch { /* The terminal has gone. */ }
    this.listening = false;
  };

  readonly #read = (bytes: Uint8Array): void => this.listener.onText(this.#decoder.decode(bytes, { stream: true }));

  readonly #ignore = (): void => {};

  #writeNow(text: string): void {
    const bytes = new TextEncoder().encode(text);
    for (let at = 0; at < bytes.length;) at += this.output.writeSync(bytes.subarray(at));
  }

  #hook(): DisposableStack {
    const hooks = new DisposableStack();
    for (const type of FATAL_EVENTS) {
      addEventListener(type, this.#leave);
      hooks.defer(() => removeEventListener(type, this.#leave));
    }
    const on = (signal: Deno.Signal, listener: () => void): void => {
      if (this.options.ownSignals.includes(signal)) return;
      Deno.addSignalListener(signal, listener);
      hooks.defer(() => Deno.removeSignalListener(signal, listener));
    };
    const windows = Deno.build.os === "windows";
    for (
      const signal of windows ? ["SIGINT", "SIGBREAK"] as const : ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const
    ) {
      on(signal, () => {
        this[Symbol.dispose]();
        this.#hooks = undefined;
        // With our listener gone, the signal does what it would have done.
        process.kill(Deno.pid, signal);
      });
    }
    if (windows || !this.output.isTerminal()) return hooks;
    on("SIGWINCH", () => this.listener.onChange());
    on("SIGCONT", () => {
      this.#leave();
      this.listener.onChange();
    });
    on("SIGTSTP", () => {
      this.#leave();
      process.kill(Deno.pid, "SIGSTOP");
      // Running again. Waiting for the keyboard may have been all that kept the process alive.
      this.listener.onChange();
    });
    return hooks;
  }
}
