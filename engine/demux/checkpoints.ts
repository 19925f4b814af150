const APART_SECONDS = 5;

/** A key frame that reading has passed. */
export interface Checkpoint {
  seconds: number;
  byte: number;
  /** What jumps of the timestamps add up to there. */
  offsetSeconds: number;
}

/** An index, made while reading, for a file whose timestamps cannot be searched. */
export class Checkpoints {
  readonly #streams = new Map<number, Checkpoint[]>();

  /** Whether a position is far enough beyond a stream's last checkpoint for another. */
  wants(stream: number, seconds: number): boolean {
    return seconds >= (this.#streams.get(stream)?.at(-1)?.seconds ?? 0) + APART_SECONDS;
  }

  add(stream: number, checkpoint: Checkpoint): void {
    if (!this.#streams.get(stream)?.push(checkpoint)) this.#streams.set(stream, [checkpoint]);
  }

  /** The last one at or before a position. */
  before(stream: number, seconds: number): Checkpoint | undefined {
    return this.#streams.get(stream)?.findLast((checkpoint) => checkpoint.seconds <= seconds);
  }
}
