import { MAX_TITLES } from "../../engine/reel/limits.ts";
import * as is from "../../engine/reel/shape.ts";
import { sectionOf, words } from "./read.ts";

/** The longest side of a window. */
export const MAX_WINDOW_SIDE = 16384;
/** The most arguments of a program. */
export const MAX_ARGUMENTS = 100;

/** The sets of keys that a player has. */
export const KEYMAPS = ["standard", "classic"] as const;

/** The publisher's link on the end screen. */
export interface EndLink {
  /** What is said above it. */
  readonly message?: string;
  /** An http(s) or mailto address. */
  readonly online?: string;
  /** What is said instead to a viewer with no network. */
  readonly offlineMessage?: string;
  /** A page on the carrier, for that viewer. */
  readonly offline?: CarriedFile;
}

/** A file beside the reels. One that a reel names has its hash, and is not used if that differs. */
export interface CarriedFile {
  /** From the carrier's folder. */
  readonly path: string;
  /** In hex. */
  readonly sha256?: string;
  /** A program's arguments. */
  readonly args?: readonly string[];
}

/** How a player starts and ends. A reel may hold its publisher's defaults for these. */
export interface StartOptions {
  /** Tell the viewer when this machine cannot play at full quality. */
  readonly quality?: boolean;
  /** Show the splash. The default is true for reels. */
  readonly splash?: boolean;
  /** Show the end screen. The default is true for reels, and where there is a link. */
  readonly end?: boolean;
  /** Play one title only. */
  readonly singleTrack?: boolean;
  /** The link on the end screen. */
  readonly url?: EndLink;
  /** A program to start when the last title has ended. */
  readonly run?: CarriedFile;
  /** Play in a window, not over the whole screen. It is for whoever opens the display. */
  readonly window?: boolean;
  /** The window's size. It is for whoever opens the display. */
  readonly size?: { readonly width: number; readonly height: number };
  /** The track to start with, from 1. */
  readonly track?: number;
  /** The subtitles to start with: a language, a number from 1, or `off`. */
  readonly subtitles?: string;
  /** What the keys do. The default is `standard`, and `classic` for a reel of the first release. */
  readonly keymap?: "standard" | "classic";
}

/** In a reel, the hash is never left out. */
export const carriedFile: is.Shape<CarriedFile> = is.object<CarriedFile>({
  path: words,
  sha256: is.hex(32),
  args: is.optional(is.list(words, MAX_ARGUMENTS)),
});

/** A window's size. */
export const windowSize: is.Shape<NonNullable<StartOptions["size"]>> = is.object({
  width: is.whole(1, MAX_WINDOW_SIDE),
  height: is.whole(1, MAX_WINDOW_SIDE),
});

const startup = is.object<StartOptions>({
  quality: is.optional(is.flag),
  splash: is.optional(is.flag),
  end: is.optional(is.flag),
  singleTrack: is.optional(is.flag),
  url: is.optional(is.object<EndLink>({
    message: is.optional(words),
    online: is.optional(words),
    offlineMessage: is.optional(words),
    offline: is.optional(carriedFile),
  })),
  run: is.optional(carriedFile),
  window: is.optional(is.flag),
  size: is.optional(windowSize),
  track: is.optional(is.whole(1, MAX_TITLES)),
  subtitles: is.optional(words),
  keymap: is.optional(is.oneOf(KEYMAPS)),
});

/** The publisher's defaults in a reel. */
export function startupOf(reel: Parameters<typeof sectionOf>[0], warn?: (message: string) => void): StartOptions {
  return sectionOf(reel, "startup", startup, warn) ?? {};
}
