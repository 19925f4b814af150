import { BioscopeError } from "../../engine/errors.ts";
import { RATE_LIMITS } from "../../engine/playback/options.ts";
import { round, within } from "../../engine/util/numbers.ts";
import type { PlaylistLoader } from "./playlist-loader.ts";
import type { PlayerEvent, PlayerEventDetails, PlayerEventType } from "./events.ts";
import type { Playable, Settings } from "./ports/playback.ts";

/** The half of a player that reads like an `HTMLMediaElement`. It holds across titles, and between two. */
export abstract class Controls<Playing extends Playable> {
  /** Holds the title that is open. */
  protected abstract readonly loader: PlaylistLoader<Playing>;
  /** Whether a title that is being opened will play. */
  protected wantsPlay = true;
  /** Where the title that is being opened will start. */
  protected startSeconds = 0;
  /** Where the latest seek came from. */
  protected leftSeconds = 0;
  readonly #listeners = new Set<(event: PlayerEvent) => void>();

  /** Tells that playback goes on, so that whatever its stop has put on the screen is over. */
  protected abstract goingOn(): void;

  /** After a stop, tries to go on from the same frame. */
  abstract retry(): Promise<void>;

  /** The playback of the title that is open. Read from it, and give commands to the player. */
  get playback(): Playing | undefined {
    return this.loader.loaded?.playback;
  }

  /** The position in seconds. */
  get currentTime(): number {
    return this.playback?.currentTime ?? this.startSeconds;
  }

  /** Whether the viewer wants it to stand still. */
  get paused(): boolean {
    return this.playback?.paused ?? !this.wantsPlay;
  }

  /** The amplitude, from 0 to 1. */
  get volume(): number {
    return this.loader.settings.volume;
  }

  set volume(volume: number) {
    this.#set({ volume: within("volume", volume, 0, 1) });
  }

  /** Whether the sound is silenced. */
  get muted(): boolean {
    return this.loader.settings.muted;
  }

  set muted(muted: boolean) {
    this.#set({ muted });
  }

  /** The speed, from 0.25 to 4. */
  get playbackRate(): number {
    return this.loader.settings.playbackRate;
  }

  set playbackRate(rate: number) {
    this.#set({ playbackRate: within("playbackRate", rate, ...RATE_LIMITS) });
  }

  /** Whether a title starts again at its end. */
  get loop(): boolean {
    return this.loader.settings.loop;
  }

  set loop(loop: boolean) {
    this.#set({ loop });
  }

  /** Plays: from the start after the end, and as a new try after a failure. */
  async play(): Promise<void> {
    this.wantsPlay = true;
    const { playback } = this;
    if (playback?.seekable) this.goingOn();
    await (playback ? playback.play() : this.retry());
  }

  /** StopHandler the clock. */
  pause(): void {
    this.wantsPlay = false;
    this.playback?.pause();
  }

  /** Goes to the frame that shows at a position. */
  async seek(seconds: number): Promise<void> {
    within("The position", seconds, -Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
    if (this.playback) return await this.#move(this.playback, true).seek(seconds);
    this.startSeconds = Math.max(0, seconds);
  }

  /** Pauses, and shows the next frame (1) or the previous one (-1). */
  async step(direction: 1 | -1 = 1): Promise<void> {
    this.wantsPlay = false;
    const { playback } = this;
    if (playback) await this.#move(playback, direction < 0).step(direction);
    if (playback && playback === this.playback) this.emit("step", {});
  }

  /** Changes to another audio stream of the title that is open, by its index in `playback.info.streams`. */
  async selectAudioStream(index: number): Promise<void> {
    await this.playback?.selectAudioStream(index);
  }

  /** Calls `listener` with each event, until the result is disposed. */
  onEvent(listener: (event: PlayerEvent) => void): Disposable {
    this.#listeners.add(listener);
    return { [Symbol.dispose]: () => void this.#listeners.delete(listener) };
  }

  /** Tells the listeners of an event, at the present position. */
  emit<Type extends PlayerEventType>(type: Type, detail: PlayerEventDetails[Type]): void {
    const event = { type, position: round(this.currentTime, 6), ...detail } as PlayerEvent;
    for (const listener of [...this.#listeners]) listener(event);
  }

  #move(playback: Playing, seeks: boolean): Playing {
    if (!seeks) return playback;
    if (!playback.seekable) {
      throw new BioscopeError(
        "input",
        "not-seekable",
        `${this.loader.loaded?.entry.name} is a stream: it cannot seek.`,
      );
    }
    this.leftSeconds = round(playback.currentTime, 6);
    this.goingOn();
    return playback;
  }

  #set(settings: Partial<Settings>): void {
    Object.assign(this.loader.settings, settings);
    if (this.playback) Object.assign(this.playback, settings);
  }
}
