/// <reference lib="dom" />
// Locks between a viewer's tabs. Each ends with its page, however that ends.
import { STORAGE_PREFIX } from "./storage.ts";

/** A tab in the background may run its timers only once a minute. */
const [BEAT_MS, STALE_MS] = [20_000, 90_000];

/** A lock that is held. */
export interface Lock {
  close(): void;
}

function webLock(name: string): Promise<Lock | undefined> {
  return new Promise((resolve, reject) => {
    navigator.locks.request(name, { ifAvailable: true }, (lock) => {
      return lock ? new Promise<void>((close) => resolve({ close })) : resolve(undefined);
    }).catch(reject);
  });
}

/** For a page with no Web Locks, such as one on plain http: a time in the storage, which its holder renews. */
function storedLock(name: string): Lock | undefined {
  if (Math.abs(Date.now() - Number(localStorage.getItem(name))) < STALE_MS) return undefined;
  const beat = (): void => localStorage.setItem(name, String(Date.now()));
  beat();
  const timer = setInterval(beat, BEAT_MS);
  const close = (): void => {
    clearInterval(timer);
    removeEventListener("pagehide", close);
    localStorage.removeItem(name);
  };
  addEventListener("pagehide", close);
  return { close };
}

/** Takes a lock, unless a page has it. Where storage is refused, no tab shares anything, so every lock is free. */
export function tryLock(name: string): Promise<Lock | undefined> {
  const key = `${STORAGE_PREFIX}lock/${name}`;
  return webLock(key).catch(() => storedLock(key)).catch(() => ({ close() {} }));
}
