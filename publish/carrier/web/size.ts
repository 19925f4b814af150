import { PART_BYTES } from "../../../protocol/script-parts.ts";

/** The page, the player's script and the notices together are never larger. */
export const MAX_WEB_PLAYER_BYTES = 1_000_000;
/** Of random bytes, 3.13% are escaped. The indexes of a title that is not encrypted have a few more. */
const ESCAPED_SHARE = 0.0335;
/** On a disc a file fills whole sectors, and has an entry in two directories. */
const DISC_BYTES_A_PART = 2048 + 256;
/** An image's descriptors and directories, and the 300 KiB of padding that xorriso adds for drives that read ahead. */
const DISC_BYTES = 420_000;
const GROWTH = 1 + ESCAPED_SHARE + DISC_BYTES_A_PART / PART_BYTES;

/** The most that the web carrier of one reel takes as an ISO, with no added files. A folder or a zip is smaller. */
export function webCarrierBytes(reelBytes: number): number {
  return Math.ceil(reelBytes * GROWTH) + MAX_WEB_PLAYER_BYTES + DISC_BYTES;
}

/** The largest reel whose web carrier fits a size. It is negative where not even the player does. */
export function largestWebReelBytes(carrierBytes: number): number {
  return Math.floor((carrierBytes - MAX_WEB_PLAYER_BYTES - DISC_BYTES) / GROWTH);
}
