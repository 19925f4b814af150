import type { Clock } from "../sync/clock.ts";
import type { Download, DownloadProgress } from "./abr/rule.ts";
import type { FetchOptions } from "./load/fetcher.ts";
import { childController } from "./waiting.ts";

/** The rule is asked at most so often as bytes arrive, and at least so often when none do. */
const SOONEST_SECONDS = 0.09;
const LATEST_SECONDS = 0.5;

/** Who watches a download. */
export interface Watcher {
  readonly clock: Clock;
  readonly signal: AbortSignal;
  readonly rendition: number;
  /** Its size, until the server states one. */
  readonly likelyBytes: number;
  abandon(progress: DownloadProgress): number | undefined;
  record(download: Download): void;
}

/** Measures a download. Gives its result, or the answer with which the watcher gave it up. */
export async function watchedDownload<T extends { bytes: Uint8Array }>(
  start: (options: Pick<FetchOptions, "signal" | "onProgress">) => Promise<T>,
  { clock, signal, rendition, likelyBytes, abandon, record }: Watcher,
): Promise<T | number> {
  const controller = childController(signal);
  const askedSeconds = clock.now();
  let [bytes, totalBytes, checkedSeconds] = [0, likelyBytes, askedSeconds];
  let answeredSeconds: number | undefined;
  let latencySeconds: number | undefined;
  let instead: number | undefined;
  const measured = (): Download => ({
    rendition,
    bytes,
    latencySeconds: latencySeconds ?? 0,
    transferSeconds: clock.now() - (answeredSeconds ?? askedSeconds),
  });
  const check = (): void => {
    cancelTimer();
    if (controller.signal.aborted) return;
    cancelTimer = clock.setTimer((checkedSeconds = clock.now()) + LATEST_SECONDS, check);
    try {
      instead = answeredSeconds === undefined ? undefined : abandon({ ...measured(), totalBytes });
      if (instead !== undefined) controller.abort();
    } catch (error) {
      controller.abort(error);
    }
  };
  let cancelTimer = clock.setTimer(askedSeconds + LATEST_SECONDS, check);
  try {
    const result = await start({
      signal: controller.signal,
      onProgress: (receivedBytes, statedBytes) => {
        // A retry starts anew.
        if (answeredSeconds === undefined || receivedBytes < bytes) answeredSeconds = clock.now();
        latencySeconds ??= answeredSeconds - askedSeconds;
        [bytes, totalBytes] = [receivedBytes, statedBytes ?? likelyBytes];
        if (clock.now() >= checkedSeconds + SOONEST_SECONDS) check();
      },
    });
    bytes = result.bytes.length;
    record(measured());
    return result;
  } catch (error) {
    if (instead === undefined) throw error;
    record(measured());
    return instead;
  } finally {
    cancelTimer();
    controller.abort();
  }
}
