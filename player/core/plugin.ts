import type { KeyProvider } from "../../engine/decrypt/keys.ts";
import type { BioscopeError } from "../../engine/errors.ts";
import type { PlaylistEntry } from "./playlist.ts";

/** The reason of a player's signal when it has closed without the viewer's wish, as when a page is reloaded. */
export const INTERRUPTED: Error = /* @__PURE__ */ new DOMException("The player was interrupted.", "AbortError");

/** A stop that may mend by itself. The player shows the message, and tries again until it does. */
export interface Outage {
  /** For the viewer. */
  readonly message: string;
  /** Between two tries. The default is 1. */
  readonly retrySeconds?: number;
  /** With no display, the player gives up after this long. The default is 0: at once. */
  readonly giveUpSeconds?: number;
}

/** Something that only some reels need. It drives the player by its commands and hears its events. */
export interface Plugin {
  /** Supplies the keys for a title of its reel. Asked for each playback, which may be opened ahead of its turn. */
  keysFor?(entry: PlaylistEntry): KeyProvider | undefined;
  /** Takes a code that is known at the start, from a flag or remembered, to use when it is needed. */
  offer?(code: string): void;
  /**
   * Tries a code that the viewer has just given and the reel itself does not know. Gives the numbers of the reel's
   * titles that it opens, or throws a `BioscopeError` whose message the unlock screen shows.
   */
  unlock?(code: string): Promise<number[]>;
  /** Whether playback stopped for a passing reason. Any other `locked` error leads to the unlock screen. */
  outage?(error: BioscopeError): Outage | undefined;
  /** Runs before the first title is chosen and opened, and so delays the first frame. */
  beforeStart?(): void | Promise<void>;
  /** Runs when the last title has ended, before the end screen. It may go to another title. */
  afterLast?(): void | Promise<void>;
  /** Lets the viewer see and change what they share. The key Y and the menus lead to it. */
  choices?(): Promise<void>;
  /** Runs after the `close` event, on every outcome. The player waits for it, so keep it short. */
  dispose?(): void | Promise<void>;
}
