import { stableIdOf } from "../../engine/reel/edition.ts";
import type { StoredReel } from "../reels.ts";
import type { Store } from "../store.ts";

/** In a grant, in place of a title's number: every title that is not hidden. */
const WHOLE_REEL = 0;

/** The numbers of a reel's `online` titles that a batch opens, whichever edition its codes were made for. */
export async function grantedTitles({ database, reels }: Store, reel: StoredReel, batchId: string): Promise<number[]> {
  const grants = await database.queries.selectFrom("grants").innerJoin("reels", "reels.id", "reel_id")
    .select(["reel_id", "title"]).where("batch_id", "=", batchId)
    .where("series", "=", reel.seriesId).where("publisher", "=", reel.publisher).execute();
  const granted = new Set<number>();
  for (const { reel_id, title } of grants) {
    const { titles } = await reels.require(reel_id);
    // A title that was sold stays open if it is hidden later.
    const opened = title === WHOLE_REEL
      ? [...titles, ...reel.titles].filter(({ hidden }) => !hidden)
      : [titles[title - 1]];
    for (const one of opened) granted.add(stableIdOf(one));
  }
  return reel.titles.filter((title) => title.access === "online" && granted.has(stableIdOf(title)))
    .map(({ number }) => number);
}
