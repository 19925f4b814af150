import { sql } from "kysely";
import { type Batch, MAX_VIEWING_EVENTS, profileId, type ViewingEvent } from "../../protocol/audience/messages.ts";
import { BioscopeError } from "../../engine/errors.ts";
import { type DatabaseKind, jsonRows, type Queries } from "../database/database.ts";
import { Groups } from "../database/groups.ts";
import { HttpError } from "../http/refusal.ts";
import type { StoredReel } from "../reels.ts";
import type { Store } from "../store.ts";
import { countEvent, DAY_MS, type Progress } from "./counting.ts";
import { changeTotals, changingReel, WHOLE_REEL } from "./totals.ts";

/** In one transaction: few enough that a request for a key hardly waits behind it. */
const GROUP = { jobs: 200, weight: 2000, weightOf: ({ events }: Batch): number => events.length };
/** Of one reel. Beyond it, players are told to come back. */
export const MOST_WAITING_EVENTS = 100_000;
/** An event that seems older than this comes from a wrong clock, and is dated by ours. */
const OLDEST_MS = 366 * DAY_MS;

interface Viewing {
  readonly profile: string | null;
  next: number;
  readonly progress: Progress;
  readonly fresh: [n: number, event: ViewingEvent][];
}

async function insertEvents(tx: Queries, kind: DatabaseKind, rows: unknown[][]): Promise<void> {
  await sql`insert into events (viewing, n, title, type, position, happened_at, detail)
    select cast(value ->> 0 as bigint), cast(value ->> 1 as integer), cast(value ->> 2 as integer), value ->> 3,
      cast(value ->> 4 as double precision), cast(value ->> 5 as bigint), value ->> 6 from ${
    jsonRows(kind, JSON.stringify(rows))
  }`.execute(tx);
}

async function knownViewings(tx: Queries, reelId: string, batches: readonly Batch[]): Promise<Map<string, Viewing>> {
  const rows = await tx.selectFrom("viewings").select(["id", "profile", "next", "progress"])
    .where("reel_id", "=", reelId).where("id", "in", batches.map(({ viewing }) => viewing)).execute();
  return new Map(rows.map(({ id, progress, ...row }) => [id, { ...row, progress: JSON.parse(progress), fresh: [] }]));
}

/** Stores events exactly once. Batches that arrive together share a transaction, which also updates the totals. */
export class Intake {
  readonly #groups = new WeakMap<StoredReel, Groups<Batch, number>>();

  constructor(private readonly store: Store) {}

  /** Resolves, with the number of events that were new, once they are committed. */
  async take(batch: Batch): Promise<number> {
    const reel = await this.store.reels.require(batch.reel);
    if (batch.events.some(({ title }) => title > reel.titles.length)) {
      throw new BioscopeError("usage", "invalid-request", `The reel has only ${reel.titles.length} titles.`);
    }
    const groups = this.#groups.get(reel) ??
      new Groups(
        GROUP,
        (batches) => changingReel(this.store.database, reel.id, (tx) => this.#store(tx, reel, batches)),
      );
    this.#groups.set(reel, groups);
    if (groups.waitingWeight > MOST_WAITING_EVENTS) {
      throw new HttpError(503, "busy", "Too many events are waiting.", 30);
    }
    return await groups.add(batch);
  }

  async #store(tx: Queries, reel: StoredReel, batches: readonly Batch[]): Promise<number[]> {
    const now = this.store.now();
    const viewings = await knownViewings(tx, reel.id, batches);
    const titles = new Set([WHOLE_REEL]);
    const counts = batches.map(({ viewing: id, viewer, first, events }) => {
      // Its first batch decides for good whether a viewing is anonymous.
      if (!viewings.has(id)) {
        viewings.set(id, { profile: viewer ? profileId(viewer) : null, next: 0, progress: {}, fresh: [] });
      }
      const viewing = viewings.get(id)!;
      const before = viewing.fresh.length;
      for (let n = Math.max(first, viewing.next); n < Math.min(first + events.length, MAX_VIEWING_EVENTS); n++) {
        const event = events[n - first];
        viewing.fresh.push([n, event.at > now || event.at < now - OLDEST_MS ? { ...event, at: now } : event]);
        viewing.next = n + 1;
        titles.add(event.title);
      }
      return viewing.fresh.length - before;
    });
    const changed = [...viewings].filter(([, { fresh }]) => fresh.length > 0);
    if (changed.length === 0) return counts;

    await changeTotals(tx, reel.id, titles, (totals) => {
      for (const [, { fresh, progress }] of changed) {
        for (const [, event] of fresh) countEvent(event, reel.titles[event.title - 1], progress, totals, 1);
      }
    });
    const numbers = await tx.insertInto("viewings").values(
      changed.map(([id, { profile, next, progress }]) => ({
        reel_id: reel.id,
        id,
        profile,
        next,
        progress: JSON.stringify(progress),
      })),
    ).onConflict((conflict) =>
      conflict.columns(["id", "reel_id"])
        .doUpdateSet(({ ref }) => ({ next: ref("excluded.next"), progress: ref("excluded.progress") }))
    ).returning(["id", "number"]).execute();
    const rows = numbers.flatMap(({ id, number }) =>
      viewings.get(id)!.fresh.map((
        [n, { title, type, position, at, ...detail }],
      ) => [number, n, title, type, position, at, JSON.stringify(detail)])
    );
    await insertEvents(tx, this.store.database.kind, rows);
    return counts;
  }
}
