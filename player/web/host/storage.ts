/// <reference lib="dom" />
import type { ViewerStore } from "../../core/api.ts";

/** With the version of what is stored. A later one takes another prefix, and reads this one. */
export const STORAGE_PREFIX = "bioscope/1/";

/** What the viewer chose to have remembered, in `localStorage`. Where that is refused, it lasts as long as the page. */
export class BrowserStore implements ViewerStore {
  /** What could not be stored. */
  readonly #unsaved = new Map<string, unknown>();

  /** `onRefused` is called the first time that something cannot be stored. */
  constructor(private readonly onRefused: () => void) {}

  get(name: string): unknown {
    if (this.#unsaved.has(name)) return this.#unsaved.get(name);
    try {
      return JSON.parse(localStorage.getItem(STORAGE_PREFIX + name) ?? "");
    } catch {
      return undefined;
    }
  }

  set(name: string, value: unknown): boolean {
    if (value === undefined && this.get(name) === undefined) return true;
    try {
      if (value === undefined) localStorage.removeItem(STORAGE_PREFIX + name);
      else localStorage.setItem(STORAGE_PREFIX + name, JSON.stringify(value));
      this.#unsaved.delete(name);
      return true;
    } catch {
      const isFirst = this.#unsaved.size === 0;
      this.#unsaved.set(name, value);
      if (isFirst) this.onRefused();
      return false;
    }
  }
}
