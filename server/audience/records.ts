// Stored events and answers as plain objects, a page at a time, so that any number can be exported in flat memory.
import { setImmediate } from "node:timers/promises";
import type { Answers } from "../../protocol/audience/answers.ts";
import type { ViewingEvent } from "../../protocol/audience/messages.ts";
import type { EventRow, ProfileRow } from "../database/audience-tables.ts";
import type { Queries } from "../database/database.ts";

const PAGE_ROWS = 2000;
const PAGE_VIEWINGS = 200;

/** An event, as it is exported. */
export interface EventRecord extends Omit<ViewingEvent, "at"> {
  readonly reel: string;
  readonly viewing: string;
  readonly profile: string | null;
  /** ISO 8601. An anonymous viewing has only the hour. */
  readonly time: string;
}

/** A profile, as it is exported. */
export interface AnswersRecord {
  readonly reel: string;
  readonly profile: string;
  readonly time: string;
  readonly source: ProfileRow["source"];
  readonly answers: Answers;
}

/** What names a stored viewing. */
export interface ViewingKey {
  readonly number: number;
  readonly reel_id: string;
  readonly id: string;
  readonly profile: string | null;
}

export const VIEWING_KEY = ["number", "reel_id", "id", "profile"] as const;

export function eventOf({ title, type, position, happened_at, detail }: EventRow): ViewingEvent {
  return { type, position, title, at: happened_at, ...JSON.parse(detail) };
}

export function answersRecord({ reel_id, id, answered_at, source, answers }: ProfileRow): AnswersRecord {
  return {
    reel: reel_id,
    profile: id,
    time: new Date(answered_at!).toISOString(),
    source,
    answers: JSON.parse(answers!),
  };
}

/** The events of some viewings, in the order of the viewings' numbers and then their own. */
export async function* eventRows(queries: Queries, viewings: readonly ViewingKey[]): AsyncGenerator<EventRow[]> {
  const numbers = viewings.map(({ number }) => number).sort((a, b) => a - b);
  for (let after = { viewing: -1, n: -1 }; numbers.length > 0;) {
    const some = numbers.slice(0, PAGE_VIEWINGS);
    const rows = await queries.selectFrom("events").selectAll().where("viewing", "in", some)
      .where(({ or, eb }) => or([eb("viewing", "!=", after.viewing), eb("n", ">", after.n)]))
      .orderBy("viewing").orderBy("n").limit(PAGE_ROWS).execute();
    if (rows.length > 0) yield rows;
    after = rows.at(-1) ?? after;
    numbers.splice(0, rows.length < PAGE_ROWS ? some.length : some.indexOf(after.viewing));
  }
}

/** The same, as they are exported. */
export async function* eventRecords(queries: Queries, viewings: readonly ViewingKey[]): AsyncGenerator<EventRecord[]> {
  const byNumber = new Map(viewings.map((viewing) => [viewing.number, viewing]));
  for await (const rows of eventRows(queries, viewings)) {
    yield rows.map((row) => {
      const { at, ...event } = eventOf(row);
      const { reel_id: reel, id: viewing, profile } = byNumber.get(row.viewing)!;
      return { ...event, time: new Date(at).toISOString(), reel, viewing, profile };
    });
    // SQLite never yields by itself, and players are waiting for keys.
    await setImmediate();
  }
}

/** Every event, or those of some reels. */
export async function* allEvents(queries: Queries, reelIds?: readonly string[]): AsyncGenerator<EventRecord[]> {
  for (let after = -1;;) {
    const viewings = await queries.selectFrom("viewings").select(VIEWING_KEY).where("number", ">", after)
      .orderBy("number").limit(PAGE_ROWS).execute();
    if (viewings.length === 0) return;
    yield* eventRecords(queries, viewings.filter(({ reel_id }) => reelIds?.includes(reel_id) ?? true));
    after = viewings.at(-1)!.number;
    await setImmediate();
  }
}

/** The profiles of some reels, each reel's oldest first. */
export async function* allAnswers(queries: Queries, reelIds: readonly string[]): AsyncGenerator<AnswersRecord[]> {
  for (const reelId of reelIds) {
    for (let after: Pick<ProfileRow, "answered_at" | "id"> | undefined = { answered_at: -1, id: "" }; after;) {
      const { answered_at, id } = after;
      const rows: ProfileRow[] = await queries.selectFrom("profiles").selectAll().where("reel_id", "=", reelId)
        .where(({ eb, refTuple, tuple }) => eb(refTuple("answered_at", "id"), ">", tuple(answered_at, id)))
        .orderBy("answered_at").orderBy("id").limit(PAGE_ROWS).execute();
      yield rows.map(answersRecord);
      after = rows[PAGE_ROWS - 1];
      await setImmediate();
    }
  }
}
