import {
  type Batch,
  MAX_BATCH_EVENTS,
  MAX_VIEWING_EVENTS,
  randomId,
  type ViewingEvent,
} from "../../../protocol/audience/messages.ts";
import { messageOf } from "../../../engine/errors.ts";
import * as is from "../../../engine/reel/shape.ts";
import { isRejected, PARTING_MS, post, retryMs } from "./client.ts";
import { type EventJournal, type EventQueue, MAX_QUEUE_BYTES } from "./event-queue.ts";

const HOUR_MS = 3_600_000;
const LONGEST_LINE_BYTES = 2048;
const receipt = is.object({ stored: is.whole(0) });

/** Where a viewing's events go. */
export interface OutboxOptions {
  readonly server: string;
  readonly reel: string;
  /** The id of the reel's first edition, if it is a later one. */
  readonly series?: string;
  /** The viewer's secret, if they agreed to be known. */
  readonly viewer: string | undefined;
  /** Where events wait. Without one they wait in memory. */
  readonly queue: EventQueue | undefined;
  readonly fetch?: typeof fetch;
  warn(message: string): void;
}

/** Keeps one viewing's events until the server has them, and sends what earlier viewings have left. */
export class Outbox {
  readonly #viewing = randomId();
  readonly #unsent: ViewingEvent[] = [];
  readonly #stop = new AbortController();
  #journal: EventJournal | undefined;
  #sent = 0;
  #failures = 0;
  #closing = false;
  #full = false;
  #leftoversSent = false;
  #round: Promise<void>;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly options: OutboxOptions) {
    const trimmed = options.queue?.trim() ?? Promise.resolve(0);
    this.#round = trimmed.then((dropped) => {
      if (dropped > 0) {
        options.warn(`The queue of viewing events is full: its oldest viewings (${dropped}) are dropped.`);
      }
      return this.#send();
    });
  }

  add(exact: ViewingEvent): void {
    const number = this.#sent + this.#unsent.length;
    if (this.#full || this.#closing) return;
    const { queue, viewer, warn, reel, series = reel } = this.options;
    // A journal that outgrew the queue would be dropped whole.
    this.#full = number >= MAX_VIEWING_EVENTS || (this.#journal?.bytes ?? 0) > MAX_QUEUE_BYTES - LONGEST_LINE_BYTES;
    if (this.#full) return warn("This viewing has too many events. Later ones are not recorded.");
    // An exact time would tie an anonymous viewing to the answers that were sent a moment before.
    const event = viewer ? exact : { ...exact, at: exact.at - exact.at % HOUR_MS };
    const onFailure = (error: unknown): void => warn(`Viewing events cannot be kept for later: ${messageOf(error)}`);
    this.#journal ??= queue?.open(this.#viewing, viewer, onFailure);
    this.#journal?.add(number, reel === series ? event : { ...event, reel });
    this.#unsent.push(event);
  }

  /** Sends what waits, once what is under way has ended. It never rejects. */
  flush(): Promise<void> {
    return this.#round = this.#round.then(() => this.#send());
  }

  /** Ends the viewing. With `discard`, what has not been sent never will be. */
  async close(discard = false): Promise<void> {
    this.#closing = true;
    const timer = setTimeout(() => this.#stop.abort(), PARTING_MS);
    await (discard ? this.#round : this.flush());
    clearTimeout(timer);
    clearTimeout(this.#timer);
    await this.#journal?.close(!discard && this.#unsent.length > 0);
  }

  async #send(): Promise<void> {
    clearTimeout(this.#timer);
    const { viewer, queue, reel, series = reel } = this.options;
    try {
      while (this.#unsent.length > 0) {
        const events = this.#unsent.slice(0, MAX_BATCH_EVENTS);
        await this.#post({ reel, viewing: this.#viewing, viewer, first: this.#sent, events });
        this.#sent += this.#unsent.splice(0, events.length).length;
      }
      for await (const { viewing, batches, remove } of queue && !this.#leftoversSent ? queue.leftovers() : []) {
        for (const batch of batches) await this.#post({ reel: series, viewing, ...batch });
        await remove();
      }
      this.#leftoversSent = true;
      this.#failures = 0;
    } catch {
      this.#failures++;
    }
    if (!this.#closing) this.#timer = setTimeout(() => this.flush(), retryMs(Math.max(0, this.#failures - 1)));
  }

  async #post(batch: Batch): Promise<void> {
    const { server, fetch, warn } = this.options;
    try {
      await post(server, "events", batch, receipt, { signal: this.#stop.signal, fetch });
    } catch (error) {
      // Kept, it would hold up everything behind it for ever.
      if (!isRejected(error)) throw error;
      warn(`Some viewing events are dropped. ${error.message}`);
    }
  }
}
