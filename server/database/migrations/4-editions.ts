import type { Queries } from "../database.ts";

/** Ties the editions of a reel together. Each reel so far is the first of its own series. */
export async function editions(tx: Queries): Promise<void> {
  const steps = [
    tx.schema.alterTable("reels").addColumn("series", "text", (column) => column.notNull().defaultTo("")),
    tx.schema.alterTable("reels").addColumn("edition", "integer", (column) => column.notNull().defaultTo(1)),
    tx.updateTable("reels").set(({ ref }) => ({ series: ref("id") })),
    tx.schema.createIndex("reels_by_series").on("reels").column("series"),
  ];
  for (const step of steps) await step.execute();
}
