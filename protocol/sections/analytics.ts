import * as is from "../../engine/reel/shape.ts";
import { sectionOf, words } from "./read.ts";

/** What a publisher wants to learn of viewing. */
export interface Analytics {
  /** True: the player asks for consent. False: nothing is recorded, whatever the viewer says. */
  readonly enabled: boolean;
  /** Why they ask, in their own words. */
  readonly message?: string;
  /** The address of their privacy notice. */
  readonly privacy?: string;
}

const analytics = is.object<Analytics>({ enabled: is.flag, message: is.optional(words), privacy: is.optional(words) });

/** What a reel says of analytics. Where it says nothing, nobody is asked, but a viewer may still offer. */
export function analyticsOf(
  reel: Parameters<typeof sectionOf>[0],
  warn?: (message: string) => void,
): Analytics | undefined {
  return sectionOf(reel, "analytics", analytics, warn);
}
