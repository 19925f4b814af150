import type { Reel } from "../../engine/reel/reel.ts";
import type { ViewerStore } from "./api.ts";

/** Anyone can put any id into a reel. Only its publisher is proved, by the signature. */
export type Series = Pick<Reel, "seriesId" | "publisher">;

const KINDS = ["codes", "earned", "hidden", "online", "audience"] as const;
/** What is kept about a series. */
export type StateKind = typeof KINDS[number];

/** By store and id: the publisher that came first while nothing was stored, so that two never share a name in one run. */
const firstComers = /* @__PURE__ */ new WeakMap<ViewerStore, Map<string, string>>();

/**
 * What a viewer has stored about all editions of one publisher's reel. `publisher/NAME` says whose the entries of a name
 * are. The first publisher has the bare id as its name, where carriers of the first release look; any other has
 * `ID-FINGERPRINT`. The first release noted no publisher, so its entries go to the first reel that is opened with their id.
 */
export class SeriesState {
  constructor(private readonly store: ViewerStore, private readonly series: Series) {
    if (this.#holdsAny) this.#claim();
  }

  /** What its entries and its queue of events are stored under. */
  get name(): string {
    const { store, series: { seriesId, publisher } } = this;
    const long = `${seriesId}-${publisher}`;
    if (store.get(`publisher/${long}`) !== undefined) return long;
    const first = firstComers.get(store) ?? new Map<string, string>();
    firstComers.set(store, first.set(seriesId, first.get(seriesId) ?? publisher));
    return (store.get(`publisher/${seriesId}`) ?? first.get(seriesId)) === publisher ? seriesId : long;
  }

  get(kind: StateKind): unknown {
    return this.store.get(`${kind}/${this.name}`);
  }

  /** Stores a value, or with undefined forgets it. Once all is forgotten, no trace of the reel is left. */
  set(kind: StateKind, value: unknown): void {
    // Another player may have taken the name for another publisher.
    this.store.refresh?.();
    if (value !== undefined) this.#claim();
    this.store.set(`${kind}/${this.name}`, value);
    if (!this.#holdsAny) this.store.set(`publisher/${this.name}`, undefined);
  }

  get #holdsAny(): boolean {
    return KINDS.some((kind) => this.get(kind) !== undefined);
  }

  #claim(): void {
    const name = `publisher/${this.name}`;
    if (this.store.get(name) === undefined) this.store.set(name, this.series.publisher);
  }
}
