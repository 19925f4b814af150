import type { Work } from "../sync/clock.ts";

/** A file that has not changed for this long is taken to be finished. */
const FRESH_SECONDS = 60;
/** One that has been seen to grow is waited for so long: recorders write in bursts. */
const QUIET_SECONDS = 5;
const POLL_MS = 100;

/**
 * Decides how long a read at the end of a file waits for more. A demuxer cannot go on once it has been told of the end,
 * and reading runs ahead. So a fresh file's end is kept from it until playback needs what the demuxer holds back.
 */
export class Tail {
  #following = false;
  #needed = false;
  #changedMs = -Infinity;
  #grown = false;
  #wake: (() => void) | undefined;

  /** Takes note of when the file was last written. */
  opened(modified: Date | null): void {
    this.#changedMs = Math.max(this.#changedMs, performance.now() - Math.abs(Date.now() - Number(modified)));
  }

  /** Whether a read at the end may have to wait. */
  get isFresh(): boolean {
    return performance.now() - this.#changedMs < FRESH_SECONDS * 1000;
  }

  /** Takes note that the file has grown. */
  grew(): void {
    this.#grown = true;
    this.#changedMs = performance.now();
  }

  /** Whether reads are playback's own. Those that open or seek never wait. */
  set following(following: boolean) {
    this.#following = following;
    if (!following) this.#wake?.();
  }

  /** Whether playback has run out of packets. */
  set needed(needed: boolean) {
    this.#needed = needed;
    if (needed && !this.#grown) this.#wake?.();
  }

  /** Waits a moment, if more may come. False means that the file has ended. */
  async wait({ clock, signal }: Work): Promise<boolean> {
    const patienceSeconds = !this.#needed ? FRESH_SECONDS : this.#grown ? QUIET_SECONDS : 0;
    const quietSeconds = (performance.now() - this.#changedMs) / 1000;
    if (!this.#following || clock.virtual || signal.aborted || quietSeconds >= patienceSeconds) return false;
    const { promise, resolve } = Promise.withResolvers<void>();
    const timer = setTimeout(this.#wake = resolve, POLL_MS);
    await promise;
    clearTimeout(timer);
    return true;
  }
}

/** The tail of a source, if it is a file that may grow. */
export function tailOf(source: object): Tail | undefined {
  return "tail" in source && source.tail instanceof Tail ? source.tail : undefined;
}
