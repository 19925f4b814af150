import type { Typed } from "../../../protocol/audience/answers.ts";
import { type Claim, MAX_CLAIMED_VIEWINGS, profileId, randomId } from "../../../protocol/audience/messages.ts";
import type { Reel } from "../../../engine/reel/reel.ts";
import * as is from "../../../engine/reel/shape.ts";
import type { ViewerStore } from "../api.ts";
import { type Series, SeriesState } from "../series-state.ts";
import { post } from "./client.ts";
import type { EventQueue } from "./event-queue.ts";

const CLAIM_LIMITS = { mostBytes: 256 * 1024 * 1024, timeoutSeconds: 60 };

/** What a viewer has said about one reel. What they have not been asked is left out. */
export interface Choices {
  /** Their secret. It differs from reel to reel, so that nobody can follow them from one to the next. */
  readonly viewer?: string;
  readonly answers?: Typed;
  readonly revision?: number;
  /** The server has this revision. */
  readonly sent?: boolean;
  /** They do not want to answer. */
  readonly declined?: boolean;
  /** They share what they watch. */
  readonly analytics?: boolean;
  /** It may be tied to their answers. */
  readonly linked?: boolean;
}

const flag = is.optional(is.flag);
const choices = is.object<Choices>({
  viewer: is.optional(is.hex(16)),
  answers: is.optional(is.table(is.anything)),
  revision: is.optional(is.whole(0)),
  sent: flag,
  declined: flag,
  analytics: flag,
  linked: flag,
});
const exported = is.object({ answers: is.list(is.anything, 1), events: is.list(is.anything, Infinity) });
const erased = is.object({ answers: is.whole(0), events: is.whole(0) });

/** One viewer's data about all editions of one reel: on their machine, and through their secrets on the publisher's server. */
export class ViewerData {
  readonly #state: SeriesState;

  constructor(
    private readonly reel: Series & Pick<Reel, "id" | "name" | "server">,
    store: ViewerStore,
    readonly queue: EventQueue | undefined,
    readonly fetch?: typeof globalThis.fetch,
  ) {
    this.#state = new SeriesState(store, reel);
  }

  get choices(): Choices {
    try {
      return choices(this.#state.get("audience"), "choices");
    } catch {
      return {};
    }
  }

  /** The viewer's secret, which is made when it is first needed. */
  secret(): string {
    if (!this.choices.viewer) this.choose({ viewer: randomId() });
    return this.choices.viewer!;
  }

  choose(changes: Choices): void {
    this.#state.set("audience", { ...this.choices, ...changes });
  }

  /** Notes whose the queue is, before events are put into it. */
  claimQueue(): void {
    if (this.#state.get("audience") === undefined) this.choose({});
  }

  /** Drops the events that wait to be sent. */
  async dropQueue(): Promise<void> {
    for await (const { remove } of this.queue?.leftovers() ?? []) await remove();
  }

  /** Everything, as plain data. It throws if the server has some of it and cannot be reached. */
  async export(): Promise<object> {
    const { viewer, ...said } = this.choices;
    const waiting: unknown[] = [];
    for await (const { batches } of this.queue?.leftovers() ?? []) {
      for (const { events } of batches) waiting.push(...events);
    }
    const stored = await this.#claim("export", exported);
    return {
      reel: this.reel.name,
      profile: viewer && profileId(viewer),
      onThisComputer: { ...said, unsentEvents: waiting },
      onTheServer: {
        answers: stored.flatMap(({ answers }) => answers),
        events: stored.flatMap(({ events }) => events),
      },
    };
  }

  /**
   * Erases it all, and gives how much the server had. If the server cannot be reached, it throws and keeps the secrets,
   * without which nobody could find that data again; but nothing more is sent.
   */
  async erase(): Promise<{ answers: number; events: number }> {
    await this.dropQueue();
    const { viewer, revision } = this.choices;
    const silent = { declined: true, analytics: false };
    this.#state.set("audience", { viewer, revision, ...silent });
    const counts = await this.#claim("erase", erased);
    await this.queue?.erase();
    this.#state.set("audience", silent);
    const sum = (key: "answers" | "events"): number => counts.reduce((total, one) => total + one[key], 0);
    return { answers: sum("answers"), events: sum("events") };
  }

  async #claim<T>(route: "export" | "erase", shape: is.Shape<T>): Promise<T[]> {
    const { id: reel, server } = this.reel;
    const viewings = await this.queue?.claims() ?? [];
    const claims: Claim[] = [];
    while (viewings.length > 0) claims.push({ reel, viewings: viewings.splice(0, MAX_CLAIMED_VIEWINGS) });
    const { viewer } = this.choices;
    if (viewer) claims[0] = { ...claims[0], reel, viewer };
    const results: T[] = [];
    for (const claim of server ? claims : []) {
      results.push(await post(server!, route, claim, shape, { ...CLAIM_LIMITS, fetch: this.fetch }));
    }
    return results;
  }
}
