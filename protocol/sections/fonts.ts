import * as is from "../../engine/reel/shape.ts";
import { sectionOf, words } from "./read.ts";

/** The most fonts in a reel. */
export const MAX_FONTS = 64;

/** A font that a reel carries, cut down to the glyphs that its texts need. */
export interface CarriedFont {
  readonly attachment: string;
  /** It draws only what the player's own font cannot, and what an ASS script asks it to. */
  readonly reserve?: boolean;
  readonly bold?: boolean;
  readonly italic?: boolean;
}

const flag = is.optional(is.flag);
const fonts = is.list(
  is.object<CarriedFont>({ attachment: words, reserve: flag, bold: flag, italic: flag }),
  MAX_FONTS,
);

/** A reel's fonts, in the order in which they are tried. */
export function fontsOf(
  reel: Parameters<typeof sectionOf>[0],
  warn?: (message: string) => void,
): readonly CarriedFont[] {
  return sectionOf(reel, "fonts", fonts, warn) ?? [];
}
