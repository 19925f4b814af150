// One history for all editions of a reel. Each edition keeps its own totals, counted by its own titles' lengths, so that
// erasing can take away exactly what was added. They are summed when they are read.
import { stableIdOf } from "../../engine/reel/edition.ts";
import type { StoredReel, StoredTitle } from "../reels.ts";
import type { Store } from "../store.ts";
import { binsOf } from "./counting.ts";
import { Counts } from "./counts.ts";
import { readTotals, type Totals } from "./totals.ts";

const CURVES = ["viewers", "replays"];

/** Adds a title's totals from another edition, where its curves may have another scale. */
function addTitle(sum: Counts, title: StoredTitle, counts: Counts, counted: StoredTitle): void {
  sum.addAll(counts, CURVES);
  const [own, other] = [binsOf(title), binsOf(counted)];
  for (let bin = 0; bin < own.count; bin++) {
    const otherBin = Math.floor((bin + 0.5) * own.seconds / other.seconds);
    for (const curve of CURVES) sum.add(curve, bin, counts.get(curve, otherBin));
  }
}

/** Totals over all editions, for some of this one's titles by their numbers, and for `WHOLE_REEL` or `ANSWERS`. */
export async function readHistory(store: Store, reel: StoredReel, numbers: readonly number[]): Promise<Totals> {
  const sums = new Map(numbers.map((number) => [number, new Counts()]));
  for (const edition of await store.reels.editions(reel)) {
    const byStableId = new Map(edition.titles.map((title) => [stableIdOf(title), title]));
    const there = (number: number): StoredTitle | undefined => byStableId.get(stableIdOf(reel.titles[number - 1]));
    const wanted = numbers.flatMap((number) => number < 1 ? number : there(number)?.number ?? []);
    const totals = await readTotals(store.database.queries, edition.id, wanted);
    for (const [number, sum] of sums) {
      const counted = number < 1 ? undefined : there(number);
      if (number < 1) sum.addAll(totals(number));
      else if (counted) addTitle(sum, reel.titles[number - 1], totals(counted.number), counted);
    }
  }
  return (number) => sums.get(number)!;
}
