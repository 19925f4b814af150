// What a player and the server say to each other about an audience. docs/publishers/audience.md describes it.
import { sha256 } from "../../engine/reel/crypto.ts";
import { toHex, utf8 } from "../../engine/util/bytes.ts";
import type { Typed } from "./answers.ts";

export const MAX_BATCH_EVENTS = 500;
/** Of one run of a player. Later ones are dropped. */
export const MAX_VIEWING_EVENTS = 100_000;
/** Of a hot-spot's id, a link's address or an error's code. */
export const MAX_TARGET_CHARACTERS = 200;
/** The anonymous viewings that one request to export or erase may name. */
export const MAX_CLAIMED_VIEWINGS = 1000;
/** Of a request with answers or events. */
export const MAX_REQUEST_BYTES = 1024 * 1024;

export const EVENT_TYPES = [
  "start",
  "pause",
  "seek",
  "replay",
  "span",
  "complete",
  "locked",
  "unlock",
  "hotspot",
  "link",
  "quality",
  "error",
] as const;

/** Something that happened in a viewing. Positions are seconds into the title. */
export interface ViewingEvent {
  readonly type: typeof EVENT_TYPES[number];
  readonly title: number;
  readonly position: number;
  /** Milliseconds since 1970, by the viewer's clock. */
  readonly at: number;
  /** Where a `span` began, or where a `seek` came from. */
  readonly from?: number;
  /** A `hotspot`'s id, a `link`'s address or an `error`'s code. */
  readonly target?: string;
  /** A `start` of a title that was already unlocked, or a `span` that a code known from the start has paid for. */
  readonly unlocked?: boolean;
  /** The figures of `quality`: frames shown, frames dropped, and times that playback ran dry. */
  readonly frames?: number;
  readonly dropped?: number;
  readonly stalls?: number;
}

/** Consecutive events of one viewing. Sending them again changes nothing. */
export interface Batch {
  readonly reel: string;
  /** Random, and new for each run of a player. */
  readonly viewing: string;
  /** The viewer's secret, only if they agreed to tie this viewing to their answers. */
  readonly viewer?: string;
  /** The number of the first event in its viewing, from 0. */
  readonly first: number;
  readonly events: readonly ViewingEvent[];
}

/** A viewer's answers. Those of a higher revision replace their earlier ones. */
export interface Submission {
  readonly reel: string;
  /** The viewer's secret for this reel. */
  readonly viewer: string;
  readonly revision: number;
  readonly answers: Typed;
}

/** What a viewer shows to export or erase their data. */
export interface Claim {
  readonly reel: string;
  readonly viewer?: string;
  readonly viewings?: readonly string[];
}

/** The form of a reel's id, a viewing's id, a viewer's secret and a profile's id. */
export const ID = /^[0-9a-f]{32}$/;

/** A new viewing's id or viewer's secret. */
export function randomId(): string {
  return toHex(crypto.getRandomValues(new Uint8Array(16)));
}

/** The name under which a viewer's answers are kept. It does not give their secret away. */
export function profileId(viewer: string): string {
  return toHex(sha256(utf8(`bioscope 1 profile ${viewer}`)).subarray(0, 16));
}

/** The address of a reel's questionnaire on its server. */
export function formAddress(server: string, reelId: string): string {
  return `${server}/form/${reelId}`;
}
