import { setTimeout as delay } from "node:timers/promises";
import type { z } from "zod";
import { normalizeCode } from "../../engine/reel/code.ts";
import { sealTo } from "../../engine/reel/key-pairs.ts";
import { fromHex, toHex } from "../../engine/util/bytes.ts";
import { SECRET_BYTES, SECRET_PURPOSE, sessionId } from "../../protocol/licence.ts";
import { RateLimiter } from "../http/limiter.ts";
import { HttpError } from "../http/refusal.ts";
import type { Store } from "../store.ts";
import { codeId } from "./codes.ts";
import { grantedTitles } from "./grants.ts";
import type { checkShape, openAnswer, openShape } from "./messages.ts";
import { currentTiming, licensedTitle } from "./previews.ts";
import { refusal } from "./refusals.ts";
import { bar, exhaustion, resumable, RESUME_SECONDS } from "./rules.ts";
import { isFull, leaseEnd } from "./seats.ts";
import { LIMITS } from "./session-queries.ts";
import type { Licence } from "./standing.ts";

/** For each seat of a code. It bounds the rows that one code can make. */
const OPENINGS = { burst: 60, perSecond: 0.2 };
const SLICES = 256;

function sealedSecret(publicKey: string, secret: Uint8Array): string {
  try {
    return toHex(sealTo(fromHex(publicKey), secret, SECRET_PURPOSE));
  } catch {
    throw new HttpError(400, "invalid-request", "publicKey: must be an X25519 public key.");
  }
}

/**
 * Players' sessions. Every change to a code or its sessions is made while its row is locked, which is all that keeps
 * replicas in step.
 */
export class Sessions {
  readonly #openings: RateLimiter;

  constructor(private readonly store: Store, private readonly leaseSeconds: number) {
    this.#openings = new RateLimiter(OPENINGS.burst, OPENINGS.perSecond, store.now);
  }

  /** The titles of a reel that a code opens. It changes nothing. */
  async check(request: z.infer<typeof checkShape>): Promise<{ licence: Licence; titles: number[] }> {
    const { reels, database: { queries }, now } = this.store;
    const reel = await reels.get(request.reel);
    if (!reel) throw refusal("reel-unknown");
    const licence = await queries.selectFrom("codes").innerJoin("batches", "batches.id", "batch_id")
      .selectAll("codes").select(LIMITS).where("codes.id", "=", codeId(normalizeCode(request.code))).executeTakeFirst();
    if (!licence) throw refusal("code-unknown");
    const titles = await grantedTitles(this.store, reel, licence.batch_id);
    const barred = titles.length === 0 ? "code-not-for-title" : bar(licence, request.player, now());
    if (barred) throw refusal(barred);
    return { licence, titles };
  }

  /** Gives a player a seat and a session's secret. It counts no play. */
  async open(request: z.infer<typeof openShape>): Promise<z.infer<typeof openAnswer>> {
    const { store, leaseSeconds } = this;
    const { reel, title, player, seat, publicKey } = request;
    const { licence: limits, titles } = await this.check(request);
    if (!titles.includes(title)) throw refusal("code-not-for-title");
    const timing = await currentTiming(store, reel, await licensedTitle(store, reel, title));
    const secret = crypto.getRandomValues(new Uint8Array(SECRET_BYTES));
    const answer = { secret: sealedSecret(publicKey, secret), leaseSeconds };
    const id = sessionId(fromHex(publicKey));

    await store.database.queries.transaction().execute(async (tx) => {
      const code = await store.database.locking(tx.selectFrom("codes").selectAll().where("id", "=", limits.id))
        .executeTakeFirst();
      const [licence, now] = [{ ...limits, ...code }, store.now()];
      if (await tx.selectFrom("sessions").select("id").where("id", "=", id).executeTakeFirst()) {
        throw refusal("replayed");
      }
      const earlier = tx.selectFrom("sessions").where("code_id", "=", licence.id).where("reel_id", "=", reel)
        .where("title", "=", title);
      const own = await earlier.selectAll().where("state", "=", "open").where("player", "=", player).execute();
      const resumed = resumable(own, seat, timing, now);
      const barred = bar(licence, player, now) ?? (resumed ? undefined : exhaustion(licence));
      if (barred) throw refusal(barred);
      if (await isFull(tx, licence, seat, now)) throw refusal("code-in-use");
      const wait = this.#openings.take(licence.id, 1 / licence.seats);
      if (wait > 0) throw refusal("too-many-sessions", wait);

      await tx.updateTable("sessions").set({ state: "replaced", lease_ends_at: now })
        .where("code_id", "=", licence.id).where("reel_id", "=", reel).where("title", "=", title)
        .where("state", "=", "open").where((is) => is.or([is("seat", "=", seat), is("id", "=", resumed?.id ?? "")]))
        .execute();
      // Opening anew must not refill the allowance of keys.
      const { rested } = await earlier.select(({ fn }) => fn.max<number | null>("rested_at").as("rested"))
        .where("lease_ends_at", "<=", now).executeTakeFirstOrThrow();
      await tx.insertInto("sessions").values({
        id,
        code_id: licence.id,
        reel_id: reel,
        title,
        player,
        seat,
        secret: toHex(secret),
        counter: 0,
        state: "open",
        lease_ends_at: leaseEnd(now, leaseSeconds),
        play_began_at: resumed?.play_began_at ?? null,
        periods: resumed?.periods ?? "[]",
        rested_at: rested ?? 0,
      }).execute();
      await tx.updateTable("codes")
        .set({ first_used_at: licence.first_used_at ?? now, bound_player: licence.binds ? player : null })
        .where("id", "=", licence.id).execute();
    });
    return answer;
  }

  /** Forgets sessions that have been silent for longer than a play can be taken up again. */
  async sweep(): Promise<void> {
    const { database: { queries }, now } = this.store;
    const stale = queries.deleteFrom("sessions").where("lease_ends_at", "<", now() - 2 * RESUME_SECONDS * 1000);
    // SQLite answers nobody while it deletes, and an index on leases would slow every key. So this goes by slices of ids.
    const bound = (slice: number): string => slice < SLICES ? slice.toString(16).padStart(2, "0") : "g";
    for (let slice = 0; slice < SLICES; slice++) {
      await stale.where("id", ">=", bound(slice)).where("id", "<", bound(slice + 1)).execute();
      await delay(0);
    }
  }
}
