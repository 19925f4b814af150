import type { Batch, ViewingEvent } from "../../../protocol/audience/messages.ts";

/** Of one reel's waiting events. Beyond it, the oldest viewings are dropped. */
export const MAX_QUEUE_BYTES = 8 * 1024 * 1024;

/** Where one viewing's events are written. */
export interface EventJournal {
  /** Its size, once all is written. */
  readonly bytes: number;
  add(number: number, event: ViewingEvent): void;
  /** Finishes writing. Unless it is to `keep` them, its events go. */
  close(keep: boolean): Promise<void>;
}

/** A journal that no player is writing. */
export interface Leftover {
  readonly viewing: string;
  readonly batches: readonly Omit<Batch, "reel" | "viewing">[];
  remove(): Promise<void>;
}

/** Where a host keeps one reel's viewing events until its server has them. */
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
