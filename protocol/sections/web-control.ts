import * as is from "../../engine/reel/shape.ts";
import { sectionOf, words } from "./read.ts";

export const MAX_ORIGINS = 20;

/** Which pages may drive a player. */
export interface WebControl {
  /** The page that the player opens. The default is the questionnaire on the reel's server. */
  readonly page?: string;
  /** Every origin that may connect, the page's own among them. */
  readonly origins: readonly string[];
  /** The first title waits for the page. */
  readonly paused?: boolean;
}

const webControl = is.object<WebControl>({
  page: is.optional(words),
  origins: is.list(words, MAX_ORIGINS + 1),
  paused: is.optional(is.flag),
});

/** What a reel says of web control. */
export function webControlOf(
  reel: Parameters<typeof sectionOf>[0],
  warn?: (message: string) => void,
): WebControl | undefined {
  return sectionOf(reel, "webControl", webControl, warn);
}
