import { z } from "zod";
import { deriveKey } from "../../engine/reel/cipher.ts";
import { CODE_SYMBOLS, codeFromBytes, replyCode } from "../../engine/reel/code.ts";
import { stableIdOf, titleByStableId } from "../../engine/reel/edition.ts";
import { decide, type Outcome } from "../../protocol/audience/rules.ts";
import { rulesOf } from "../../protocol/sections/rules.ts";
import { checked } from "../checked.ts";
import type { Queries } from "../database/database.ts";
import { codeId } from "../licence/codes.ts";
import { type Cover, MAX_BATCH_CODES, termsShape } from "../licence/terms.ts";
import type { StoredReel } from "../reels.ts";
import type { Store } from "../store.ts";
import { type Kept, questionsOf } from "./profiles.ts";

/** An outcome, with a code for each of its hidden titles that is locked by key. */
export interface Reward extends Outcome {
  readonly codes: readonly { readonly title: number; readonly code: string }[];
}

/** The limits of each code that a questionnaire gives, and `most`: how many it gives in all. */
export const rewardTermsShape = termsShape.omit({ covers: true, label: true })
  .extend({ most: z.int().min(0).max(MAX_BATCH_CODES).optional() });
export type RewardTerms = z.infer<typeof rewardTermsShape>;

const NONE_LEFT = "All the codes that these answers could earn have been given out.";

class NoneLeft extends Error {}

/** The edition under whose id a reel's terms and count are kept: the one that was registered first. */
async function keeperOf({ reels }: Store, reel: StoredReel): Promise<StoredReel> {
  return (await reels.editions(reel))[0];
}

/** The code of a viewer for an `online` title. It comes from the first edition with that title, so it never changes. */
async function onlineReward(
  { reels }: Store,
  reel: StoredReel,
  number: number,
  profile: string,
): Promise<{ code: string; cover: Cover }> {
  const stableId = stableIdOf(reel.titles[number - 1]);
  const { id, titles } = (await reels.editions(reel)).find(({ titles }) =>
    titleByStableId(titles, stableId)?.access === "online"
  )!;
  const { key, number: title } = titleByStableId(titles, stableId)!;
  const code = codeFromBytes(deriveKey(key!, id, `title ${title} code for profile ${profile}`, CODE_SYMBOLS));
  return { code, cover: { reel: id, titles: [title] } };
}

/** A reel's terms for rewards, and how many codes all its editions have given. */
export async function rewardTermsOf(store: Store, reel: StoredReel): Promise<RewardTerms & { given: number }> {
  const { id } = await keeperOf(store, reel);
  const row = await store.database.queries.selectFrom("rewards").selectAll().where("reel_id", "=", id)
    .executeTakeFirst();
  return { ...JSON.parse(row?.terms ?? "{}"), given: row?.given ?? 0 };
}

/** Replaces those terms. Codes that have been given keep theirs. */
export async function setRewardTerms(store: Store, reel: StoredReel, given: RewardTerms): Promise<void> {
  questionsOf(reel);
  const terms = JSON.stringify(checked(rewardTermsShape, given));
  const { id } = await keeperOf(store, reel);
  await store.database.queries.insertInto("rewards").values({ reel_id: id, given: 0, terms })
    .onConflict((conflict) => conflict.column("reel_id").doUpdateSet({ terms })).execute();
  await store.database.flush();
}

async function countReward(tx: Queries, reel: StoredReel, most = Infinity): Promise<void> {
  const { given } = await tx.insertInto("rewards").values({ reel_id: reel.id, given: 1, terms: "{}" })
    .onConflict((conflict) =>
      conflict.column("reel_id").doUpdateSet(({ eb }) => ({ given: eb("rewards.given", "+", 1) }))
    )
    .returning("given").executeTakeFirstOrThrow();
  if (given > most) throw new NoneLeft();
}

/**
 * What the rules give for some answers. The same viewer always gets the same codes. `admit` is called before a viewer's
 * first new code is stored, and may throw to put it off.
 */
export async function rewardFor(
  store: Store,
  { reel, profile, answers }: Omit<Kept, "status">,
  admit?: () => void,
): Promise<Reward> {
  const outcome = decide(rulesOf(reel), reel.titles, answers);
  const codes = [];
  let { messages } = outcome;
  for (const title of outcome.unlock) {
    const { access, key } = reel.titles[title - 1];
    if (access === "code") codes.push({ title, code: replyCode(key!, { reelId: reel.id, title }) });
    if (access !== "online") continue;
    const { code, cover } = await onlineReward(store, reel, title, profile);
    const keeper = await keeperOf(store, reel);
    const { most, given: _, ...limits } = await rewardTermsOf(store, reel);
    const terms = { ...limits, covers: [cover], label: "questionnaire" };
    try {
      await store.codes.keepForOrder(`questionnaire-${codeId(code)}`, code, terms, async (tx) => {
        await countReward(tx, keeper, most);
        admit?.();
        admit = undefined;
      });
      codes.push({ title, code });
    } catch (error) {
      if (!(error instanceof NoneLeft)) throw error;
      messages = [...outcome.messages, NONE_LEFT];
    }
  }
  return { ...outcome, messages, codes };
}
