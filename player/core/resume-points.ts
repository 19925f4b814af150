import { createHash } from "node:crypto";
import { resolve } from "node:path";
import type { Player } from "./player.ts";
import type { PlaylistEntry } from "./playlist.ts";

/** The most reels and files whose places are kept. The oldest go first. */
export const MAX_PLACES = 200;
/** This close to a title's start or end, there is nothing to go on from. */
const EDGE_SECONDS = 3;

interface Place {
  key: string;
  /** The title's number in its reel. */
  title?: number;
  seconds: number;
}

/** A reel is known wherever it lies. A file's path is hashed, so that the state is no list of what was watched. */
function keyOf({ reel, input }: PlaylistEntry): string | undefined {
  if (reel || typeof input !== "string") return reel?.id;
  return createHash("sha256").update(input.includes("://") ? input : resolve(input)).digest("hex").slice(0, 32);
}

/** Where the viewer stopped, kept only if they have chosen to be remembered. */
export class Places {
  constructor(private readonly player: Player) {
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
    const keys = places.length > 0 ? entries.map(keyOf) : [];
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
    const key = this.wanted && entry && playback?.seekable ? keyOf(entry) : undefined;
    if (!key) return;
    const atStart = seconds < EDGE_SECONDS && track === playlist.order[0];
    const here = atStart || seconds > duration - EDGE_SECONDS ? [] : [{ key, title: entry!.title?.number, seconds }];
    remembered.set("places", [...here, ...this.#all().filter((place) => place.key !== key)].slice(0, MAX_PLACES));
  }
}
