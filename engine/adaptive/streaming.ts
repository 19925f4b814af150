import type { KeyProvider } from "../decrypt/keys.ts";
import type { Clock } from "../sync/clock.ts";
import type { AbrRule, RenditionInfo } from "./abr/rule.ts";
import type { Resolver } from "./load/guard.ts";
import type { Loader } from "./load/loader.ts";
import type { TraceStep } from "./load/trace.ts";
import type { TimedMetadata } from "./manifest/presentation.ts";

/** `auto` adapts. A number counts from 1, lowest bit rate first. */
export type RenditionChoice = "auto" | "highest" | "lowest" | number;

/** How to play HLS and DASH. */
export interface StreamOptions {
  /** The rendition to play. The default is `auto` for a playback, and `highest` where nothing is played. */
  rendition?: RenditionChoice;
  /** The rule that adapts. */
  abr?: "default" | "bola" | "throughput" | AbrRule;
  /** Sends every request through one simulated link that follows this trace, and loops it. */
  network?: readonly TraceStep[];
  /** Lets a manifest on the disc name URLs. */
  allowNetwork?: boolean;
  /** Stands in for the system's resolver, where it is checked whether a host is a private one. */
  resolveHost?: Resolver;
  /** Puts a loader of your own between the link and the origin: for faults, or to simulate a server. */
  wrapLoader?(origin: Loader, clock: Clock): Loader;
}

/** The part of a live stream that can be sought. */
export interface LiveWindow {
  /** Its oldest position. */
  readonly startSeconds: number;
  /** The live edge. */
  readonly endSeconds: number;
  /** Where to play to be live: a steady distance before the edge. */
  readonly liveSeconds: number;
}

/** Where playback is. Its members are read afresh each time. */
export interface Playhead {
  readonly positionSeconds: number;
  readonly rate: number;
  /** It cannot go on without more media. */
  readonly starved: boolean;
}

/** What the packet source of a manifest offers a playback beyond packets. */
export interface Streaming {
  /** The user's keys, and then those that the manifest leads to. */
  readonly keys: KeyProvider;
  /** Undefined unless it is live now. */
  readonly window: LiveWindow | undefined;
  /** All that has been fetched. */
  readonly bytes: number;
  /** The position up to which it has been fetched. */
  readonly bufferedSeconds: number;
  readonly renditions: readonly RenditionInfo[];
  readonly choice: RenditionChoice;
  /** Unless it is `auto`, the next seek fetches anew. Throws for a rendition that is not there. */
  choose(choice: RenditionChoice): void;
  /** Call it whenever playback has moved or its state has changed. It then fetches only so far ahead of that. */
  follow(playhead: Playhead): void;
  /** The rendition that was read for a position. */
  renditionAt(seconds: number): RenditionInfo | undefined;
  /** Takes the metadata that is due at a position. */
  takeMetadata(seconds: number): TimedMetadata[];
}
