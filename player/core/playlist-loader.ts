import type { Cue } from "../../engine/demux/info.ts";
import { type InternalOptions, type PlaybackOptions, SHARED_TALLY } from "../../engine/playback/options.ts";
import { Playback } from "../../engine/playback/playback.ts";
import { Statistics } from "../../engine/playback/statistics.ts";
import type { Clock } from "../../engine/sync/clock.ts";
import type { PlaylistEntry } from "./playlist.ts";

/** A title that is open. */
export interface Loaded {
  readonly entry: PlaylistEntry;
  readonly playback: Playback;
  /** The subtitles inside the media that have been read so far, each once. It only grows. */
  readonly cues: readonly Cue[];
}

/** What carries over from one title to the next. */
export interface Settings {
  volume: number;
  muted: boolean;
  playbackRate: number;
  loop: boolean;
}

interface Opening {
  readonly entry: PlaylistEntry;
  readonly loaded: Promise<Loaded>;
  readonly cancel: AbortController;
}

async function discard(opening: Opening | undefined): Promise<void> {
  opening?.cancel.abort();
  await opening?.loaded.then(({ playback }) => playback.dispose()).catch(() => {});
}

/** Opens titles one after another on the same outputs, with one report over all of them. */
export class Deck {
  readonly tally: Statistics;
  readonly settings: Settings;
  /** Undefined between two titles. */
  loaded: Loaded | undefined;
  #current: Opening | undefined;
  #ahead: Opening | undefined;
  #cleared: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly options: PlaybackOptions & { clock: Clock },
    private readonly optionsFor: (entry: PlaylistEntry) => PlaybackOptions | undefined,
    private readonly wantsCues: () => boolean,
  ) {
    const { volume = 1, muted = false, playbackRate = 1, loop = false } = options;
    this.settings = { volume, muted, playbackRate, loop };
    this.tally = new Statistics(options.clock);
  }

  /** How many more frames may be played. */
  get framesLeft(): number {
    const { maxFrames } = this.options;
    return maxFrames === undefined ? Infinity : maxFrames - this.tally.report("quit", "", 0, undefined).video.decoded;
  }

  /** Starts decoding the title that will follow, so that it needs no time to start. */
  preload(entry: PlaylistEntry): void {
    if (this.#ahead || this.options.maxFrames !== undefined) return;
    this.#ahead = this.#open(entry, 0, Promise.resolve());
  }

  /** Forgets the title that was opened ahead, which may have met a lock that is gone now. */
  dropAhead(): void {
    this.#cleared = Promise.all([this.#cleared, discard(this.#ahead)]);
    this.#ahead = undefined;
  }

  /** Closes the title that is open and opens another, paused. Gives undefined if a later call has overtaken it. */
  async load(entry: PlaylistEntry, startSeconds: number): Promise<Loaded | undefined> {
    const ready = this.#ahead?.entry === entry && startSeconds === 0 ? this.#ahead : undefined;
    if (ready) this.#ahead = undefined;
    const cleared = this.clear();
    const opening = this.#current = ready ?? this.#open(entry, startSeconds, cleared);
    try {
      const [loaded] = await Promise.all([opening.loaded, cleared]);
      if (opening !== this.#current) return undefined;
      Object.assign(loaded.playback, this.settings);
      return this.loaded = loaded;
    } catch (error) {
      if (opening === this.#current) throw error;
    }
  }

  /** Closes everything. The outputs are free once this resolves. */
  clear(): Promise<unknown> {
    const closing = [this.#cleared, discard(this.#current), discard(this.#ahead)];
    this.loaded = this.#current = this.#ahead = undefined;
    return this.#cleared = Promise.all(closing);
  }

  #open(entry: PlaylistEntry, startSeconds: number, after: Promise<unknown>): Opening {
    const cancel = new AbortController();
    const cues: Cue[] = [];
    const known = new Set<string>();
    const onCue = (cue: Cue): void => {
      if (known.size < known.add(`${cue.stream} ${cue.startSeconds} ${cue.text}`).size) cues.push(cue);
    };
    const loaded = after.then(async () => {
      const playback = await Playback.open(entry.input, {
        ...this.options,
        ...entry.options,
        ...this.optionsFor(entry),
        ...this.settings,
        ...this.wantsCues() && { onCue },
        startSeconds,
        maxFrames: this.framesLeft,
        keepOutputs: true,
        signal: cancel.signal,
        [SHARED_TALLY]: this.tally,
      } as InternalOptions);
      return { entry, playback, cues };
    });
    // A title opened ahead tells of its failure when its turn comes.
    loaded.catch(() => {});
    return { entry, loaded, cancel };
  }
}
