import type { KeyProvider } from "../../engine/decrypt/keys.ts";
import { EmbeddedCues, type SubtitleAccess } from "./embedded-cues.ts";
import type { PlaylistEntry } from "./playlist.ts";
import type { OpenRequest, Playable, PlaybackPort, Settings } from "./ports/playback.ts";

/** A title that is open. */
export interface OpenTitle<Playing extends Playable = Playable> {
  readonly entry: PlaylistEntry;
  readonly playback: Playing;
  readonly cues: EmbeddedCues;
  readonly access?: SubtitleAccess;
}

interface Opening<Playing extends Playable = Playable> {
  readonly entry: PlaylistEntry;
  readonly loaded: Promise<OpenTitle<Playing>>;
  readonly cancel: AbortController;
}

async function discard(opening: Opening | undefined): Promise<void> {
  opening?.cancel.abort();
  await opening?.loaded.then(({ playback, access }) => Promise.all([playback.dispose(), access?.close()])).catch(
    () => {},
  );
}

/** Opens titles one after another, the next one ahead of its turn. */
export class PlaylistLoader<Playing extends Playable> {
  readonly settings: Settings;
  /** Undefined between two titles. */
  loaded: OpenTitle<Playing> | undefined;
  #current: Opening<Playing> | undefined;
  #ahead: Opening<Playing> | undefined;
  #cleared: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly port: Pick<PlaybackPort<Playing>, "open" | "framesLeft" | "subtitleAccess">,
    { volume = 1, muted = false, playbackRate = 1, loop = false }: Partial<Settings>,
    private readonly keysFor: (entry: PlaylistEntry) => KeyProvider | undefined,
    private readonly wantsCues: () => boolean,
  ) {
    this.settings = { volume, muted, playbackRate, loop };
  }

  /** Starts decoding the title that will follow, so that it needs no time to start. */
  preload(entry: PlaylistEntry): void {
    if (this.#ahead || this.port.framesLeft < Infinity) return;
    this.#ahead = this.#open(entry, 0, Promise.resolve());
  }

  /** Forgets the title that was opened ahead, which may have met a lock that is gone now. */
  dropAhead(): void {
    this.#cleared = Promise.all([this.#cleared, discard(this.#ahead)]);
    this.#ahead = undefined;
  }

  /** Closes the title that is open and opens another, paused. Gives undefined if a later call has overtaken it. */
  async load(entry: PlaylistEntry, startSeconds: number): Promise<OpenTitle<Playing> | undefined> {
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

  #open(entry: PlaylistEntry, startSeconds: number, after: Promise<unknown>): Opening<Playing> {
    const cancel = new AbortController();
    const cues = new EmbeddedCues();
    const loaded = after.then(async () => {
      const keys = this.keysFor(entry);
      const request: OpenRequest = {
        ...keys && { keys },
        ...this.settings,
        ...this.wantsCues() && { onCue: cues.onCue, codedCues: true },
        startSeconds,
        signal: cancel.signal,
      };
      const playback = await this.port.open(entry, request);
      return { entry, playback, cues, access: request.onCue && this.port.subtitleAccess?.(entry, request, playback) };
    });
    // A title opened ahead tells of its failure when its turn comes.
    loaded.catch(() => {});
    return { entry, loaded, cancel };
  }
}
