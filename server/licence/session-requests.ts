import { timingSafeEqual } from "node:crypto";
import { fromHex } from "../../engine/util/bytes.ts";
import { proofOf, sealKey, type SessionRequest } from "../../protocol/licence.ts";
import type { Queries } from "../database/database.ts";
import { Groups } from "../database/groups.ts";
import type { SessionRow } from "../database/tables.ts";
import type { Store } from "../store.ts";
import type { Pace } from "./pace.ts";
import { keyOf, type LicensedTitle, timingOf } from "./previews.ts";
import { refusal } from "./refusals.ts";
import { bar, decideClose, decideKey, type Verdict } from "./rules.ts";
import { isFull, leaseEnd } from "./seats.ts";
import { SessionQueries, type SessionState } from "./session-queries.ts";
import type { Licence } from "./standing.ts";

const GROUP = { jobs: 500 };

/** What was committed for a request. With no `granted`, it was refused. */
interface Outcome extends Pick<Verdict, "refusal" | "waitSeconds"> {
  readonly granted?: {
    readonly secret: Uint8Array;
    readonly reelId: string;
    readonly title: LicensedTitle;
    readonly plays: number;
  };
}

/** Answers sessions' requests. Those that wait together share a commit, and no key is given before its count is in. */
export class SessionRequests {
  readonly #queries: SessionQueries;
  readonly #groups: Groups<SessionRequest, Outcome | "busy">;

  constructor(private readonly store: Store, private readonly leaseSeconds: number, private readonly pace: Pace) {
    this.#queries = new SessionQueries(store.database);
    this.#groups = new Groups(GROUP, (requests) => this.#commit(requests, false));
  }

  /** `plays` is what the request added to its code's count. */
  async answer(request: SessionRequest): Promise<{ key?: string; plays: number }> {
    let outcome = await this.#groups.add(request);
    while (outcome === "busy") [outcome] = await this.#commit([request], true);
    if (!outcome.granted) throw refusal(outcome.refusal!, outcome.waitSeconds);
    const { secret, reelId, title, plays } = outcome.granted;
    return {
      key: request.do === "key" ? sealKey(secret, request, keyOf(reelId, title, request.period)) : undefined,
      plays,
    };
  }

  #commit(requests: readonly SessionRequest[], wait: boolean): Promise<(Outcome | "busy")[]> {
    const { database, reels, now } = this.store;
    return database.queries.transaction().execute(async (tx) => {
      const { states, busy } = await this.#queries.lock(tx, requests.map(({ session }) => session), wait);
      const [sessions, codes] = [new Set<SessionRow>(), new Set<Licence>()];
      const outcomes: (Outcome | "busy")[] = [];
      for (const request of requests) {
        const state = states.get(request.session);
        const secret = state && provenSecret(state.session, request);
        if (!state || !secret) {
          outcomes.push(busy.has(request.session) ? "busy" : { refusal: "session-unknown" });
          continue;
        }
        const { session, licence } = state;
        if (request.counter <= session.counter) {
          outcomes.push({ refusal: "replayed" });
          continue;
        }
        const title = (await reels.get(session.reel_id, tx))!.titles[session.title - 1] as LicensedTitle;
        const at = now();
        // Seats are counted in the database, which must know what the group has done so far.
        if (session.lease_ends_at <= at) await this.#queries.save(tx, sessions, codes);
        const verdict = await this.#decide(tx, state, title, request, at);
        const plays = (verdict.code?.plays_used ?? licence.plays_used) - licence.plays_used;
        // A refused request spends its counter too, or it could be replayed once the refusal has passed.
        sessions.add(Object.assign(session, verdict.session, { counter: request.counter }));
        if (verdict.code) codes.add(Object.assign(licence, verdict.code));
        outcomes.push(verdict.refusal ? verdict : { granted: { secret, reelId: session.reel_id, title, plays } });
      }
      await this.#queries.save(tx, sessions, codes);
      return outcomes;
    });
  }

  async #decide(
    tx: Queries,
    { session, licence, previewSeconds }: SessionState,
    title: LicensedTitle,
    request: SessionRequest,
    now: number,
  ): Promise<Verdict> {
    const timing = timingOf(title, previewSeconds);
    if (request.do === "close" && session.state === "open") {
      return decideClose(licence, session, timing, request.ending, now);
    }
    const barred = bar(licence, session.player, now);
    if (barred) return { refusal: barred };
    if (session.state === "replaced") return { refusal: "code-in-use" };
    // After an outage a session goes on where it was, unless its seat has been taken meanwhile.
    if (session.lease_ends_at <= now && await isFull(tx, licence, session.seat, now)) return { refusal: "code-in-use" };
    const verdict = request.do === "key" ? decideKey(licence, session, timing, request.period, this.pace, now) : {};
    return { ...verdict, session: { ...verdict.session, lease_ends_at: leaseEnd(now, this.leaseSeconds) } };
  }
}

/** The secret of a session that is not closed, if a request proves that its sender has it. */
function provenSecret(session: SessionRow, request: SessionRequest): Uint8Array | undefined {
  const secret = fromHex(session.secret);
  const proof = proofOf(secret, request.session, request.counter, request);
  return timingSafeEqual(proof, fromHex(request.proof)) && session.state !== "closed" ? secret : undefined;
}
