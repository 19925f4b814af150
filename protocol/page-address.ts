import { isSafeServer } from "../engine/reel/manifest.ts";
import { safeAddress } from "./address.ts";

/** The address of a page that may drive a player: https or loopback, with its fragment free for the player's key. */
export function pageAddress(address: string): URL | undefined {
  const href = safeAddress(address);
  return href && isSafeServer(href) && !/[#*]/.test(href) ? new URL(href) : undefined;
}
