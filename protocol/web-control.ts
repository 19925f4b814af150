// The messages between a page and a player, as JSON over a WebSocket: see docs/publishers/web-control.md.

/** The WebSocket subprotocol. The page offers its key as a second one. */
export const PROTOCOL = "bioscope.1";
/** The player opens its page with `#bioscope=PORT.KEY`. */
export const FRAGMENT = "#bioscope=";
export const PING_SECONDS = 2;
/** Either side takes the other for gone after this many pings' time without a word. */
export const MISSED_PINGS = 5;

/** Why the player closed a connection. */
export const CLOSE = { bye: 4000, refused: 4001, replaced: 4002, silent: 4003, abuse: 4004 } as const;

/** What a page may ask for. Titles are given by their number in the reel. */
export type Command =
  | { readonly do: "play" | "pause" | "mute" | "unmute" | "next" | "previous" | "quit" }
  | { readonly do: "seek" | "volume" | "rate"; readonly to: number }
  | { readonly do: "title"; readonly to: number; readonly from?: number }
  | { readonly do: "unlock"; readonly code: string; readonly remember?: boolean }
  | { readonly do: "playlist"; readonly titles: readonly number[] };

/** Where a player is. */
export interface RemoteState {
  readonly state: "opening" | "playing" | "paused" | "ended" | "locked" | "stopped" | "closed";
  /** Null while it plays something that is not of this reel. */
  readonly title: number | null;
  readonly position: number;
  readonly duration: number;
  readonly volume: number;
  readonly muted: boolean;
  readonly rate: number;
}

/** The reel, with the titles of its playlist. */
export interface RemoteReel {
  readonly id: string;
  readonly name: string;
  /** The address of its questionnaire. */
  readonly form?: string;
  readonly titles: readonly { readonly number: number; readonly name: string; readonly duration: number }[];
}

/** What a player sends. Each message has its state, and the reel whenever that has changed. */
export type PlayerMessage =
  & { readonly state: RemoteState; readonly reel?: RemoteReel }
  & (
    | { readonly type: "welcome"; readonly resume: string }
    | { readonly type: "ping" }
    | { readonly type: "event"; readonly event: { readonly type: string; readonly [detail: string]: unknown } }
    | {
      readonly type: "result";
      readonly id: number | null;
      readonly value?: unknown;
      readonly error?: { readonly code: string; readonly message: string };
    }
  );
