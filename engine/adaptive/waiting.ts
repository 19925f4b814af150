import { HeldWork, type Work } from "../sync/clock.ts";

/** Waits for a loader, which keeps its own account with the clock. Whoever held the clock meanwhile would stop it. */
export function idle<T>(work: Work, promise: Promise<T>): Promise<T> {
  return work instanceof HeldWork ? work.idle(promise) : promise;
}

/** Lets tasks wait until something is so. */
export class Conditions {
  readonly #checks = new Set<() => void>();

  /** Resolves once `holds` is true at a call of `recheck`. Rejects when the signal is aborted. */
  until(holds: () => boolean, signal: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      const check = (): void => {
        if (!signal.aborted && !holds()) return;
        this.#checks.delete(check);
        signal.removeEventListener("abort", check);
        if (signal.aborted) reject(signal.reason);
        else resolve();
      };
      this.#checks.add(check);
      signal.addEventListener("abort", check);
      check();
    });
  }

  recheck(): void {
    for (const check of this.#checks) check();
  }
}

/** A controller that is also aborted along with a signal. Abort it when done, which lets go of that signal. */
export function childController(parent: AbortSignal): AbortController {
  const controller = new AbortController();
  const abort = (): void => controller.abort(parent.reason);
  if (parent.aborted) abort();
  parent.addEventListener("abort", abort);
  controller.signal.addEventListener("abort", () => parent.removeEventListener("abort", abort));
  return controller;
}
