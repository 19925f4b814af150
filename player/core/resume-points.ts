import { sha256 } from "../../engine/reel/crypto.ts";
import { stableIdOf } from "../../engine/reel/edition.ts";
import { toHex, utf8 } from "../../engine/util/bytes.ts";
import type { PlayerApi } from "./api.ts";
import type { PlayerEvent } from "./events.ts";
import type { LocalFiles } from "./ports/host.ts";
import { isRemembering, keepPreferences, type Preferences, type RememberingTarget } from "./remembering.ts";

/** The most reels and files whose places are kept. The oldest go first. */
export const MAX_RESUME_POINTS = 200;
/** The most titles whose progress is kept. The oldest go first. */
export const MAX_PROGRESS_TITLES = 2000;
/** This close to a title's start or end, there is nothing to go on from. */
const EDGE_SECONDS = 3;
/** What a crash or a power cut can lose. */
const SAVE_EVERY_SECONDS = 15;

/** What resume points need of a player. */
export type ResumeTarget =
  & RememberingTarget
  & Pick<PlayerApi, "playback" | "track" | "currentTime" | "duration" | "volume" | "onEvent">;

interface Place {
  /** The reel, in all its editions, or the file. */
  key: string;
  /** The reel's. The first release noted none. */
  publisher?: string;
  /** The title's stable id in its reel. */
  title?: number;
  seconds: number;
}

/** How far a title has been watched. */
export interface Progress {
  /** Where to go on from; 0 for its start. */
  readonly seconds: number;
  /** The same, from 0 to 1. */
  readonly share: number;
  /** It has once been played to its end. */
  readonly finished: boolean;
}

type Watched = Place & Progress;

const isSameInput = (one: Omit<Place, "seconds"> | undefined, stored: Place): boolean =>
  one?.key === stored.key && (stored.publisher === undefined || stored.publisher === one.publisher);
const isSame = (one: Omit<Place, "seconds">, stored: Place): boolean =>
  isSameInput(one, stored) && one.title === stored.title;

/** Where the viewer stopped, and how far they are in each title. It is stored only if they have chosen to be remembered. */
export class ResumePoints {
  /** The latest place as it was at the start, which nothing replaces before the viewer has said what becomes of it. */
  offer: { readonly track: number; readonly seconds: number } | undefined;
  readonly #names = new Map<number, Omit<Place, "seconds"> | undefined>();
  /** By track, in this run. */
  readonly #watched = new Map<number, Progress>();
  readonly #unsaved = new Set<number>();
  #savedSeconds = 0;

  constructor(
    private readonly player: ResumeTarget,
    private readonly files: LocalFiles | undefined,
    private readonly languages: () => Preferences,
  ) {
    const { playback, resume = true } = player.options;
    if (!player.interactive) return;
    this.offer = resume && playback?.startSeconds === undefined ? this.#latest() : undefined;
    player.onEvent((event) => this.#hear(event));
  }

  /** How far a track has been watched, in this run or a remembered one. */
  progressOf(track: number): Progress | undefined {
    const all = this.#watched.has(track) ? [] : this.#list<Watched>("progress");
    const name = all.length > 0 ? this.#nameOf(track) : undefined;
    const stored = name && all.find((one) => isSame(name, one));
    if (!stored) return this.#watched.get(track);
    const share = Math.max(0, Math.min(1, Number(stored.share) || 0));
    return { seconds: this.#within(track, stored.seconds), share, finished: stored.finished === true };
  }

  /** Stores all that there is to remember now. */
  save(): void {
    const { player, player: { track, playback, playlist, remembered } } = this;
    if (!isRemembering(player)) return;
    keepPreferences(player, { ...this.languages(), volume: player.volume });
    const changed = [...this.#unsaved].flatMap((one) => {
      const name = this.#nameOf(one);
      return name ? [{ ...name, ...this.#watched.get(one)! }] : [];
    });
    this.#unsaved.clear();
    if (changed.length > 0) {
      const others = this.#list("progress").filter((other) => !changed.some((one) => isSame(one, other)));
      remembered.set("progress", [...changed, ...others].slice(0, MAX_PROGRESS_TITLES));
    }
    const name = playback?.seekable && !this.offer ? this.#nameOf(track) : undefined;
    if (!name) return;
    const isOver = player.currentTime > player.duration - EDGE_SECONDS;
    const [next, seconds] = isOver ? [playlist.neighbour(track, 1), 0] : [track, player.currentTime];
    const nextName = next && (seconds >= EDGE_SECONDS || next !== playlist.order[0]) ? this.#nameOf(next) : undefined;
    const here = nextName ? [{ ...nextName, seconds }] : [];
    const others = this.#list("places").filter((one) => !isSameInput(name, one) && !isSameInput(nextName, one));
    remembered.set("places", [...here, ...others].slice(0, MAX_RESUME_POINTS));
  }

  #hear({ type, position }: PlayerEvent): void {
    if (type === "timeupdate" || type === "pause" || type === "seeked" || type === "ended" || type === "close") {
      this.#note(type === "ended");
    }
    const isDue = type === "timeupdate" && Math.abs(position - this.#savedSeconds) >= SAVE_EVERY_SECONDS;
    if (!isDue && type !== "pause" && type !== "ended" && type !== "close" && type !== "unlocked") return;
    this.#savedSeconds = position;
    this.save();
  }

  #note(ended: boolean): void {
    const { playback, track, currentTime, duration } = this.player;
    if (!playback?.seekable || !Number.isFinite(duration) || (!ended && currentTime < EDGE_SECONDS)) return;
    const isOver = ended || currentTime > duration - EDGE_SECONDS;
    const seconds = isOver ? 0 : currentTime;
    const finished = isOver || (this.progressOf(track)?.finished ?? false);
    this.#watched.set(track, { seconds, share: Math.round(seconds / duration * 1000) / 1000, finished });
    this.#unsaved.add(track);
  }

  /** A reel is known wherever it lies. A file's path is hashed, so that the state is no list of what was watched. */
  #nameOf(track: number): Omit<Place, "seconds"> | undefined {
    if (this.#names.has(track)) return this.#names.get(track);
    const entry = this.player.playlist.entry(track);
    const { reel, title } = entry;
    const path = reel || typeof entry.input !== "string" ? undefined : entry.input;
    const absolute = path && (path.includes("://") || !this.files ? path : this.files.absolute(path));
    const key = absolute ? toHex(sha256(utf8(absolute))).slice(0, 32) : reel?.seriesId;
    const name = key ? { key, publisher: reel?.publisher, title: title && stableIdOf(title) } : undefined;
    this.#names.set(track, name);
    return name;
  }

  /** A later edition of a title may be shorter. */
  #within(track: number, seconds: number): number {
    return seconds < (this.player.playlist.entry(track).title?.durationSeconds ?? Infinity) ? seconds : 0;
  }

  #latest(): ResumePoints["offer"] {
    for (const place of this.#list("places")) {
      const track = this.player.playlist.order.find((one) => {
        const name = this.#nameOf(one);
        return name && isSame(name, place);
      });
      if (track) return { track, seconds: this.#within(track, place.seconds) };
    }
  }

  #list<Item extends Place>(name: string): Item[] {
    const stored = isRemembering(this.player) && this.player.remembered.get(name);
    return Array.isArray(stored) ? stored.filter((item) => Number.isFinite(item?.seconds) && item.seconds >= 0) : [];
  }
}
