/** First in, first out, in constant time however long it gets. */
export class Queue<T> {
  #front: T[] = [];
  #back: T[] = [];

  get length(): number {
    return this.#front.length + this.#back.length;
  }

  get first(): T | undefined {
    return this.#front.at(-1) ?? this.#back[0];
  }

  get last(): T | undefined {
    return this.#back.at(-1) ?? this.#front[0];
  }

  push(item: T): void {
    this.#back.push(item);
  }

  shift(): T | undefined {
    if (this.#front.length === 0) [this.#front, this.#back] = [this.#back.reverse(), this.#front];
    return this.#front.pop();
  }

  /** The first so many, which stay. */
  head(count: number): T[] {
    const items = this.#front.slice(-count).reverse();
    return items.concat(this.#back.slice(0, count - items.length));
  }

  *[Symbol.iterator](): Generator<T> {
    yield* this.#front.toReversed();
    yield* this.#back;
  }

  /** Empties it, and gives what it held. */
  clear(): T[] {
    const items = [...this];
    this.#front = [];
    this.#back = [];
    return items;
  }
}
