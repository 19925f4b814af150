import { type Batch, MAX_BATCH_EVENTS, type ViewingEvent } from "../../../protocol/audience/messages.ts";

/** Of one reel's waiting events. Beyond it, the oldest viewings are dropped. */
export const MAX_QUEUE_BYTES = 8 * 1024 * 1024;
export const MAX_QUEUE_FILES = 1000;
/** A journal is a header line with this version, and then a numbered event a line. */
export const JOURNAL_VERSION = 1;

/** Where one viewing's events are written. */
export interface EventJournal {
  /** Its size, once all is written. */
  readonly bytes: number;
  /** All editions share a queue, so an event of any but the first names its `reel`. */
  add(number: number, event: ViewingEvent & { reel?: string }): void;
  /** Finishes writing. Unless it is to `keep` them, its events go. */
  close(keep: boolean): Promise<void>;
}

/** A batch in a journal. Without `reel`, it is of the first edition. */
export type WaitingBatch = Omit<Batch, "reel" | "viewing"> & { reel?: string };

/** A journal that no player is writing. */
export interface Leftover {
  readonly viewing: string;
  readonly batches: readonly WaitingBatch[];
  remove(): Promise<void>;
}

/** Where a host keeps the viewing events of a reel's editions until its server has them. */
export interface EventQueue {
  open(viewing: string, viewer: string | undefined, onFailure: (error: unknown) => void): EventJournal;
  /** Drops the oldest journals, until the rest are within bounds. Gives how many it dropped. */
  trim(): Promise<number>;
  /** What earlier players could not send, the oldest first. */
  leftovers(): AsyncIterable<Leftover>;
  /** The id of every viewing that was recorded here. Only with them can the viewer claim their anonymous events. */
  claims(): Promise<string[]>;
  /** Forgets all of it. */
  erase(): Promise<void>;
}

function parsed(line: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(line) };
  } catch {
    // Torn by a crash or a full disk.
    return {};
  }
}

/** The batches in a journal's text. Undefined if it is of a newer version, which is left for that version to send. */
export function batchesIn(text: string): WaitingBatch[] | undefined {
  const [{ version, viewer }, ...lines] = text.split("\n").map(parsed);
  if (Number(version) > JOURNAL_VERSION) return undefined;
  const batches: (WaitingBatch & { events: ViewingEvent[] })[] = [];
  for (const { n, reel, ...event } of lines) {
    if (typeof n !== "number") continue;
    const last = batches.at(-1);
    const follows = last && last.first + last.events.length === n && last.events.length < MAX_BATCH_EVENTS;
    const edition = typeof reel === "string" && { reel };
    if (!follows) {
      batches.push({ ...edition, viewer: typeof viewer === "string" ? viewer : undefined, first: n, events: [] });
    }
    batches.at(-1)!.events.push(event as unknown as ViewingEvent);
  }
  return batches;
}

/** The journals that are beyond a queue's bounds, of a list that starts with the newest. */
export function excessOf<Journal extends { size: number }>(
  journals: readonly Journal[],
  mostBytes = MAX_QUEUE_BYTES,
): Journal[] {
  let bytes = 0;
  return journals.filter(({ size }, index) => (bytes += size) > mostBytes || index >= MAX_QUEUE_FILES);
}
