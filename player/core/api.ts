import type { BioscopeError } from "../../engine/errors.ts";
import type { Report } from "../../engine/playback/report.ts";
import type { Clock } from "../../engine/sync/clock.ts";
import type { Words } from "../../protocol/catalogue/words.ts";
import type { Form } from "./dialogs/form.ts";
import type { PlayerEvent, PlayerEventDetails, PlayerEventType } from "./events.ts";
import type { CoreOptions } from "./options.ts";
import type { Playlist, PlaylistEntry } from "./playlist.ts";
import type { Playable, Settings } from "./ports/playback.ts";

/** What a player is doing. `stopped` is locked, interrupted or failed: see its `error`. */
export type PlayerState = "opening" | "playing" | "paused" | "ended" | "stopped" | "closed";

/** What the viewer chose to have remembered: JSON values by name. It never throws. */
export interface ViewerStore {
  /** The value of a name, as it was stored: check its shape. */
  get(name: string): unknown;
  /** Stores a value, or with undefined forgets it. Tells whether that will outlast the player. */
  set(name: string, value: unknown): boolean;
  /** Makes `get` see what other players have stored since. A store that keeps no copy needs none. */
  refresh?(): void;
}

/** All that features may ask of a player; `PlayerCore` documents each member. A feature picks the few that it needs. */
export interface PlayerApi extends Settings {
  readonly options: CoreOptions;
  readonly playlist: Playlist;
  readonly clock: Clock;
  readonly remembered: ViewerStore;
  readonly words: Words;
  readonly signal: AbortSignal;
  readonly playback: Playable | undefined;
  readonly track: number;
  readonly entry: PlaylistEntry | undefined;
  readonly currentTime: number;
  readonly duration: number;
  readonly paused: boolean;
  readonly state: PlayerState;
  readonly error: BioscopeError | undefined;
  readonly report: Report;
  readonly interactive: boolean;
  readonly attended: boolean;
  readonly fullscreen: boolean;
  play(): Promise<void>;
  pause(): void;
  seek(seconds: number): Promise<void>;
  step(direction: 1 | -1): Promise<void>;
  selectAudioStream(index: number): Promise<void>;
  goTo(track: number, seconds?: number): Promise<void>;
  skip(direction: 1 | -1): boolean;
  retry(): Promise<void>;
  unlock(code: string, options?: { remember?: boolean | "earned" }): Promise<number[]>;
  isLocked(track: number): boolean;
  ask(form: Form, signal?: AbortSignal): Promise<string | undefined>;
  setFullscreen(fullscreen: boolean): void;
  say(text: string): void;
  warn(message: string): void;
  holdOpen(): Disposable;
  quit(): void;
  fail(error: unknown): void;
  onEvent(listener: (event: PlayerEvent) => void): Disposable;
  emit<Type extends PlayerEventType>(type: Type, detail: PlayerEventDetails[Type]): void;
}
