import type { ColumnDefinitionBuilder } from "kysely";
import { hasCompleted, hasStarted, type Progress, withCompletion } from "../../audience/counting.ts";
import { changeTotals, WHOLE_REEL } from "../../audience/totals.ts";
import type { Queries } from "../database.ts";

const PAGE_ROWS = 2000;
const required = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull();
const key = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull().primaryKey();

/** Counts a reel's runs, and its completed plays anew: by how much was seen, where it was by reaching the end. */
async function recount(tx: Queries, reelId: string): Promise<void> {
  const rows = await tx.selectFrom("titles").select("facts").where("reel_id", "=", reelId).orderBy("number").execute();
  const titles = rows.map(({ facts }) => JSON.parse(facts));
  const changes = new Map([[WHOLE_REEL, 0]]);
  let runs = 0;
  for (let after: number | undefined = -1; after !== undefined;) {
    const viewings: { number: number; progress: string }[] = await tx.selectFrom("viewings").select([
      "number",
      "progress",
    ])
      .where("reel_id", "=", reelId).where("number", ">", after).orderBy("number").limit(PAGE_ROWS).execute();
    for (const { number, progress: stored } of viewings) {
      const progress: Progress = JSON.parse(stored);
      if (Object.values(progress).some(hasStarted)) runs++;
      for (const [title, before] of Object.entries(progress)) {
        const now = progress[Number(title)] = withCompletion(before, titles[Number(title) - 1]);
        const change = hasStarted(now) ? Number(hasCompleted(now)) - Number(hasCompleted(before)) : 0;
        for (const place of [Number(title), WHOLE_REEL]) changes.set(place, (changes.get(place) ?? 0) + change);
      }
      if (JSON.stringify(progress) === stored) continue;
      await tx.updateTable("viewings").set({ progress: JSON.stringify(progress) }).where("number", "=", number)
        .execute();
    }
    after = viewings[PAGE_ROWS - 1]?.number;
  }
  await changeTotals(tx, reelId, changes.keys(), (totals) => {
    totals(WHOLE_REEL).add("runs", "all", runs);
    for (const [title, change] of changes) totals(title).add("stages", "completed", change);
  });
}

/** Refunded orders, limits on rewards, a row for the health check to write, and figures of runs and completion. */
export async function salesAndFigures(tx: Queries): Promise<void> {
  const steps = [
    tx.schema.createTable("reversals").addColumn("order_id", "text", key).addColumn("reversed_at", "bigint", required),
    tx.schema.createTable("rewards")
      .addColumn("reel_id", "text", (column) => key(column).references("reels.id"))
      .addColumn("given", "integer", required)
      .addColumn("terms", "text", required),
    tx.schema.createTable("heartbeat").addColumn("beats", "bigint", key),
    tx.insertInto("heartbeat").values({ beats: 0 }),
    tx.insertInto("rewards").columns(["reel_id", "given", "terms"]).expression(
      tx.selectFrom("grants").innerJoin("batches", "batches.id", "batch_id").where(
        "order_id",
        "like",
        "questionnaire-%",
      )
        .groupBy("reel_id").select((
          { fn, cast, val },
        ) => ["reel_id", fn.countAll().as("given"), cast(val("{}"), "text").as("terms")]),
    ),
  ];
  for (const step of steps) await step.execute();
  for (const { reel_id } of await tx.selectFrom("totals").select("reel_id").distinct().execute()) {
    await recount(tx, reel_id);
  }
}
