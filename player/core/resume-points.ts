import { sha256 } from "../../engine/reel/crypto.ts";
import { toHex, utf8 } from "../../engine/util/bytes.ts";
import type { PlayerApi } from "./api.ts";
import type { PlaylistEntry } from "./playlist.ts";
import type { LocalFiles } from "./ports/host.ts";

/** The most reels and files whose places are kept. The oldest go first. */
export const MAX_RESUME_POINTS = 200;
/** This close to a title's start or end, there is nothing to go on from. */
const EDGE_SECONDS = 3;

/** What resume points need of a player. */
export type ResumeTarget = Pick<
  PlayerApi,
  "playlist" | "remembered" | "entry" | "playback" | "track" | "currentTime" | "duration" | "onEvent"
>;

interface Place {
  key: string;
  /** The title's number in its reel. */
  title?: number;
  seconds: number;
}

/** A reel is known wherever it lies. A file's path is hashed, so that the state is no list of what was watched. */
function keyOf({ reel, input }: PlaylistEntry, files: LocalFiles | undefined): string | undefined {
  if (reel || typeof input !== "string") return reel?.id;
  return toHex(sha256(utf8(input.includes("://") || !files ? input : files.absolute(input)))).slice(0, 32);
}

/** Where the viewer stopped, kept only if they have chosen to be remembered. */
export class ResumePoints {
  constructor(private readonly player: ResumeTarget, private readonly files: LocalFiles | undefined) {
    player.onEvent(({ type }) => (type === "close" || type === "pause" || type === "ended") && this.#save());
  }

  get wanted(): boolean {
    return Array.isArray(this.player.remembered.get("places"));
  }

  /** Saying no forgets every place. */
  set wanted(wanted: boolean) {
    if (wanted !== this.wanted) this.player.remembered.set("places", wanted ? [] : undefined);
  }

  /** The latest place in any of the player's titles. */
  latest(): { track: number; seconds: number } | undefined {
    const places = this.#all();
    const { entries } = this.player.playlist;
    const keys = places.length > 0 ? entries.map((entry) => keyOf(entry, this.files)) : [];
    for (const { key, title, seconds } of places) {
      const track = entries.findIndex((entry, index) => keys[index] === key && entry.title?.number === title) + 1;
      if (this.player.playlist.order.includes(track)) return { track, seconds };
    }
  }

  #all(): Place[] {
    const stored = this.player.remembered.get("places");
    return Array.isArray(stored) ? stored.filter((place) => Number.isFinite(place?.seconds) && place.seconds >= 0) : [];
  }

  #save(): void {
    const { entry, playback, playlist, track, currentTime: seconds, duration, remembered } = this.player;
    const key = this.wanted && entry && playback?.seekable ? keyOf(entry, this.files) : undefined;
    if (!key) return;
    const atStart = seconds < EDGE_SECONDS && track === playlist.order[0];
    const here = atStart || seconds > duration - EDGE_SECONDS ? [] : [{ key, title: entry!.title?.number, seconds }];
    remembered.set(
      "places",
      [...here, ...this.#all().filter((place) => place.key !== key)].slice(0, MAX_RESUME_POINTS),
    );
  }
}
