/** Runs tasks one at a time, in the order in which they come. One that fails does not hold up the next. */
export class Turns {
  #last: Promise<unknown> = Promise.resolve();
  #count = 0;

  /** Whether no task runs or waits. */
  get isIdle(): boolean {
    return this.#count === 0;
  }

  /** Resolves when the tasks so far are over. */
  get settled(): Promise<unknown> {
    return this.#last;
  }

  run<T>(task: () => Promise<T>): Promise<T> {
    this.#count++;
    const result = this.#last.then(task).finally(() => this.#count--);
    this.#last = result.catch(() => {});
    return result;
  }
}
