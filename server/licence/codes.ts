import { z } from "zod";
import { BioscopeError } from "../../engine/errors.ts";
import { randomKey } from "../../engine/reel/cipher.ts";
import { normalizeCode, randomCode } from "../../engine/reel/code.ts";
import { sha256 } from "../../engine/reel/crypto.ts";
import { toHex, utf8 } from "../../engine/util/bytes.ts";
import { checked } from "../checked.ts";
import type { Database, Queries } from "../database/database.ts";
import type { BatchRow, GrantRow } from "../database/tables.ts";
import { onlineTitle, publicOnlineTitles, type Reels } from "../reels.ts";
import { type CodeFacts, factsOf } from "./code-facts.ts";
import { type CodeTerms, lineShape, MAX_BATCH_CODES, reelIdShape, termsShape } from "./terms.ts";

/** Which codes to list. They come in the order of their ids. */
export interface CodeFilter {
  /** Only those that open something in this reel, or in another edition of it. */
  reel?: string;
  /** Only those of this batch. */
  batch?: string;
  /** Only those with this label. */
  label?: string;
  /** Only the one for this order. */
  order?: string;
  /** The last id of the page before. */
  after?: string;
  /** The size of the page: 100 unless given, and at most 1000. */
  limit?: number;
}

/** Few enough that a running server hardly waits for their transaction. */
const ROWS_AT_ONCE = 1000;
/** Codes that are stored in the order of their ids change far fewer pages of the index. */
const SORTED_AT_ONCE = 100_000;
const ID = /^[0-9a-f]{32}$/;

export const filterShape = z.strictObject({
  reel: reelIdShape.optional(),
  batch: lineShape(32).optional(),
  label: lineShape(200).optional(),
  order: lineShape(200).optional(),
  after: z.string().regex(ID, "must be a code's id").optional(),
  limit: z.coerce.number().int().min(1).max(ROWS_AT_ONCE).optional(),
});

/** The hash under which a code is stored. A code has 120 random bits, so it needs no salt and no slow hash. */
export function codeId(code: string): string {
  return toHex(sha256(utf8(`bioscope 1 server code ${code}`)).subarray(0, 16));
}

function idOf(codeOrId: string): string {
  const id = codeOrId.trim().toLowerCase();
  return ID.test(id) ? id : codeId(normalizeCode(codeOrId));
}

async function insertCodes(queries: Queries, batch: BatchRow, ids: readonly string[]): Promise<void> {
  const rows = ids.map((id) => ({ id, batch_id: batch.id, plays_used: 0, seconds_used: 0 }));
  await queries.insertInto("codes").values(rows).execute();
}

/** Stores a batch, unless its order already has one. */
async function insertBatch(tx: Queries, batch: BatchRow, grants: readonly GrantRow[]): Promise<boolean> {
  const added = await tx.insertInto("batches").values(batch)
    .onConflict((conflict) => conflict.column("order_id").doNothing()).returning("id").executeTakeFirst();
  for (let first = 0; added && first < grants.length; first += ROWS_AT_ONCE) {
    await tx.insertInto("grants").values(grants.slice(first, first + ROWS_AT_ONCE)).execute();
  }
  return added !== undefined;
}

/** The codes of `online` titles. A method that takes `codeOrId` accepts a code as it was typed, or its id. */
export class Codes {
  constructor(private readonly database: Database, private readonly reels: Reels, private readonly now: () => number) {}

  /** Makes a batch of codes, and gives them a few at a time as they are stored. They cannot be had again. */
  async *generate(terms: CodeTerms, count: number): AsyncGenerator<string[]> {
    checked(z.object({ count: z.int().min(1).max(MAX_BATCH_CODES) }), { count });
    const { batch, grants } = await this.#plan(terms);
    if (batch.ends_at !== null && batch.ends_at <= this.now()) {
      throw new BioscopeError("usage", "invalid-request", `The end date, ${terms.until}, has passed.`);
    }
    await this.database.queries.transaction().execute((tx) => insertBatch(tx, batch, grants));
    for (let made = 0; made < count; made += SORTED_AT_ONCE) {
      const sorted = Array.from({ length: Math.min(SORTED_AT_ONCE, count - made) }, randomCode)
        .map((code) => ({ code, id: codeId(code) })).sort((a, b) => a.id < b.id ? -1 : 1);
      while (sorted.length > 0) {
        const some = sorted.splice(-ROWS_AT_ONCE);
        await insertCodes(this.database.queries, batch, some.map(({ id }) => id));
        yield some.map(({ code }) => code);
      }
    }
    await this.database.flush();
  }

  /** The same, all at once. */
  async make(terms: CodeTerms, count: number = 1): Promise<string[]> {
    return (await Array.fromAsync(this.generate(terms, count))).flat();
  }

  /**
   * Stores a code for an order that has none, and gives the id of the code that the order then has. `onNew` runs in the
   * transaction that stores it. The code of an order that was reversed before is revoked at once.
   */
  async keepForOrder(
    order: string,
    code: string,
    terms: CodeTerms,
    onNew?: (tx: Queries) => Promise<void>,
  ): Promise<string> {
    const { batch, grants } = await this.#plan(terms);
    const { id } = await this.database.queries.transaction().execute(async (tx) => {
      if (await insertBatch(tx, { ...batch, order_id: order }, grants)) {
        await onNew?.(tx);
        await insertCodes(tx, batch, [codeId(code)]);
      }
      return await tx.selectFrom("codes").innerJoin("batches", "batches.id", "batch_id").select("codes.id")
        .where("order_id", "=", order).executeTakeFirstOrThrow();
    });
    await this.#revokeIfReversed(order);
    return id;
  }

  /** Takes note that an order was refunded or disputed, which revokes its code, also one that is yet to come. */
  async reverseOrder(order: string): Promise<void> {
    await this.database.queries.insertInto("reversals").values({ order_id: order, reversed_at: this.now() })
      .onConflict((conflict) => conflict.doNothing()).execute();
    await this.#revokeIfReversed(order);
  }

  /** One page of codes. */
  async list(filter: CodeFilter = {}): Promise<CodeFacts[]> {
    const { reel, batch, label, order, after, limit = 100 } = checked(filterShape, filter);
    const { queries } = this.database;
    const batches = queries.selectFrom("batches").select("id");
    let query = queries.selectFrom("codes").selectAll().orderBy("id").limit(limit);
    if (after) query = query.where("id", ">", after);
    if (batch) query = query.where("batch_id", "=", batch);
    if (label) query = query.where("batch_id", "in", batches.where("label", "=", label));
    if (order) query = query.where("batch_id", "in", batches.where("order_id", "=", order));
    if (reel) {
      const stored = await this.reels.get(reel);
      const editions = stored ? await this.reels.editionIds(stored) : [reel];
      query = query.where(({ exists, selectFrom }) =>
        exists(
          selectFrom("grants").select("title").whereRef("grants.batch_id", "=", "codes.batch_id")
            .where("reel_id", "in", editions),
        )
      );
    }
    return await factsOf(queries, await query.execute(), this.now());
  }

  /** All about one code. */
  async inspect(codeOrId: string): Promise<CodeFacts> {
    const { queries } = this.database;
    const rows = await queries.selectFrom("codes").selectAll().where("id", "=", idOf(codeOrId)).execute();
    if (rows.length === 0) throw new BioscopeError("input", "code-unknown", "This server has no such code.");
    return (await factsOf(queries, rows, this.now()))[0];
  }

  /** Ends a code for good. A player that is using it gets no further key. */
  async revoke(codeOrId: string): Promise<CodeFacts> {
    await this.database.queries.updateTable("codes").set({ revoked_at: this.now() })
      .where("id", "=", idOf(codeOrId)).where("revoked_at", "is", null).execute();
    await this.database.flush();
    return await this.inspect(codeOrId);
  }

  /** Frees a code from its player and empties its seats, so that the next player to use it gets it. */
  async unbind(codeOrId: string): Promise<CodeFacts> {
    const id = idOf(codeOrId);
    await this.database.queries.transaction().execute(async (tx) => {
      await tx.updateTable("codes").set({ bound_player: null }).where("id", "=", id).execute();
      await tx.updateTable("sessions").set({ state: "replaced" }).where("code_id", "=", id).where("state", "=", "open")
        .execute();
    });
    await this.database.flush();
    return await this.inspect(id);
  }

  /** It follows the commit of a code and that of a reversal, so of two that race, the later sees the other. */
  async #revokeIfReversed(order: string): Promise<void> {
    const { queries } = this.database;
    const batch = queries.selectFrom("batches").innerJoin("reversals", "reversals.order_id", "batches.order_id")
      .select("batches.id").where("batches.order_id", "=", order);
    await queries.updateTable("codes").set({ revoked_at: this.now() }).where("batch_id", "in", batch)
      .where("revoked_at", "is", null).execute();
    await this.database.flush();
  }

  async #plan(given: CodeTerms): Promise<{ batch: BatchRow; grants: GrantRow[] }> {
    const terms = checked(termsShape, given);
    const id = toHex(randomKey()).slice(0, 16);
    const grants = new Map<string, GrantRow>();
    for (const cover of terms.covers) {
      const reel = await this.reels.require(cover.reel);
      if (!cover.titles) publicOnlineTitles(reel);
      for (const title of cover.titles?.map((name) => onlineTitle(reel, name).number) ?? [0]) {
        grants.set(`${reel.id} ${title}`, { batch_id: id, reel_id: reel.id, title });
      }
    }
    const batch = {
      id,
      label: terms.label ?? null,
      order_id: null,
      plays: terms.plays ?? null,
      watch_seconds: terms.minutes === undefined ? null : terms.minutes * 60,
      valid_seconds: terms.validSeconds ?? null,
      ends_at: terms.until === undefined ? null : Date.parse(terms.until),
      binds: terms.bind ? 1 : 0,
      seats: terms.seats ?? 1,
      made_at: this.now(),
    };
    return { batch, grants: [...grants.values()] };
  }
}
