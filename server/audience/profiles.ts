import { type Answers, checkAnswers, describeProblems } from "../../protocol/audience/answers.ts";
import { profileId, type Submission } from "../../protocol/audience/messages.ts";
import { BioscopeError } from "../../engine/errors.ts";
import { type Questionnaire, questionnaireOf } from "../../protocol/sections/questionnaire.ts";
import type { ProfileRow } from "../database/audience-tables.ts";
import type { Queries } from "../database/database.ts";
import type { StoredReel } from "../reels.ts";
import type { Store } from "../store.ts";
import { countAnswers } from "./counting.ts";
import { ANSWERS, changeTotals, changingReel } from "./totals.ts";

/** What became of a submission. `known`: the same or newer answers were there. `erased`: they were, and are no more. */
export interface Kept {
  readonly status: "new" | "known" | "erased";
  readonly reel: StoredReel;
  readonly profile: string;
  readonly answers: Answers;
}

/** A reel's questions. It throws if it has none. */
export function questionsOf(reel: StoredReel): Questionnaire {
  const questionnaire = questionnaireOf(reel);
  if (questionnaire) return questionnaire;
  throw new BioscopeError("input", "no-questionnaire", `"${reel.name}" has no questionnaire.`);
}

export function findProfile(queries: Queries, reelId: string, id: string): Promise<ProfileRow | undefined> {
  return queries.selectFrom("profiles").selectAll().where("id", "=", id).where("reel_id", "=", reelId)
    .executeTakeFirst();
}

/** Replaces a profile, and keeps the totals in step. Call it inside `changingReel`. */
async function putProfile(
  tx: Queries,
  reel: StoredReel,
  before: ProfileRow | undefined,
  row: ProfileRow,
): Promise<void> {
  const { questions } = questionsOf(reel);
  await changeTotals(tx, reel.id, [ANSWERS], (totals) => {
    if (before?.answers) countAnswers(questions, JSON.parse(before.answers), totals(ANSWERS), -1);
    if (row.answers) countAnswers(questions, JSON.parse(row.answers), totals(ANSWERS), 1);
  });
  await tx.insertInto("profiles").values(row)
    .onConflict((conflict) => conflict.columns(["id", "reel_id"]).doUpdateSet(row)).execute();
}

/** A profile's row in each edition of a reel that has one, the newest first. No more than one holds answers. */
export async function profileInEditions(store: Store, reel: StoredReel, id: string): Promise<ProfileRow[]> {
  return await store.database.queries.selectFrom("profiles").selectAll().where("id", "=", id)
    .where("reel_id", "in", await store.reels.editionIds(reel)).orderBy("revision", "desc").execute();
}

/** Erases a profile's answers in one edition, and tells whether there were any. */
export function eraseAnswers(store: Store, reel: StoredReel, id: string): Promise<boolean> {
  return changingReel(store.database, reel.id, async (tx) => {
    const row = await findProfile(tx, reel.id, id);
    if (row?.answers) await putProfile(tx, reel, row, { ...row, answers: null, source: null, answered_at: null });
    return Boolean(row?.answers);
  });
}

/** Checks answers, and keeps them if they are the viewer's newest. Those from the page always are. */
export async function keepAnswers(store: Store, submission: Submission, source: ProfileRow["source"]): Promise<Kept> {
  const reel = await store.reels.require(submission.reel);
  const checked = checkAnswers(questionsOf(reel).questions, submission.answers);
  const problems = describeProblems(checked);
  if (problems) throw new BioscopeError("usage", "invalid-request", `The answers are not valid. ${problems}`);
  const profile = profileId(submission.viewer);
  const elsewhere = (await profileInEditions(store, reel, profile)).filter(({ reel_id }) => reel_id !== reel.id);
  const status = await changingReel(store.database, reel.id, async (tx) => {
    const before = await findProfile(tx, reel.id, profile);
    const newest = elsewhere[0]?.revision > (before?.revision ?? -1) ? elsewhere[0] : before;
    const revision = source === "web" ? (newest?.revision ?? 0) + 1 : submission.revision;
    if (newest && newest.revision >= revision) return newest.answers === null ? "erased" : "known";
    await putProfile(tx, reel, before, {
      id: profile,
      reel_id: reel.id,
      answers: JSON.stringify(checked.answers),
      revision,
      replied_revision: before?.replied_revision ?? null,
      source,
      answered_at: store.now(),
    });
    return "new";
  });
  // A viewer who answers again in another edition is still one viewer.
  for (const { reel_id } of status === "new" ? elsewhere : []) {
    await eraseAnswers(store, await store.reels.require(reel_id), profile);
  }
  if (status === "new") await store.database.flush();
  return { status, reel, profile, answers: checked.answers };
}
