import type { Words } from "../../../protocol/catalogue/words.ts";
import type { Display, Size } from "../../../renderers/display.ts";
import type { Brand } from "../../core/dialogs/brand.ts";
import type { Theme } from "../../core/dialogs/theme.ts";

/** What a layout needs to know. */
export interface Stage {
  readonly size: Size;
  /** The pixels in one unit of design: text is 16 units high. */
  readonly unit: number;
  /** Set on a display of characters. */
  readonly cell: Size | undefined;
  readonly theme: Theme;
  /** With their language and direction. */
  readonly words: Words;
}

/** Things grow with a large display, stay readable on a small one, and shrink only where they would not fit. */
export function stageOf({ size, pixelRatio, characterCell }: Display, { theme, words }: Brand): Stage {
  const comfortable = Math.max(0.9 * pixelRatio, Math.min(size.width / 1150, size.height / 690));
  const unit = Math.max(0.5, Math.min(comfortable, size.width / 440, size.height / 260));
  return { size, unit, cell: characterCell, theme, words };
}

/** Whether forms run from right to left. */
export function isMirrored({ words, cell }: Stage): boolean {
  return words.direction === "rtl" && !cell;
}

/** Where a line of text starts, so far in from the side of a drawing that reading starts at. */
export function lineStart(stage: Stage, { width }: Size, inset: number): { x: number; anchor: "start" | "end" } {
  return isMirrored(stage) ? { x: width - inset, anchor: "end" } : { x: inset, anchor: "start" };
}
