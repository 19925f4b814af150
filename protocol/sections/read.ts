import { messageOf } from "../../engine/errors.ts";
import * as is from "../../engine/reel/shape.ts";

/** The longest text in a section. */
export const MAX_TEXT_CHARACTERS = 2000;

/** A publisher's text. */
export const words: is.Shape<string> = is.text(MAX_TEXT_CHARACTERS);

/** A section of a reel or a title. One of the wrong shape is skipped with a warning: the video matters more. */
export function sectionOf<T>(
  owner: { readonly name: string; readonly sections: Readonly<Record<string, unknown>> } | undefined,
  name: string,
  shape: is.Shape<T>,
  warn?: (message: string) => void,
): T | undefined {
  try {
    return is.optional(shape)(owner?.sections[name], name);
  } catch (error) {
    warn?.(`${owner?.name}: the section "${name}" is skipped, as ${messageOf(error)}.`);
  }
}
