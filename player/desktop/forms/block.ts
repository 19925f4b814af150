import type { Point, Size } from "../../../renderers/display.ts";
import { toCells } from "../../../screens/record/cells.ts";
import type { FieldRecord } from "../../../screens/record/field.ts";
import type { Piece } from "../draw/drawing.ts";
import type { Picture, Pictures } from "../draw/picture.ts";
import type { Stage } from "../draw/stage.ts";
import type { Measure } from "../draw/text.ts";
import type { Art } from "../../core/dialogs/form.ts";

/** Something in a form that takes room. It is drawn only if it is in view. */
export interface Block extends Size {
  /** The room above it, and for an inline one beside it. */
  readonly gap: number;
  /** Blocks of the same kind that follow one another share rows. */
  readonly inline?: "button" | "tile";
  draw(at: Point): Piece[];
}

/** One field, and all that decides how it looks. */
export interface Subject {
  readonly field: FieldRecord;
  readonly art: Art | undefined;
  readonly focused: boolean;
  readonly hovered: boolean;
  /** The button that Enter presses. */
  readonly primary: boolean;
  /** In an input: the character that the caret is before, and whether all is selected. */
  readonly caret: number;
  readonly selected: boolean;
  /** What an input method holds at the caret, not yet typed. */
  readonly composed: string;
  readonly problem: string | undefined;
}

/** What is the same for all of a form's fields. */
export interface Room extends Stage {
  /** Between the card's margins. */
  readonly width: number;
  readonly pictures: Pictures;
  /** The labels of the form's table rows. */
  readonly labels: readonly string[];
  readonly tileCount: number;
}

/** A way to draw forms: in pixels, or in characters. */
export interface Kit {
  /** The card's greatest width, and the room inside and around it. */
  frame(stage: Stage, shape: "narrow" | "wide" | "note"): { width: number; padding: Point; margin: Point };
  card(size: Size, at: Point, stage: Stage): Piece;
  logo(picture: Picture, room: Room): Block | undefined;
  field(subject: Subject, room: Room): Block;
  problem(text: string, room: Room): Block;
}

/** The part of an input's text that shows around the caret, split there. Hidden text shows as dots. */
export function aroundCaret({ field, caret, composed }: Subject, width: number, measure: Measure): [string, string] {
  const cells = toCells(field.text).toSpliced(caret, 0, ...toCells(composed))
    .map((cell) => field.display === "hidden" ? "•" : cell);
  caret += toCells(composed).length;
  let [start, end, used] = [Math.min(caret, cells.length), Math.min(caret, cells.length), 0];
  const middle = start;
  while (start > 0 && used + measure(cells[start - 1]) <= width) used += measure(cells[--start]);
  while (end < cells.length && used + measure(cells[end]) <= width) used += measure(cells[end++]);
  return [cells.slice(start, middle).join(""), cells.slice(middle, end).join("")];
}
