import type { ReelTitle } from "../../../engine/reel/reader.ts";
import { realWork } from "../../../engine/sync/real-clock.ts";
import { abortable } from "../../../engine/util/abortable.ts";
import type { BioscopeError } from "../../../engine/errors.ts";
import type { KeyProvider } from "../../../engine/decrypt/keys.ts";
import { normalizeCode } from "../../../engine/reel/code.ts";
import type { Reel } from "../../../engine/reel/reel.ts";
import { isUnreachable } from "../../../protocol/server-call.ts";
import type { PlayerApi } from "../api.ts";
import type { PlayerEvent } from "../events.ts";
import type { PlaylistEntry } from "../playlist.ts";
import { INTERRUPTED, type Outage, type Plugin } from "../plugin.ts";
import type { Host } from "../ports/host.ts";
import { LicenceClient } from "./client.ts";
import type { Seat } from "./seat.ts";
import { Viewing } from "./viewing.ts";

const GIVE_UP_SECONDS = 30;
const RETRY_SECONDS = 1;
/** A key is fetched this share of a period before it is needed, but no earlier than the longest lead. */
const LEAD_SHARE = 1 / 3;
const LONGEST_LEAD_SECONDS = 10;
const PREFETCH_RETRY_MS = 1000;

/** What licensing needs of a player. */
export type LicenceTarget = Pick<
  PlayerApi,
  | "options"
  | "playlist"
  | "entry"
  | "state"
  | "error"
  | "clock"
  | "signal"
  | "attended"
  | "playbackRate"
  | "emit"
  | "warn"
  | "onEvent"
>;

/** What the reels of one player have in common: a code may cover several, and takes one seat for all. */
interface Shared {
  seat?: Promise<Seat>;
  /** The codes that the viewer has typed, the latest first, by server. */
  typed: Map<string, string[]>;
}

const sharedByPlayer = /* @__PURE__ */ new WeakMap<LicenceTarget, Shared>();

/** Gets the keys of a reel's `online` titles from its server. */
export class Licensing implements Plugin {
  readonly #client: LicenceClient;
  readonly #shared: Shared;
  readonly #offered: string[] = [];
  readonly #viewings = new Map<ReelTitle, Viewing>();
  /** Those that have played to their end. To open such a title again is another play. */
  readonly #ended = new WeakSet<Viewing>();
  /** The tracks that an `unlocked` event has named. */
  readonly #announced = new Set<number>();
  readonly #giveUpSeconds: number;
  #closing: Promise<unknown> = Promise.resolve();
  #interrupted = false;
  #prefetchedAtMs = -Infinity;
  #lostAtMs: number | undefined;

  constructor(
    private readonly reel: Reel,
    private readonly player: LicenceTarget,
    private readonly host: Pick<Host, "fetch" | "takeSeat">,
  ) {
    this.#client = new LicenceClient(reel.server!, reel.id, host.fetch);
    this.#giveUpSeconds = player.options.serverWaitSeconds ?? GIVE_UP_SECONDS;
    if (!sharedByPlayer.has(player)) sharedByPlayer.set(player, { typed: new Map() });
    this.#shared = sharedByPlayer.get(player)!;
    player.onEvent((event) => this.#follow(event));
  }

  offer(code: string): void {
    try {
      this.#offered.push(normalizeCode(code));
    } catch (error) {
      this.player.warn((error as BioscopeError).message);
    }
  }

  async unlock(typed: string): Promise<number[]> {
    const code = normalizeCode(typed);
    const { server } = this.#client;
    const titles = await this.#client.check(code, await this.#seat(), { signal: this.player.signal });
    const showing = this.#showing;
    // Where the viewer is held up, the code must do for this very title, and now.
    if (showing && this.player.error?.kind === "locked" && !this.reel.isUnlocked(showing.title.number)) {
      await showing.use(code);
    }
    this.#shared.typed.set(server, [code, ...this.#shared.typed.get(server) ?? []]);
    return titles;
  }

  keysFor({ title }: PlaylistEntry): KeyProvider | undefined {
    if (title?.access !== "online" || this.reel.isUnlocked(title.number)) return undefined;
    const earlier = this.#viewings.get(title);
    if (earlier && this.#ended.has(earlier)) this.#close(earlier);
    const closing = this.#closing;
    const viewing = this.#viewings.get(title) ?? new Viewing(this.#client, title, {
      codes: () => [...new Set([...this.#shared.typed.get(this.#client.server) ?? [], ...this.#offered])],
      seat: () => closing.then(() => this.#seat()),
      isShowing: () => this.#showing?.title === title,
      admitted: () => this.#announce(title),
    });
    this.#viewings.set(title, viewing);
    return {
      getKey: (request, { signal }) =>
        request.type === "period" ? abortable(this.#key(viewing, request.period, signal), signal) : undefined,
    };
  }

  outage(error: BioscopeError): Outage | undefined {
    if (!isUnreachable(error)) return undefined;
    const { attended, clock } = this.player;
    const limit = attended ? "" : ` Without it, the player gives up after ${this.#giveUpSeconds} s.`;
    const message = `The licence server cannot be reached. The video goes on when it is back.${limit}`;
    return { message, retrySeconds: RETRY_SECONDS, giveUpSeconds: clock.virtual ? 0 : this.#giveUpSeconds };
  }

  async dispose(): Promise<void> {
    for (const viewing of this.#viewings.values()) this.#close(viewing);
    await this.#closing;
    const { seat } = this.#shared;
    this.#shared.seat = undefined;
    (await seat)?.[Symbol.dispose]();
  }

  get #showing(): Viewing | undefined {
    const title = this.player.entry?.title;
    return title && this.#viewings.get(title);
  }

  #seat(): Promise<Seat> {
    return this.#shared.seat ??= this.host.takeSeat();
  }

  /** The player tells of a typed code itself. One that it had from the start is proved only by a session. */
  #announce({ number }: ReelTitle): void {
    const { player } = this;
    const track = player.playlist.trackOf(this.reel, number);
    if (!this.#announced.has(track) && !player.signal.aborted) player.emit("unlocked", { tracks: [track] });
  }

  #close(viewing: Viewing): void {
    this.#viewings.delete(viewing.title);
    this.#closing = Promise.all([this.#closing, viewing.close(this.#interrupted && !this.#ended.has(viewing))]);
  }

  /** The player's own retries would take no time on a virtual clock, so there the waiting is done here. */
  async #key(viewing: Viewing, period: number, signal: AbortSignal): Promise<Uint8Array | undefined> {
    while (true) {
      try {
        const key = await viewing.key(period);
        this.#lostAtMs = undefined;
        return key;
      } catch (error) {
        if (!isUnreachable(error) || !this.player.clock.virtual) throw error;
        if (this.#lostAtMs === undefined) this.player.warn(this.outage(error as BioscopeError)!.message);
        this.#lostAtMs ??= performance.now();
        if (performance.now() - this.#lostAtMs >= this.#giveUpSeconds * 1000) throw error;
        await realWork(signal).sleep(RETRY_SECONDS);
      }
    }
  }

  #follow(event: PlayerEvent): void {
    const { player } = this;
    const viewing = this.#showing;
    // A play that something other than the viewer has cut short is not over.
    if (event.type === "close") {
      this.#interrupted = event.outcome === "failed" || isUnreachable(player.error) ||
        player.signal.reason === INTERRUPTED;
    }
    // In Firefox, a page that is going away runs nothing after this event.
    if (event.type === "close" && player.signal.reason === INTERRUPTED) {
      for (const one of this.#viewings.values()) one.closeAtOnce(!this.#ended.has(one));
    }
    if (event.type === "unlocked") event.tracks.forEach((track) => this.#announced.add(track));
    if (!viewing) return;
    if (player.state !== "opening") viewing.reach(event.position);
    if (event.type === "ended") this.#ended.add(viewing);
    if (event.type !== "timeupdate" || player.clock.virtual) return;
    if (performance.now() - this.#prefetchedAtMs < PREFETCH_RETRY_MS) return;
    this.#prefetchedAtMs = performance.now();
    const { periodSeconds } = viewing.title;
    const leadSeconds = Math.min(periodSeconds * LEAD_SHARE, LONGEST_LEAD_SECONDS) * Math.max(1, player.playbackRate);
    viewing.prefetch(event.position + Math.min(leadSeconds, periodSeconds));
  }
}
