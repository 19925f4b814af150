import { BioscopeError, messageOf } from "../../engine/errors.ts";
import type { Frame, VideoFormat } from "../../engine/decode/frame.ts";
import { type Conversion, CONVERT_AGAIN, type Renderer } from "../../engine/output/renderer.ts";
import type { Work } from "../../engine/sync/clock.ts";
import type { BaseDisplay } from "../base-display.ts";
import type { Display, DisplayInput, Layer, Rect, Size } from "../display.ts";
import { scaled } from "../geometry.ts";
import { BlindDisplay } from "./blind-display.ts";
import type { Candidate, CandidateOptions } from "./candidates.ts";
import { Pace } from "./pace.ts";

/** A picture that stands still this long after its display has gone is paused, and not just starting or buffering. */
const UNSEEN_PAUSE_MS = 15_000;

/** How a `SteppingDisplay` works. */
export interface SteppingOptions extends CandidateOptions {
  /** Whether to go on without a picture when the last candidate fails. Otherwise its failure is the playback's. */
  readonly blindAtLast: boolean;
  onNotice(text: string): void;
}

/** A display that is open, and the candidates that are left after it. */
export interface Step {
  readonly display: BaseDisplay & Renderer;
  readonly candidate: Candidate | undefined;
  readonly rest: readonly Candidate[];
}

/** Opens the first candidate that will, and tells `onRefusal` of each that does not. */
export async function openFirst(
  candidates: readonly Candidate[],
  options: CandidateOptions,
  onRefusal?: (candidate: Candidate, error: unknown) => void,
): Promise<Step | undefined> {
  for (const [index, candidate] of candidates.entries()) {
    try {
      return { display: await candidate.open(options, true), candidate, rest: candidates.slice(index + 1) };
    } catch (error) {
      onRefusal?.(candidate, error);
    }
  }
}

/** A display that, when it fails or cannot keep up, hands its layers, listeners and window over to the next best. */
export class SteppingDisplay implements Display {
  readonly #listeners = new Set<(input: DisplayInput) => void>();
  readonly #layers = new Map<string, Layer>();
  readonly #pace = new Pace();
  #step: Step;
  #stepping: Promise<void> | undefined;
  /** The display whose `convert` the engine asked last. */
  #converter: Display | undefined;
  #closeTimer: ReturnType<typeof setTimeout> | undefined;
  #title: string | undefined;
  #playing = false;
  #cursorVisible = true;
  #disposed = false;

  constructor(first: Step, private readonly options: SteppingOptions) {
    this.#title = options.title;
    this.#step = this.#adopt(first);
  }

  get #display(): Step["display"] {
    return this.#step.display;
  }

  get name(): string {
    return this.#display.name;
  }

  get description(): string {
    return this.#display.description;
  }

  get size(): Size {
    return this.#display.size;
  }

  get pixelRatio(): number {
    return this.#display.pixelRatio;
  }

  get characterCell(): Size | undefined {
    return this.#display.characterCell;
  }

  get pictureRect(): Rect | undefined {
    return this.#display.pictureRect;
  }

  get fullscreen(): boolean {
    return this.#display.fullscreen;
  }

  convert(format: VideoFormat): Conversion | undefined {
    this.#converter = this.#display;
    return this.#display.convert?.(format);
  }

  async present(frame: Frame, { clock }: Work): Promise<void> {
    if (this.#stepping) await this.#stepping;
    const display = this.#display;
    if ((this.#converter ?? display) === display) {
      const startSeconds = clock.now();
      try {
        await display.present(frame);
        const { positionSeconds, durationSeconds } = frame;
        const presentation = { startSeconds, endSeconds: clock.now(), positionSeconds, durationSeconds };
        if (this.#playing && this.#pace.tooSlow(presentation)) await this.#lighten();
        return;
      } catch (error) {
        if (this.#disposed) throw error;
        if (display === this.#display) await this.#replace(error);
        if (display === this.#display) throw error;
      }
    }
    throw new BioscopeError("failed", CONVERT_AGAIN, "The frame was converted for a display that has gone.");
  }

  onInput(listener: (input: DisplayInput) => void): Disposable {
    this.#listeners.add(listener);
    return { [Symbol.dispose]: () => void this.#listeners.delete(listener) };
  }

  setLayer(name: string, layer: Layer | undefined): void {
    this.#display.setLayer(name, layer);
    if (layer) this.#layers.set(name, layer);
    else this.#layers.delete(name);
  }

  clearPicture(): void {
    this.#display.clearPicture();
  }

  redraw(): void {
    this.#display.redraw();
  }

  setFullscreen(fullscreen: boolean): void {
    this.#display.setFullscreen(fullscreen);
  }

  setSize(size: Size): void {
    this.#display.setSize(size);
  }

  setTitle(title: string): void {
    this.#display.setTitle(this.#title = title);
  }

  setCursorVisible(visible: boolean): void {
    this.#display.setCursorVisible(this.#cursorVisible = visible);
  }

  snapshot(): Promise<Uint8Array> {
    return this.#display.snapshot();
  }

  snapshotPicture(): Promise<Uint8Array | undefined> {
    return this.#display.snapshotPicture();
  }

  setPlaying(playing: boolean): void {
    if (playing) clearTimeout(this.#closeTimer);
    this.#pace.reset();
    this.#display.setPlaying(this.#playing = playing);
  }

  async dispose(): Promise<void> {
    this.#disposed = true;
    clearTimeout(this.#closeTimer);
    this.#listeners.clear();
    await this.#stepping;
    await this.#display.dispose();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  #adopt(step: Step): Step {
    step.display.onInput((input) => this.#emit(input));
    // While paused or in a menu, no `present` comes to find the fault.
    step.display.onFault = async (error) => {
      if (step !== this.#step || this.#disposed) return;
      await this.#replace(error);
      // With nothing to look at, nobody could end a pause.
      const unseen = !this.#step.candidate || (step === this.#step && error.code === "display-lost");
      if (!unseen || this.#playing || this.#disposed) return;
      this.#closeTimer ??= setTimeout(() => this.#emit({ type: "close" }), UNSEEN_PAUSE_MS);
    };
    return step;
  }

  #emit(input: DisplayInput): void {
    for (const listener of this.#listeners) listener(input);
  }

  async #lighten(): Promise<void> {
    const trouble = `Drawing with ${this.#step.candidate?.label} is too slow here.`;
    const lighter = this.#display.lighten();
    if (lighter) return this.options.onNotice(`${trouble} Going on with ${lighter}.`);
    // A window that drops frames is still better than none.
    if (this.#step.rest.some(({ name }) => name !== "terminal")) await this.#stepDown(trouble, false);
  }

  #replace(error: unknown): Promise<void> {
    return this.#stepDown(messageOf(error).replace(/\.?$/, "."), true);
  }

  #stepDown(trouble: string, broken: boolean): Promise<void> {
    return this.#stepping ??= this.#openNext(trouble, broken).finally(() => this.#stepping = undefined);
  }

  async #openNext(trouble: string, broken: boolean): Promise<void> {
    const { display: old, rest } = this.#step;
    const { fullscreen } = old;
    const size = fullscreen ? this.options.size : scaled(old.size, 1 / old.pixelRatio);
    const candidates = broken ? rest : rest.filter(({ name }) => name !== "terminal");
    let next = await openFirst(candidates, { ...this.options, title: this.#title, fullscreen, size });
    if (broken && this.options.blindAtLast) {
      next ??= { display: new BlindDisplay(old.size), candidate: undefined, rest: [] };
    }
    if (!next) return;
    const { display, candidate } = this.#step = this.#adopt(next);
    try {
      await old.dispose();
    } catch { /* It is broken, as we know. */ }
    this.options.onNotice(`${trouble} Going on ${candidate ? `with ${candidate.label}` : "without a picture"}.`);
    for (const [name, layer] of this.#layers) display.setLayer(name, layer);
    display.setCursorVisible(this.#cursorVisible);
    display.setPlaying(this.#playing);
    display.redraw();
    this.#pace.reset();
  }
}
