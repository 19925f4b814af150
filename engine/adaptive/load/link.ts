import { TransientError } from "../../source/http/errors.ts";
import { type Clock, sleep } from "../../sync/clock.ts";
import { type Loaded, type Loader, type LoadRequest, nameOf } from "./loader.ts";
import type { Trace } from "./trace.ts";

const PROGRESS_SECONDS = 0.1;
const NO_BITS = 1;

interface Transfer {
  leftBits: number;
  onProgress(): void;
  onDone(): void;
}

/** A simulated origin's answer that breaks off. A link carries what was sent before it passes this on. */
export class CutShortError extends TransientError {
  constructor(url: URL, readonly sentBytes: number, readonly statedBytes: number) {
    super("connection-lost", `${nameOf(url)} cannot be read: it was cut short.`, true);
  }
}

/** A simulated link. Each request pays the trace's latency, and those under way share its bandwidth equally. */
export class Link implements Loader {
  readonly #transfers = new Set<Transfer>();
  readonly #startSeconds: number;
  #settledSeconds = 0;
  #cancelTimer: (() => void) | undefined;

  constructor(private readonly inner: Loader, private readonly trace: Trace, private readonly clock: Clock) {
    this.#startSeconds = clock.now();
  }

  wallSeconds(): number {
    return this.inner.wallSeconds();
  }

  async load(request: LoadRequest): Promise<Loaded> {
    await sleep(this.clock, this.trace.answerTo(this.#now) - this.#now, request.signal);
    const loaded = await this.inner.load({ ...request, onProgress: undefined }).catch(async (error) => {
      if (error instanceof CutShortError) {
        const onProgress = (receivedBytes: number): void => request.onProgress?.(receivedBytes, error.statedBytes);
        await this.carry(error.sentBytes, { signal: request.signal, onProgress });
        onProgress(error.sentBytes);
      }
      throw error;
    });
    await this.carry(loaded.bytes.length, request);
    return loaded;
  }

  /** Resolves when so many bytes have come through. */
  carry(bytes: number, { signal, onProgress }: Pick<LoadRequest, "signal" | "onProgress">): Promise<void> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const abort = (): void => {
        this.#settle();
        this.#transfers.delete(transfer);
        this.#plan();
        reject(signal.reason);
      };
      const transfer: Transfer = {
        leftBits: bytes * 8,
        onProgress: () => onProgress?.(bytes - Math.ceil(transfer.leftBits / 8), bytes),
        onDone: () => {
          signal.removeEventListener("abort", abort);
          resolve();
        },
      };
      this.#settle();
      this.#transfers.add(transfer);
      signal.addEventListener("abort", abort, { once: true });
      this.#plan();
      transfer.onProgress();
    });
  }

  get #now(): number {
    return this.clock.now() - this.#startSeconds;
  }

  /** Shares out what the link has carried since this was last done. */
  #settle(): void {
    const now = this.#now;
    const bits = this.trace.bitsBetween(this.#settledSeconds, now) / this.#transfers.size;
    for (const transfer of this.#transfers) transfer.leftBits = Math.max(0, transfer.leftBits - bits);
    this.#settledSeconds = now;
  }

  #plan(): void {
    this.#cancelTimer?.();
    if (this.#transfers.size === 0) return;
    const first = [...this.#transfers].reduce((least, one) => one.leftBits < least.leftBits ? one : least);
    const doneSeconds = this.trace.arrivalOf(first.leftBits * this.#transfers.size, this.#settledSeconds);
    const atSeconds = Math.min(doneSeconds, this.#settledSeconds + PROGRESS_SECONDS);
    this.#cancelTimer = this.clock.setTimer(this.#startSeconds + atSeconds, () => {
      this.#settle();
      if (atSeconds === doneSeconds) first.leftBits = 0;
      const done = [...this.#transfers].filter(({ leftBits }) => leftBits < NO_BITS);
      for (const transfer of done) this.#transfers.delete(transfer);
      this.#plan();
      for (const transfer of done) transfer.onDone();
      for (const transfer of this.#transfers) transfer.onProgress();
    });
  }
}
