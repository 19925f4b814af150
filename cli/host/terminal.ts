import { printableLine } from "../../platform/files/printable.ts";
import { InputParser, type TerminalInput } from "../../renderers/terminal/input.ts";
import { gridSize, Tty } from "../../renderers/terminal/tty.ts";
import type { HostSession } from "../../screens/mod.ts";
import { onInterrupt } from "../signals.ts";
import { drawRows } from "./draw.ts";
import { Operator } from "./operator.ts";

const SHOW_CURSOR = "\x1b[?25h";
const BELL = "\x07";
/** An escape that nothing follows within this time is the Escape key. */
const ESCAPE_MS = 50;

/** Gives the lines that have changed. A terminal smaller than the screen shows the part around the cursor. */
class View {
  /** The screen's row and column, from 0, in the terminal's top left corner. */
  corner = { top: 0, left: 0 };
  #lines: string[] = [];

  forget(): void {
    this.#lines = [];
  }

  draw(session: HostSession, status: string, title: string): string {
    const { screen } = session;
    const { height, width } = gridSize(Deno.stdout);
    const { rows, columns } = screen.size;
    const [row, column] = [Math.floor(screen.cursor / columns), screen.cursor % columns];
    const [top, left] = [Math.max(0, row - height + 1), Math.max(0, column - width + 1)];
    const lines = drawRows(screen, left, width, !Deno.noColor).slice(top, top + height);

    const place = ` ${row + 1}/${column + 1} `;
    const room = Math.max(0, Math.min(width, columns) - place.length);
    const text = ` ${printableLine(status || `${title}  ${session.lu ?? ""}  Ctrl+C quits`)}`;
    const bar = `\x1b[7m${text.slice(0, room).padEnd(room)}${place}\x1b[0m`;
    if (height > rows) lines.push(bar);
    // With no line to spare, news covers the edge that is further from the cursor.
    else if (status) lines[row - top > height / 2 ? 0 : height - 1] = bar;

    const anew = lines.length !== this.#lines.length;
    const changes = lines.map((line, index) =>
      anew || line !== this.#lines[index] ? `\x1b[${index + 1}H\x1b[2K${line}` : ""
    );
    this.#lines = lines;
    this.corner = { top, left };
    return `${anew ? "\x1b[2J" : ""}${changes.join("")}\x1b[${row - top + 1};${column - left + 1}H${SHOW_CURSOR}`;
  }
}

/** Shows a session in this terminal until it is over. Ctrl+C closes it. */
export async function showInTerminal(session: HostSession, title: string): Promise<void> {
  const [view, parser] = [new View(), new InputParser()];
  let changed = Promise.withResolvers<void>();
  let [over, bell] = [false, ""];
  let escapeTimer: ReturnType<typeof setTimeout> | undefined;
  const redraw = (): void => changed.resolve();
  const operator = new Operator(session, redraw);

  const take = (input: TerminalInput): void => {
    if (input.type === "text" || input.type === "paste") operator.type(input.text);
    else if (input.type === "key" && input.ctrl && input.key === "c") session.close();
    else if (input.type === "key") operator.press(input);
    else if (input.type === "mouse" && input.action === "pointerdown") {
      const { screen } = session;
      const [row, column] = [view.corner.top + input.row + 1, view.corner.left + input.column + 1];
      if (row <= screen.size.rows && column <= screen.size.columns) screen.cursor = { row, column };
      redraw();
    }
  };
  using _signals = onInterrupt(() => session.close());
  using tty = new Tty(Deno.stdout, { keyboard: true, ownSignals: ["SIGINT", "SIGTERM", "SIGHUP"] }, {
    onText(text): void {
      clearTimeout(escapeTimer);
      parser.push(text).forEach(take);
      if (parser.undecided) escapeTimer = setTimeout(() => parser.push("", true).forEach(take), ESCAPE_MS);
    },
    onChange(): void {
      view.forget();
      redraw();
    },
  });
  session.addEventListener("alarm", () => {
    bell = BELL;
    redraw();
  });
  session.closed.then(() => {
    over = true;
    redraw();
  });

  // One write at a time, so that a slow terminal skips screens and never falls behind.
  while (!over) {
    changed = Promise.withResolvers();
    tty.enter();
    const text = view.draw(session, operator.status, title) + bell;
    bell = "";
    await tty.write(text);
    await changed.promise;
  }
  clearTimeout(escapeTimer);
}
