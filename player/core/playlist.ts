import { BioscopeError } from "../../engine/errors.ts";
import type { PlaybackOptions } from "../../engine/playback/options.ts";
import type { ReelTitle } from "../../engine/reel/reader.ts";
import type { Reel } from "../../engine/reel/reel.ts";
import type { Input } from "../../engine/source/source.ts";

/** One title that a player can play. */
export interface PlaylistEntry {
  /** Its media. It is read for each playback, so a `Source`, which serves only one, needs a getter. */
  readonly input: Input;
  /** What the viewer sees it called. */
  readonly name: string;
  /** Options for this title alone. */
  readonly options?: PlaybackOptions;
  /** The reel that it is in. */
  readonly reel?: Reel;
  /** Which of the reel's titles it is. */
  readonly title?: ReelTitle;
  /** It plays only when something leads to it. */
  readonly hidden?: boolean;
}

/** The titles of a reel. A hidden one that `isOpened` by a code is listed like the others. */
export function entriesOfReel(
  reel: Reel,
  isOpened: (title: ReelTitle) => boolean,
  options?: PlaybackOptions,
): PlaylistEntry[] {
  return reel.titles.map((title) => ({
    // A source serves one playback.
    get input(): Input {
      return reel.source(title.number);
    },
    name: title.name,
    hidden: title.hidden && !isOpened(title),
    options,
    reel,
    title,
  }));
}

/**
 * A player's titles, by track number from 1, and the order in which they follow one another.
 *
 * @example
 * ```ts
 * import { Player } from "bioscope/player";
 *
 * const { playlist } = new Player(["One", "Two", "Three"].map((name) => ({ name, input: "movie.mp4" })));
 * playlist.order = [3, 1];
 * console.log(playlist.entry(playlist.neighbour(3, 1)!).name); // "One"
 * ```
 */
export class Playlist {
  #order: number[];

  /** Lists the entries that are not hidden, in their order. */
  constructor(readonly entries: readonly PlaylistEntry[]) {
    this.#order = this.tracks.filter((track) => !this.entry(track).hidden);
  }

  /** Every track number, hidden ones too. */
  get tracks(): number[] {
    return this.entries.map((_, index) => index + 1);
  }

  /** The reels that the titles are in. */
  get reels(): Reel[] {
    return [...new Set(this.entries.flatMap(({ reel }) => reel ?? []))];
  }

  /** The tracks that the menu lists and that follow one another. Assign to it to tailor them. */
  get order(): readonly number[] {
    return this.#order;
  }

  set order(tracks: readonly number[]) {
    for (const track of tracks) this.entry(track);
    this.#order = [...new Set(tracks)];
  }

  /** The entry of a track. Throws if there is none. */
  entry(track: number): PlaylistEntry {
    const entry = this.entries[track - 1];
    if (entry) return entry;
    throw new BioscopeError(
      "usage",
      "no-such-title",
      `There is no title ${track}: the last is ${this.entries.length}.`,
    );
  }

  /** The track of a reel's title. */
  trackOf(reel: Reel, title: number): number {
    return this.entries.findIndex((entry) => entry.reel === reel && entry.title?.number === title) + 1;
  }

  /** Adds a hidden track to the order, before the first that has a higher number. */
  reveal(track: number): void {
    if (this.#order.includes(track)) return;
    const place = this.#order.findIndex((other) => other > track);
    this.order = this.#order.toSpliced(place < 0 ? this.#order.length : place, 0, track);
  }

  /** The track after (1) or before (-1) another. From one that is not in the order, it is the nearest by number. */
  neighbour(track: number, direction: 1 | -1): number | undefined {
    const place = this.#order.indexOf(track);
    if (place >= 0) return this.#order[place + direction];
    return direction > 0 ? this.#order.find((one) => one > track) : this.#order.findLast((one) => one < track);
  }
}
