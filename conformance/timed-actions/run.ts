import { type Clock, sleep } from "../../engine/sync/clock.ts";

/**
 * Carries out actions at their times, counted from now on the clock; those of equal time in their order. Resolves when
 * all are done or the signal is aborted, and rejects when one fails.
 */
export async function runScript<T extends { at: number }>(
  actions: readonly T[],
  clock: Clock,
  signal: AbortSignal,
  perform: (action: T) => unknown,
): Promise<void> {
  const beganSeconds = clock.now();
  const failed = new AbortController();
  const stop = AbortSignal.any([signal, failed.signal]);
  const underWay: Promise<unknown>[] = [];
  try {
    for (const action of actions.toSorted((a, b) => a.at - b.at)) {
      await sleep(clock, beganSeconds + action.at - clock.now(), stop);
      const result = perform(action);
      if (result instanceof Promise) underWay.push(result.catch((error) => failed.abort(error)));
    }
    await Promise.all(underWay);
    stop.throwIfAborted();
  } catch (error) {
    if (!signal.aborted) throw error;
  }
}
