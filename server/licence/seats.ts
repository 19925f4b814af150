import type { Queries } from "../database/database.ts";
import type { Licence } from "./standing.ts";

/** Whether others hold all of a code's seats. */
export async function isFull(tx: Queries, { id, seats }: Licence, seat: string, now: number): Promise<boolean> {
  const { taken } = await tx.selectFrom("sessions").select(({ fn }) => fn.count<number>("seat").distinct().as("taken"))
    .where("code_id", "=", id).where("state", "=", "open").where("lease_ends_at", ">", now).where("seat", "!=", seat)
    .executeTakeFirstOrThrow();
  return taken >= seats;
}

/** Until when a player that is heard from now keeps its seat. */
export function leaseEnd(now: number, leaseSeconds: number): number {
  return now + Math.round(leaseSeconds * 1000);
}
