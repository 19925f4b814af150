import type { z } from "zod";
import { periodKey } from "../../engine/reel/key-schedule.ts";
import { toHex } from "../../engine/util/bytes.ts";
import { onlineTitle, publicOnlineTitles, type StoredTitle } from "../reels.ts";
import type { Store } from "../store.ts";
import type { previewAnswer, previewShape } from "./messages.ts";
import { isFree, isPeriodOf, type Timing, wholePeriods } from "./periods.ts";
import { refusal } from "./refusals.ts";

/** An `online` title, with its key. */
export type LicensedTitle = StoredTitle & { readonly key: Uint8Array };

/** The title that a player asks about. */
export async function licensedTitle({ reels }: Store, reel: string, number: number): Promise<LicensedTitle> {
  const title = (await reels.get(reel))?.titles[number - 1];
  if (title?.access !== "online") throw refusal("reel-unknown");
  return title as LicensedTitle;
}

const MOST_KEPT_KEYS = 10_000;
const keptKeys = /* @__PURE__ */ new Map<string, Uint8Array>();

/** A period's key. Viewers ask for the same ones, so they are kept. */
export function keyOf(reelId: string, { key, number }: LicensedTitle, period: number): Uint8Array {
  const name = `${reelId} ${number} ${period}`;
  if (keptKeys.size >= MOST_KEPT_KEYS) keptKeys.clear();
  if (!keptKeys.has(name)) keptKeys.set(name, periodKey(key, { reelId, title: number }, period));
  return keptKeys.get(name)!;
}

/** A title's times, given the server's preview of it. */
export function timingOf(
  { durationSeconds, periodSeconds, previewSeconds }: StoredTitle,
  longer: number | null,
): Timing {
  return { durationSeconds, periodSeconds, freeSeconds: longer ?? previewSeconds };
}

/** A title's times as they stand now. */
export async function currentTiming({ database }: Store, reel: string, title: StoredTitle): Promise<Timing> {
  const { preview_seconds } = await database.queries.selectFrom("titles").select("preview_seconds")
    .where("reel_id", "=", reel).where("number", "=", title.number).executeTakeFirstOrThrow();
  return timingOf(title, preview_seconds);
}

/** Tells how long a title's preview is, and gives anyone the key of a period that lies within it. */
export async function answerPreview(
  store: Store,
  { reel, title: number, period }: z.infer<typeof previewShape>,
): Promise<z.infer<typeof previewAnswer>> {
  const title = await licensedTitle(store, reel, number);
  const timing = await currentTiming(store, reel, title);
  const isGiven = isPeriodOf(timing, period) && isFree(timing, period);
  const key = isGiven ? toHex(keyOf(reel, title, period)) : undefined;
  return { previewSeconds: timing.freeSeconds, key };
}

/** A title's free preview, as players now get it. */
export interface Preview {
  /** The title's number. */
  title: number;
  /** Its preview. */
  previewSeconds: number;
  /** Its whole length. */
  durationSeconds: number;
}

/**
 * Lengthens the previews of some titles, or of all that are `online` and not hidden, to the end of a period. A time
 * within the reel's own preview goes back to that.
 */
export async function setPreview(
  { reels, database }: Store,
  reelId: string,
  seconds: number,
  names?: readonly (number | string)[],
): Promise<Preview[]> {
  const reel = await reels.require(reelId);
  const titles = names?.map((name) => onlineTitle(reel, name)) ?? publicOnlineTitles(reel);
  const previews = await database.queries.transaction().execute(async (tx) => {
    const previews: Preview[] = [];
    for (const title of titles) {
      const { number, previewSeconds, durationSeconds } = title;
      const longer = seconds > previewSeconds ? wholePeriods(title, seconds) : null;
      await tx.updateTable("titles").set({ preview_seconds: longer })
        .where("reel_id", "=", reelId).where("number", "=", number).execute();
      previews.push({ title: number, previewSeconds: longer ?? previewSeconds, durationSeconds });
    }
    return previews;
  });
  await database.flush();
  return previews;
}

/** A registered reel, without its keys. */
export interface ReelSummary {
  id: string;
  series: string;
  edition: number;
  name: string;
  publisher: string;
  titles: (Preview & Pick<StoredTitle, "id" | "name" | "access" | "hidden">)[];
}

/** Every registered reel, with its previews as they stand. */
export async function describeReels({ reels, database }: Store): Promise<ReelSummary[]> {
  const rows = await database.queries.selectFrom("titles").select(["reel_id", "number", "preview_seconds"])
    .where("preview_seconds", "is not", null).execute();
  const longer = new Map(rows.map((row) => [`${row.reel_id} ${row.number}`, row.preview_seconds]));
  return (await reels.list()).map((reel) => ({
    id: reel.id,
    series: reel.seriesId,
    edition: reel.edition,
    name: reel.name,
    publisher: reel.publisher,
    titles: reel.titles.map(({ number, id, name, access, hidden, durationSeconds, previewSeconds }) => ({
      title: number,
      id,
      name,
      access,
      hidden,
      durationSeconds,
      previewSeconds: longer.get(`${reel.id} ${number}`) ?? previewSeconds,
    })),
  }));
}
