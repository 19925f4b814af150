import type { ReelTitle } from "../../../engine/reel/reader.ts";
import { realWork } from "../../../engine/sync/real-clock.ts";
import { clockTime } from "../../../engine/util/clock-time.ts";
import { Turns } from "../../../engine/util/turns.ts";
import { BioscopeError } from "../../../engine/errors.ts";
import type { Ending } from "../../../protocol/licence.ts";
import { isUnreachable } from "../../../protocol/server-call.ts";
import { type LicenceClient, Refused, type Session } from "./client.ts";
import type { Seat } from "./seat.ts";

/** What a viewing needs of its player. */
export interface Viewer {
  /** The codes to try, the likeliest first. */
  codes(): readonly string[];
  seat(): Promise<Seat>;
  /** Whether this title is the one that is open. No other keeps its lease. */
  isShowing(): boolean;
  /** One of those codes has opened a session. */
  admitted(): void;
}

/** A viewer who has no code should not be kept from the unlock screen, nor one who quits from leaving. */
const BRIEF = { timeoutSeconds: 3 };
/** With the usual lease and period, key requests alone come often enough. */
const RENEW_AFTER_SHARE = 2 / 3;
const LOOKS_IN_A_LEASE = 12;
const LONGEST_PACE_SECONDS = 10;
/** Refusals that say only that a code is for something else. */
const STRANGERS = new Set(["code-unknown", "too-many-guesses", "code-not-for-title"]);
/** Refusals after which another of the viewer's codes may take over. */
const SPENT = new Set(["code-expired", "code-revoked", "code-used-up", "code-out-of-time"]);

const isRefused = (error: unknown, code: string): error is Refused => error instanceof Refused && error.code === code;

/** One play of one title: its session, which is opened for the first paid key, and the keys that it has had. */
export class Viewing {
  /** Its preview, as long as the server has made it. */
  #freeSeconds: number | undefined;
  #reachedSeconds = 0;
  #session: Session | undefined;
  #heardAtMs = 0;
  #renewals: ReturnType<typeof setInterval> | undefined;
  readonly #turns = new Turns();
  readonly #keys = new Map<number, Uint8Array>();
  readonly #closed = new AbortController();
  /** Aborted a little later: a session that is just being opened has to be known, to be closed. */
  readonly #left = new AbortController();
  readonly #call = { signal: this.#closed.signal };

  constructor(private readonly client: LicenceClient, readonly title: ReelTitle, private readonly viewer: Viewer) {}

  /** A period's key, or undefined where the preview ends and there is no code. */
  async key(period: number): Promise<Uint8Array | undefined> {
    return this.#keys.get(period) ?? await this.#turns.run(async () => {
      const key = this.#keys.get(period) ?? await this.#freeKey(period) ?? await this.#paidKey(period);
      if (key) this.#keys.set(period, key);
      return key;
    });
  }

  /** Notes where the picture is. */
  reach(seconds: number): void {
    this.#reachedSeconds = Math.max(this.#reachedSeconds, seconds);
  }

  /** Fetches the key for a position that is coming up, if the period before it has one. It never starts a play. */
  prefetch(seconds: number): void {
    const period = Math.floor(seconds / this.title.periodSeconds);
    const isNext = this.#keys.has(period - 1) && seconds < this.title.durationSeconds;
    if (isNext && this.#session && this.#turns.isIdle) this.key(period).catch(() => {});
  }

  /** Goes on with this code, in place of any other. */
  use(code: string): Promise<void> {
    return this.#turns.run(() => this.#open([code]));
  }

  /** Frees the seat. A play that is `interrupted` can be taken up by the next player to start here. */
  async close(interrupted: boolean): Promise<void> {
    this.#closed.abort();
    const timer = setTimeout(() => this.#left.abort(), BRIEF.timeoutSeconds * 1000);
    await this.#turns.settled;
    clearTimeout(timer);
    await this.closeAtOnce(interrupted);
  }

  /** The same without waiting for a request that is under way. It sends its own before it returns. */
  async closeAtOnce(interrupted: boolean): Promise<void> {
    this.#closed.abort();
    const watched = this.#reachedSeconds > (this.#freeSeconds ?? this.title.previewSeconds);
    await this.#end(interrupted ? "interrupted" : watched ? "finished" : "unwatched");
  }

  /** A session's requests are numbered, and must arrive in order. */
  async #freeKey(period: number): Promise<Uint8Array | undefined> {
    const { number, name, periodSeconds, previewSeconds, durationSeconds } = this.title;
    const hasCode = this.viewer.codes().length > 0;
    const known = this.#freeSeconds;
    const isPaid = known !== undefined && known < Math.min(durationSeconds, (period + 0.999) * periodSeconds);
    if (hasCode && isPaid) return undefined;
    const isLonger = (): boolean => (this.#freeSeconds ?? 0) > previewSeconds;
    try {
      const { seconds, key } = await this.client.preview(number, period, { ...this.#call, ...!hasCode && BRIEF });
      this.#freeSeconds = seconds;
      if (key) return key;
    } catch (error) {
      if (hasCode || (isLonger() && isUnreachable(error))) throw error;
    }
    if (hasCode || !isLonger()) return undefined;
    const message = `The preview of "${name}" ends at ${clockTime(this.#freeSeconds!)}. The rest needs a code.`;
    throw new BioscopeError("locked", "title-locked", message);
  }

  async #paidKey(period: number): Promise<Uint8Array | undefined> {
    const codes = this.viewer.codes();
    if (codes.length === 0) return undefined;
    if (!this.#session) {
      await this.#open(codes);
      this.viewer.admitted();
    }
    try {
      return await this.#pacedKey(period);
    } catch (error) {
      const { code } = this.#session!;
      // The server forgets a session after days of silence, or when it is restored from a backup.
      if (isRefused(error, "session-unknown")) await this.#open([code]);
      else if (error instanceof Refused && SPENT.has(error.code)) {
        await this.#open(codes.filter((other) => other !== code), error);
      } else throw error;
      return await this.#pacedKey(period);
    }
  }

  async #pacedKey(period: number): Promise<Uint8Array | undefined> {
    while (true) {
      try {
        const key = await this.#session!.ask({ do: "key", period }, this.#call);
        this.#heardAtMs = Date.now();
        return key;
      } catch (error) {
        if (!isRefused(error, "paced")) throw error;
        await realWork(this.#closed.signal).sleep(Math.min(error.retryAfterSeconds ?? 1, LONGEST_PACE_SECONDS) + 0.001);
      }
    }
  }

  /** Opens a session with the first code that the server takes, or throws the refusal that says most. */
  async #open(codes: readonly string[], refusal?: Refused): Promise<void> {
    for (const code of codes) {
      let session: Session;
      try {
        const seat = await this.viewer.seat();
        this.#closed.signal.throwIfAborted();
        session = await this.client.open(code, seat, this.title.number, { signal: this.#left.signal });
      } catch (error) {
        if (!(error instanceof Refused)) throw error;
        if (!refusal || (STRANGERS.has(refusal.code) && !STRANGERS.has(error.code))) refusal = error;
        continue;
      }
      if (this.#session?.code !== code) await this.#end("finished");
      return this.#keep(session);
    }
    throw refusal;
  }

  /** Leases run in real time, whatever clock the playback has. */
  #keep(session: Session): void {
    this.#session = session;
    this.#heardAtMs = Date.now();
    const leaseMs = session.leaseSeconds * 1000;
    clearInterval(this.#renewals);
    this.#renewals = setInterval(() => {
      const isDue = Math.abs(Date.now() - this.#heardAtMs) >= leaseMs * RENEW_AFTER_SHARE;
      if (isDue && this.#turns.isIdle && this.viewer.isShowing()) this.#turns.run(() => this.#renew(session));
    }, leaseMs / LOOKS_IN_A_LEASE);
  }

  /** A refusal stops nothing: the keys at hand play on, and the next request for one tells the viewer why. */
  async #renew(session: Session): Promise<void> {
    const error = await session.ask({ do: "renew" }, this.#call).catch((error) => error);
    if (!isUnreachable(error)) this.#heardAtMs = Date.now();
  }

  /** If the server does not hear of it, the lease ends by itself. */
  async #end(ending: Ending): Promise<void> {
    const session = this.#session;
    this.#session = undefined;
    clearInterval(this.#renewals);
    await session?.ask({ do: "close", ending }, BRIEF).catch(() => {});
  }
}
