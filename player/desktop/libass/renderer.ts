import type { AssContext, Caption, FontFile } from "../../core/subtitles/caption.ts";
import { fontSkipped } from "../../core/fonts.ts";
import { partsOf } from "./event-parts.ts";
import type { AssJob, AssResult, NewEvent, Patch } from "./messages.ts";

/** A picture that takes libass longer than this ends its use. */
export const MAX_RENDER_MS = 20_000;
/** libass keeps a bit for each place in a script. */
const MOST_ORDER = 2_000_000;

/** A picture of a script's subtitles. */
export interface AssRequest extends Pick<AssJob, "seconds" | "size" | "video"> {
  /** Those that show, and any whose fonts are worth loading now. They are of one script. */
  readonly captions: readonly Caption[];
  /** The viewer's factor. */
  readonly letterSize: number;
}

/** Draws ASS subtitles with libass, on another thread. Ask for one picture at a time. */
export class AssRenderer implements Disposable {
  readonly #worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  readonly #seen = new WeakSet<AssContext>();
  #script: { context: AssContext; letterSize: number; sent: WeakSet<Caption>; orders: Set<number> } | undefined;
  #patches: Patch[] = [];
  #answer: ((result: AssResult) => void) | undefined;
  #ended = false;

  /** `fonts` are a reel's. */
  constructor(private fonts: readonly FontFile[], private readonly warn: (message: string) => void) {
    this.#worker.onmessage = ({ data }: MessageEvent<AssResult>) => this.#answer?.(data);
    this.#worker.onerror = (event) => {
      event.preventDefault();
      this.#fail(event.message);
    };
  }

  /** The same array for as long as the picture is the same. Undefined once libass has failed. */
  async render(request: AssRequest): Promise<Patch[] | undefined> {
    const job = await this.#jobFor(request);
    if (this.#ended) return undefined;
    const timer = setTimeout(() => this.#fail("they take too long to draw"), MAX_RENDER_MS);
    const { patches, skippedFonts, problem } = await new Promise<AssResult>((resolve) => {
      this.#answer = resolve;
      this.#worker.postMessage(job);
    });
    clearTimeout(timer);
    for (const { name, cause } of skippedFonts) this.warn(fontSkipped(name, cause));
    if (problem) this.#fail(problem);
    return this.#ended ? undefined : this.#patches = patches ?? this.#patches;
  }

  [Symbol.dispose](): void {
    this.#ended = true;
    this.#worker.terminate();
    this.#answer?.({ skippedFonts: [] });
  }

  #fail(problem: string): void {
    if (!this.#ended) this.warn(`ASS subtitles are shown without their fonts and motion: ${problem}.`);
    this[Symbol.dispose]();
  }

  async #jobFor({ captions, letterSize, ...frame }: AssRequest): Promise<AssJob> {
    const context = captions[0].ass!.script;
    const fonts = [...this.fonts, ...this.#seen.has(context) ? [] : await context.fonts()];
    this.fonts = [];
    this.#seen.add(context);
    const fresh = this.#script?.context !== context || this.#script.letterSize !== letterSize;
    if (fresh) this.#script = { context, letterSize, sent: new WeakSet(), orders: new Set() };
    const { sent, orders } = this.#script!;
    const events = captions.filter((caption) => !sent.has(caption)).map((caption): NewEvent => {
      sent.add(caption);
      // libass drops an event whose place is taken, and some muxers number them all 0.
      let order = Math.abs(caption.ass!.order) % MOST_ORDER;
      while (orders.has(order)) order++;
      orders.add(order);
      const [startMs, endMs] = [caption.startSeconds, caption.endSeconds].map((seconds) => Math.round(seconds * 1000));
      const parts = partsOf(caption.ass!, letterSize);
      return { fields: `${order},${caption.ass!.fields}`, parts, startMs, durationMs: endMs - startMs };
    });
    return { ...frame, header: fresh ? context.header : undefined, fonts, events };
  }
}
