import { writeAll } from "../platform/files/whole-output.ts";
import { note } from "./print.ts";

const BAR_CELLS = 30;
const REDRAW_MS = 100;
/** A log gets a line this often, so a short job leaves none. */
const LOG_MS = 2000;

/** Shows on standard error how far a job has come: a bar in a terminal, and a line now and then in a log. */
export class Progress implements Disposable {
  readonly #inTerminal = Deno.stderr.isTerminal();
  #shownMs = performance.now();
  #drawn = false;

  /** `share` is from 0 to 1. */
  update(doing: string, share: number): void {
    if (performance.now() - this.#shownMs < (this.#inTerminal ? REDRAW_MS : LOG_MS)) return;
    this.#shownMs = performance.now();
    const percent = `${Math.floor(share * 100)}%`;
    if (!this.#inTerminal) return note(`${doing}: ${percent}`);
    this.#draw(`${doing} [${"#".repeat(Math.round(share * BAR_CELLS)).padEnd(BAR_CELLS, "-")}] ${percent}`);
  }

  /** Prints a line that stays. */
  note(text: string): void {
    this[Symbol.dispose]();
    note(text);
  }

  [Symbol.dispose](): void {
    if (this.#drawn) this.#draw("");
  }

  #draw(line: string): void {
    writeAll(Deno.stderr, new TextEncoder().encode(`\r${line}\x1b[K`));
    this.#drawn = line !== "";
  }
}
