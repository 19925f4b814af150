/// <reference lib="dom" />
// Events wait in `localStorage`, in one journal for each viewing, as they do in files on the desktop.
import { ID } from "../../../protocol/audience/messages.ts";
import {
  batchesIn,
  type EventJournal,
  type EventQueue,
  excessOf,
  JOURNAL_VERSION,
  type Leftover,
} from "../../core/audience/event-queue.ts";
import { tryLock } from "./locks.ts";
import { STORAGE_PREFIX } from "./storage.ts";

/** Of one reel's waiting events. A browser gives a whole site about five times as much. */
export const MAX_STORED_EVENT_BYTES = 1024 * 1024;

function openJournal(
  key: string,
  viewer: string | undefined,
  begin: () => void,
  onFailure: (error: unknown) => void,
): EventJournal {
  const lock = tryLock(key);
  let text = `${JSON.stringify({ version: JOURNAL_VERSION, viewer })}\n`;
  let isBroken = false;
  const attempt = (step: () => void): void => {
    try {
      if (!isBroken) step();
    } catch (error) {
      isBroken = true;
      onFailure(error);
    }
  };
  attempt(begin);
  return {
    get bytes(): number {
      return text.length;
    },
    add(number, event): void {
      attempt(() => {
        if (text.length > MAX_STORED_EVENT_BYTES) throw new RangeError("this viewing has too many.");
        localStorage.setItem(key, text += `${JSON.stringify({ n: number, ...event })}\n`);
      });
    },
    async close(keep): Promise<void> {
      isBroken = false;
      if (!keep) attempt(() => localStorage.removeItem(key));
      (await lock)?.close();
    },
  };
}

/** The queue of a reel's events; undefined where storage is refused. */
export function storedQueue(reelId: string): EventQueue | undefined {
  const prefix = `${STORAGE_PREFIX}events/${reelId}/`;
  /** The oldest comes first. */
  const viewings = (): string[] =>
    (localStorage.getItem(`${prefix}viewings`) ?? "").split(" ").filter((id) => ID.test(id));
  const journals = (): { viewing: string; key: string; size: number }[] =>
    viewings().map((viewing) => ({
      viewing,
      key: prefix + viewing,
      size: localStorage.getItem(prefix + viewing)?.length ?? 0,
    }))
      .filter(({ size }) => size > 0);
  try {
    viewings();
  } catch {
    return undefined;
  }
  return {
    open(viewing, viewer, onFailure): EventJournal {
      const claim = (): void => localStorage.setItem(`${prefix}viewings`, [...viewings(), viewing].join(" "));
      return openJournal(prefix + viewing, viewer, claim, onFailure);
    },
    trim(): Promise<number> {
      const excess = excessOf(journals().reverse(), MAX_STORED_EVENT_BYTES);
      for (const { key } of excess) localStorage.removeItem(key);
      return Promise.resolve(excess.length);
    },
    async *leftovers(): AsyncGenerator<Leftover> {
      for (const { viewing, key } of journals()) {
        const lock = await tryLock(key);
        lock?.close();
        const batches = lock && batchesIn(localStorage.getItem(key) ?? "");
        if (batches) yield { viewing, batches, remove: () => Promise.resolve(localStorage.removeItem(key)) };
      }
    },
    claims: () => Promise.resolve(viewings()),
    erase(): Promise<void> {
      for (const key of Object.keys(localStorage)) if (key.startsWith(prefix)) localStorage.removeItem(key);
      return Promise.resolve();
    },
  };
}
