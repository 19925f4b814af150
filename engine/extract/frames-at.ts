import type { Frame } from "../decode/frame.ts";
import type { Pipeline } from "../decode/pipeline.ts";
import type { Stall } from "../decode/stall.ts";
import { SAME_MOMENT_SECONDS } from "../demux/packet.ts";
import type { Input } from "../source/source.ts";
import { within } from "../util/numbers.ts";
import { Reader, type ReadOptions } from "./reader.ts";

/** Times are taken in batches whose frames, should they all have to wait their turn, hold no more pixels than this. */
const BATCH_PIXELS = 100e6;
const LONGEST_BATCH = 256;
/** Further ahead than this there is likely a key frame, and no reading on is spent to find out. */
const NEAR_SECONDS = 12;

/** Which stream to take frames from, and how. */
export type FramesAtOptions = Omit<ReadOptions, "startSeconds" | "endSeconds">;

/** Goes from one frame of a reader to another, decoding as little as it can. */
class FrameCursor implements Disposable {
  #frame: Frame | undefined;
  #seconds = Infinity;

  constructor(private readonly reader: Reader) {}

  /** The frame at the first of some rising positions, lent until the next call. The others will be asked for next. */
  async frameAt(goals: readonly number[]): Promise<Frame> {
    const { reader } = this;
    const [seconds] = goals;
    reader.checkLimit(seconds);
    if (seconds < this.#seconds || !(await reader.next((pipeline) => this.#way(pipeline, goals)))!.isNear) {
      this[Symbol.dispose]();
      await reader.start(seconds);
    }
    this.#seconds = seconds;
    // A picture stream that gives no frame at all makes the reader throw.
    const frame = (await reader.next((pipeline) => this.#advance(pipeline, goals)))!;
    reader.checkLimit(frame.positionSeconds);
    return frame;
  }

  [Symbol.dispose](): void {
    this.#frame?.release();
    this.#frame = undefined;
  }

  #way({ pictures, buffer, source }: Pipeline, goals: readonly number[]): { isNear: boolean } | Stall {
    const [seconds] = goals;
    pictures!.goals = goals;
    if (seconds === this.#seconds || !source.seekable) return { isNear: true };
    if (seconds > this.#seconds + NEAR_SECONDS) return { isNear: false };
    const isNear = buffer!.leadsTo(seconds);
    return isNear === undefined && buffer!.aimAt(seconds) ? "pending" : { isNear: isNear ?? true };
  }

  #advance({ pictures, failure }: Pipeline, goals: readonly number[]): Frame | Stall {
    pictures!.goals = goals;
    for (let next; (next = pictures!.frames[0]);) {
      // At the start of a title, several frames may lie at or before zero. The first of them shows then.
      if (this.#frame && (goals[0] === 0 || next.positionSeconds > goals[0] + SAME_MOMENT_SECONDS)) return this.#frame;
      this.#frame?.release();
      this.#frame = pictures!.shift();
    }
    return pictures!.stall === "end" && !failure ? this.#frame ?? "end" : pictures!.stall ?? "pending";
  }
}

/** The next times. Those that come one by one are not waited for, as they may depend on the frames before. */
async function nextBatch(times: Iterator<number> | AsyncIterator<number>, size: number): Promise<number[]> {
  const batch: number[] = [];
  while (batch.length < size) {
    const next = times.next();
    const { done, value } = await next;
    if (!done) batch.push(within("A time", value, 0, Number.MAX_SAFE_INTEGER));
    if (done || next instanceof Promise) break;
  }
  return batch;
}

/** Decodes the frames of a batch in the order of the media, and gives them in that of the batch. */
async function* framesOf(cursor: FrameCursor, batch: readonly number[]): AsyncGenerator<Frame, void, undefined> {
  const order = [...batch.keys()].sort((a, b) => batch[a] - batch[b]);
  const goals = order.map((index) => batch[index]);
  const waiting = new Map<number, Frame>();
  let turn = 0;
  try {
    for (const [place, index] of order.entries()) {
      waiting.set(index, (await cursor.frameAt(goals.slice(place))).clone());
      while (waiting.has(turn)) {
        using frame = waiting.get(turn)!;
        waiting.delete(turn++);
        yield frame;
      }
    }
  } finally {
    waiting.forEach((frame) => frame.release());
  }
}

/**
 * The frame that shows at each of some times, in seconds, in the order given. Beyond the end, that is the last one.
 * Each frame is lent until the next is asked for; `clone` it to keep it. Leaving the loop frees the input.
 *
 * Times that lie close together share their decoding, and frames that nothing needs are not decoded. Rising times are
 * the quickest. Others are sorted in batches, whose frames take up to 100 million pixels of memory.
 *
 * @example
 * ```ts
 * import { framesAt, toImage } from "bioscope";
 *
 * for await (const frame of framesAt("movie.mp4", [0.5, 0.2])) {
 *   const image = await toImage(frame, { width: 160 });
 *   await Deno.writeFile(`${frame.positionSeconds.toFixed(1)}.png`, await image.toPng());
 * }
 * ```
 */
export async function* framesAt(
  input: Input,
  times: Iterable<number> | AsyncIterable<number>,
  options: FramesAtOptions = {},
): AsyncGenerator<Frame, void, undefined> {
  const rest = Symbol.asyncIterator in times ? times[Symbol.asyncIterator]() : times[Symbol.iterator]();
  try {
    await using reader = new Reader("video", { ...options, startSeconds: undefined, endSeconds: undefined });
    const { width = 0, height = 0 } = await reader.select(input);
    const size = Math.max(1, Math.min(LONGEST_BATCH, Math.floor(BATCH_PIXELS / (width * height))));
    using cursor = new FrameCursor(reader);
    for (let batch; (batch = await nextBatch(rest, size)).length > 0;) yield* framesOf(cursor, batch);
  } finally {
    await rest.return?.();
  }
}
