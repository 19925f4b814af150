// All that is stored of one viewer: to hand over, or to erase.
import { BioscopeError } from "../../engine/errors.ts";
import type { Queries } from "../database/database.ts";
import type { StoredReel } from "../reels.ts";
import type { Store } from "../store.ts";
import { countEvent, type Progress } from "./counting.ts";
import { eraseAnswers, profileInEditions } from "./profiles.ts";
import * as records from "./records.ts";
import { changeTotals, changingReel, WHOLE_REEL } from "./totals.ts";

/** In one export of a viewer. */
const MAX_VIEWER_EVENTS = 500_000;

/** Whose data: a profile with the viewings tied to it, and anonymous viewings by their ids, in every edition. */
export interface Subject {
  readonly reel: StoredReel;
  readonly profile?: string;
  readonly viewings?: readonly string[];
}

async function viewingsOf(store: Store, { reel, profile, viewings = [] }: Subject): Promise<records.ViewingKey[]> {
  const ofReel = store.database.queries.selectFrom("viewings").select(records.VIEWING_KEY)
    .where("reel_id", "in", await store.reels.editionIds(reel));
  const tied = profile ? await ofReel.where("profile", "=", profile).execute() : [];
  const named = viewings.length > 0 ? await ofReel.where("id", "in", viewings).execute() : [];
  return [...new Map([...tied, ...named].map((one) => [one.number, one])).values()];
}

/** The subject that the id of a profile or of a viewing names, as an export shows it. */
export async function findSubject({ database: { queries }, reels }: Store, typed: string): Promise<Subject> {
  const id = typed.trim().toLowerCase().replaceAll("\0", "");
  const row = await queries.selectFrom("profiles").select("reel_id").where("id", "=", id)
    .where("answers", "is not", null).executeTakeFirst() ??
    await queries.selectFrom("viewings").select("reel_id")
      .where(({ or, eb }) => or([eb("id", "=", id), eb("profile", "=", id)])).limit(1).executeTakeFirst();
  if (row) return { reel: await reels.require(row.reel_id), profile: id, viewings: [id] };
  throw new BioscopeError("input", "viewer-unknown", "No profile or viewing has that id. Exports show their ids.");
}

/** A viewer's answers and events. */
export async function exportViewer(
  store: Store,
  subject: Subject,
  mostEvents: number = MAX_VIEWER_EVENTS,
): Promise<{ answers: records.AnswersRecord[]; events: records.EventRecord[] }> {
  const [row] = subject.profile ? await profileInEditions(store, subject.reel, subject.profile) : [];
  const events: records.EventRecord[] = [];
  for await (const page of records.eventRecords(store.database.queries, await viewingsOf(store, subject))) {
    if (events.push(...page) <= mostEvents) continue;
    const message = `This viewer has more than ${mostEvents} events. The publisher can export them with the reel's.`;
    throw new BioscopeError("usage", "too-large", message);
  }
  return { answers: row?.answers ? [records.answersRecord(row)] : [], events };
}

async function eraseViewing(tx: Queries, reel: StoredReel, viewing: records.ViewingKey): Promise<number> {
  // By its id too: after another erasure of the same viewing, its number may have gone to a new one.
  const found = await tx.deleteFrom("viewings").where("number", "=", viewing.number).where("id", "=", viewing.id)
    .returning("number").executeTakeFirst();
  if (!found) return 0;
  const events = (await Array.fromAsync(records.eventRows(tx, [viewing]))).flat().map(records.eventOf);
  await changeTotals(tx, reel.id, new Set([WHOLE_REEL, ...events.map(({ title }) => title)]), (totals) => {
    const progress: Progress = {};
    for (const event of events) countEvent(event, reel.titles[event.title - 1], progress, totals, -1);
  });
  await tx.deleteFrom("events").where("viewing", "=", viewing.number).execute();
  return events.length;
}

/** Erases a viewer's answers and events, from the totals too, and gives how many there were. */
export async function eraseViewer(store: Store, subject: Subject): Promise<{ answers: number; events: number }> {
  const { database, reels } = store;
  let [answers, events] = [0, 0];
  for (const viewing of await viewingsOf(store, subject)) {
    const edition = await reels.require(viewing.reel_id);
    events += await changingReel(database, edition.id, (tx) => eraseViewing(tx, edition, viewing));
  }
  for (const { id, reel_id } of subject.profile ? await profileInEditions(store, subject.reel, subject.profile) : []) {
    if (await eraseAnswers(store, await reels.require(reel_id), id)) answers++;
  }
  if (answers + events > 0) await database.flush();
  return { answers, events };
}
