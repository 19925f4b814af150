import type { VideoFormat } from "../../engine/decode/frame.ts";
import type { Conversion } from "../../engine/output/renderer.ts";
import { printableLine } from "../../platform/files/printable.ts";
import { environment } from "../../platform/sdl/library.ts";
import { BaseDisplay, type Scene } from "../base-display.ts";
import type { DisplayOptions, RgbaImage, Size } from "../display.ts";
import { fittedRgb, fittingScale, sameSize, scaled } from "../geometry.ts";
import { compose, PIXEL_FORMAT } from "./compose.ts";
import { HalfBlocks } from "./half-blocks.ts";
import { InputParser, type TerminalInput } from "./input.ts";
import { encodeKitty, KITTY_DELETE, KITTY_QUERY } from "./kitty.ts";
import { lettering } from "./lettering.ts";
import { gridSize, type TerminalOutput, Tty } from "./tty.ts";

/** How a {@linkcode TerminalRenderer} starts. */
export interface TerminalRendererOptions extends Pick<DisplayOptions, "title" | "scaler"> {
  /** `auto`, the default, uses the kitty graphics protocol where the terminal has it, and half blocks elsewhere. */
  readonly graphics?: "auto" | "kitty" | "blocks";
  /** The default is `Deno.stdout`. */
  readonly output?: Pick<typeof Deno.stdout, "write" | "writeSync" | "isTerminal">;
  /** False leaves standard input alone, so there are no keys and no mouse. */
  readonly keyboard?: boolean;
  /**
   * The signals that the program listens for, and answers by disposing or exiting. On any other that ends a process,
   * the renderer restores the terminal and then lets the signal take its course.
   */
  readonly ownSignals?: readonly Deno.Signal[];
}

const HALF_BLOCK_CELL = { width: 1, height: 2 };
const USUAL_CELL = { width: 10, height: 20 };
/** Images are no larger than this, and the terminal enlarges them: each pixel costs four bytes of text. */
const LARGEST_IMAGE = { good: { width: 960, height: 720 }, cheap: { width: 512, height: 384 } };
/** The size of a cell, and then the attributes, which every terminal answers: no answer comes after that one. */
const QUESTIONS = "\x1b[16t\x1b[c";
const ANSWER_WAIT_MS = 500;
const ESCAPE_WAIT_MS = 50;
const DOUBLE_CLICK_MS = 400;

/**
 * Shows video in a terminal, also over SSH, with keys and the mouse. It takes the screen with the first drawing, and
 * gives it back when it is disposed or the process ends.
 *
 * @example
 * ```ts no-run
 * import { Playback } from "bioscope";
 * import { TerminalRenderer } from "bioscope/terminal";
 *
 * await using playback = await Playback.open("movie.mp4", { renderer: new TerminalRenderer() });
 * await playback.play();
 * await playback.finished;
 * ```
 *
 * @example Into any stream
 * ```ts
 * import { Playback, VirtualClock } from "bioscope";
 * import { TerminalRenderer } from "bioscope/terminal";
 *
 * using output = await Deno.create("movie.ansi");
 * const renderer = new TerminalRenderer({ output, graphics: "blocks" });
 * await using playback = await Playback.open("movie.mp4", { renderer, clock: new VirtualClock() });
 * await playback.play();
 * console.log((await playback.finished).renderer); // "terminal"
 * ```
 */
export class TerminalRenderer extends BaseDisplay {
  /** The name in reports. */
  readonly name: string = "terminal";
  readonly #output: TerminalOutput;
  readonly #tty: Tty;
  readonly #parser = new InputParser();
  readonly #blocks = new HalfBlocks(environment("TERM_PROGRAM") === "Apple_Terminal" ? "256" : "true");
  #kitty: boolean;
  /** Whether the terminal's answer decides about the kitty protocol. */
  #asking: boolean;
  #answered: PromiseWithResolvers<void> | undefined;
  #grid: Size;
  #cell = USUAL_CELL;
  #title: string | undefined;
  #drawn: { grid: Size; kitty: boolean; title: string | undefined } | undefined;
  #escapeTimer: ReturnType<typeof setTimeout> | undefined;
  #lastClick = { place: "", atMs: -Infinity };

  /** Makes a renderer. The terminal stays as it is until there is something to show. */
  constructor(options: TerminalRendererOptions = {}) {
    super(options);
    const { output = Deno.stdout, graphics = "auto", keyboard = true, ownSignals = [] } = options;
    const term = environment("TERM") ?? "";
    // A multiplexer would show the question as a title, and passes no images on.
    this.#asking = graphics === "auto" && !/^(screen|tmux|linux)/.test(term) && !environment("TMUX");
    this.#kitty = graphics === "kitty" || (this.#asking && /kitty|ghostty/.test(term));
    this.#output = output;
    this.#grid = gridSize(output);
    this.#title = options.title;
    this.#tty = new Tty(output, { keyboard, ownSignals }, {
      onText: (text) => this.#read(text),
      onChange: () => {
        this.#grid = gridSize(output);
        this.#drawn &&= { ...this.#drawn, grid: { width: 0, height: 0 } };
        this.redraw();
      },
    });
  }

  /** The way it draws, and the terminal's size. */
  get description(): string {
    return `${this.#kitty ? "kitty graphics" : "half blocks"}, ${this.#grid.width}×${this.#grid.height} cells`;
  }

  /** The size of the output. */
  get size(): Size {
    const cell = this.#kitty ? this.#cell : HALF_BLOCK_CELL;
    const size = { width: this.#grid.width * cell.width, height: this.#grid.height * cell.height };
    if (!this.#kitty) return size;
    return scaled(size, Math.min(1, fittingScale(size, LARGEST_IMAGE[this.cheap ? "cheap" : "good"])));
  }

  /** Set while it draws in half blocks. */
  override get characterCell(): Size | undefined {
    return this.#kitty ? undefined : HALF_BLOCK_CELL;
  }

  /** See {@linkcode Renderer.convert}. */
  convert(format: VideoFormat): Conversion {
    return { ...fittedRgb(format, this.size), pixelFormat: PIXEL_FORMAT, cheap: this.cheap };
  }

  /** Names the terminal's window, until the renderer is disposed. */
  override setTitle(title: string): void {
    this.#title = title;
    if (this.#drawn) this.redraw();
  }

  /** Sends smaller images, and then, unless images were asked for, half blocks. */
  override lighten(): string | undefined {
    if (!this.#kitty) return undefined;
    if (super.lighten()) return "smaller images";
    if (!this.#asking) return undefined;
    this.#kitty = this.#asking = false;
    return "half blocks";
  }

  protected async draw(scene: Scene): Promise<void> {
    const [image, grid, kitty, title] = [compose(scene), this.#grid, this.#kitty, this.#title];
    const entered = this.#tty.enter();
    const last = entered ? undefined : this.#drawn;
    this.#drawn = { grid, kitty, title };
    let text = entered ? this.#questions() : "";
    if (last?.kitty !== kitty || !sameSize(last.grid, grid)) {
      text += `${last?.kitty ? KITTY_DELETE : ""}\x1b[2J`;
      this.#blocks.forget();
    }
    if (title !== undefined && title !== last?.title) text += `\x1b]2;${printableLine(title)}\x1b\\`;
    text += kitty
      ? await encodeKitty(image, grid, environment("SSH_CONNECTION") !== undefined)
      : this.#blocks.encode(image, lettering(scene.layers, grid));
    await this.#tty.write(text);
    // Windows has no signal for a resize.
    if (Deno.build.os === "windows") this.#grid = gridSize(this.#output);
  }

  protected capture(scene: Scene): RgbaImage {
    return compose(scene);
  }

  protected async close(): Promise<void> {
    // An answer that came after we had left would be typed into the shell.
    const timer = setTimeout(() => this.#answered?.resolve(), ANSWER_WAIT_MS);
    await this.#answered?.promise;
    clearTimeout(timer);
    clearTimeout(this.#escapeTimer);
    this.#tty[Symbol.dispose]();
  }

  #questions(): string {
    if (!this.#tty.listening || !(this.#asking || this.#kitty)) return "";
    this.#answered = Promise.withResolvers();
    return KITTY_QUERY + QUESTIONS;
  }

  #read(text: string, final = false): void {
    clearTimeout(this.#escapeTimer);
    for (const input of this.#parser.push(text, final)) this.#handle(input);
    if (this.#parser.undecided) this.#escapeTimer = setTimeout(() => this.#read("", true), ESCAPE_WAIT_MS);
  }

  #handle(input: TerminalInput): void {
    switch (input.type) {
      case "has-kitty":
        this.#kitty ||= this.#asking;
        return;
      case "cell-size":
        this.#cell = input.size;
        return;
      case "attributes":
        this.#answered?.resolve();
        return this.redraw();
      case "mouse":
        return this.#point(input);
      case "key":
        return this.emit(input.ctrl && input.key === "c" ? { type: "close" } : input);
      default:
        return this.emit(input);
    }
  }

  #point({ action, column, row, button }: TerminalInput & { type: "mouse" }): void {
    const { width, height } = this.size;
    const point = {
      x: Math.floor((column + 0.5) * width / this.#grid.width),
      y: Math.floor((row + 0.5) * height / this.#grid.height),
    };
    this.emitPointer(action, point, button);
    if (action !== "pointerup") return;
    const click = { place: `${column} ${row} ${button}`, atMs: performance.now() };
    const double = click.place === this.#lastClick.place && click.atMs - this.#lastClick.atMs < DOUBLE_CLICK_MS;
    this.#lastClick = double ? { ...click, atMs: -Infinity } : click;
    if (double) this.emitPointer("dblclick", point, button);
  }
}
