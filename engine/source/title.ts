import type { BioscopeError } from "../errors.ts";
import type { Source } from "./source.ts";

/** Where playback has to stop for now, and why. */
export interface Limit {
  readonly seconds: number;
  readonly error: BioscopeError;
}

/** The media that one playback plays. */
export interface Title {
  /** Its bytes, already open. Closing this closes the input. */
  readonly source: Source;
  /** Its length, where the container's own word for it may be locked away. */
  readonly durationSeconds?: number;
  /** How much of it needs no key, where the rest does. */
  readonly previewSeconds?: number;
  /** It is asked again and again, so keep it cheap. */
  limit?(): Limit | undefined;
  /** Where to start reading to reach a position, in containers that have no index and would be searched. */
  seekOffset?(seconds: number): number | undefined;
}

/** A source that refuses some of its bytes, and needs to know when a demuxer is only looking around. */
export interface GuardedSource extends Source {
  probing: boolean;
  /** Whether some read may be refused, or need a key to be fetched. */
  readonly partlyLocked: boolean;
}
