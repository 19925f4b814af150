// Which codes a packing makes, and which of an old edition it keeps.
import { BioscopeError } from "../engine/errors.ts";
import { randomKey } from "../engine/reel/cipher.ts";
import { randomCode } from "../engine/reel/code.ts";
import { MAX_BATCHES, MAX_CODES } from "../engine/reel/limits.ts";
import { toHex } from "../engine/util/bytes.ts";
import type { SettledTitle } from "./check-plan.ts";
import type { Batch } from "./code-table.ts";
import type { Update } from "./editions/update.ts";
import type { CodesPlan, ReelPlan } from "./plan.ts";

/** Codes that were just made. `titles` are numbers. */
export interface NewCodes {
  codes: string[];
  titles: number[];
  file?: string;
}

/** The plan's titles and batches, with their defaults filled in. */
interface Settled {
  titles: readonly SettledTitle[];
  codes: readonly (CodesPlan & { titles: number[] })[];
}

function checkLimits(batches: readonly Batch[]): void {
  const sold = batches.filter(({ kind }) => kind !== "reply");
  if (sold.length <= MAX_BATCHES && sold.reduce((sum, { count }) => sum + count, 0) <= MAX_CODES) return;
  const message = `A reel holds at most ${MAX_CODES} codes in ${MAX_BATCHES} batches, with those of earlier editions.`;
  throw new BioscopeError("usage", "invalid-plan", message);
}

/**
 * The batches of a reel, and the codes that are new among them. A batch of the plan whose file already holds codes of
 * the old edition continues that batch, so that the same project can be packed again and again.
 */
export function planBatches(
  plan: ReelPlan,
  { titles, codes: asked }: Settled,
  update: Update | undefined,
  notice: (text: string) => void,
): { batches: Batch[]; made: NewCodes[] } {
  const stableIds = update?.stableIds ?? titles.map((_, index) => index + 1);
  const usual = stableIds.filter((_, index) => titles[index].access === "code" && !titles[index].hidden);
  const batches = (update?.batches ?? []).map((batch) => ({ ...batch }));
  const unclaimed = new Set(batches.filter(({ kind }) => kind !== "reply"));
  const needsNone = plan.codes === undefined && unclaimed.size > 0;

  const growing = (needsNone ? [] : asked).map(({ count, titles: numbers, file }, index) => {
    const kind = plan.codes?.[index].titles ? "some" : "all";
    const ids = numbers.map((number) => stableIds[number - 1]);
    const inFile = update?.codeFiles.find(({ path }) => path === file)?.counts;
    // Never by widening codes for some titles to all: a file's name is too little to go by for that.
    const fitting = [...unclaimed].filter((old) =>
      inFile?.has(toHex(old.key)) &&
      (kind === "all" ? old.kind === "all" : old.titles.every((id) => ids.includes(id) || !stableIds.includes(id)))
    );
    let batch = fitting.find((old) => old.kind === kind && ids.every((id) => old.titles.includes(id))) ?? fitting[0];
    if (!batch) batches.push(batch = { key: randomKey(), kind, count: 0, codes: [], titles: [] });
    unclaimed.delete(batch);
    const more = Math.max(0, count - batch.count);
    if (more === 0) {
      notice(
        `Made no codes for ${file}: its batch has ${batch.count}. For more, raise the count or name another file.`,
      );
    }
    Object.assign(batch, { kind, count: batch.count + more, titles: [...new Set([...batch.titles, ...ids])] });
    return { batch, more, titles: numbers, file };
  });
  for (const batch of batches) if (batch.kind === "all") batch.titles = [...new Set([...batch.titles, ...usual])];
  checkLimits(batches);
  const made = growing.filter(({ more }) => more > 0).map(({ batch, more, titles, file }) => (
    { titles, ...file !== undefined && { file }, codes: batch.codes = Array.from({ length: more }, randomCode) }
  ));
  return { batches, made };
}
