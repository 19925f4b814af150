import { BioscopeError } from "../errors.ts";
import type { Work } from "../sync/clock.ts";

/** A key that the engine needs. Later releases may add types: answer `undefined` to those that you do not know. */
export type KeyRequest =
  /** The 16-byte Common Encryption key for a key ID (32 lower-case hex digits). */
  | { readonly type: "cenc"; readonly keyId: string }
  /** The 32-byte key of a whole title (from 1) in a reel. */
  | { readonly type: "title"; readonly reelId: string; readonly title: number }
  /** The 32-byte key of one period (from 0) of a title. It is asked for when there is no title key. */
  | { readonly type: "period"; readonly reelId: string; readonly title: number; readonly period: number };

/** Supplies keys as playback needs them. */
export interface KeyProvider {
  /**
   * Gives the key, or `undefined` when it has none: playback then stops with `locked`. To give the reason, throw a
   * `BioscopeError` of kind `locked`. Playback waits while the promise is pending.
   */
  getKey(request: KeyRequest, work: Work): Uint8Array | undefined | Promise<Uint8Array | undefined>;
}

/** Says that a Common Encryption key gives noise in the media called `name`. */
export function wrongKeyError(keyId: string, name: string): BioscopeError {
  return new BioscopeError("locked", "key-wrong", `The key for key ID ${keyId} does not decrypt ${name}.`);
}
