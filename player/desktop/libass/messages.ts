import type { Point, RgbaImage, Size } from "../../../renderers/display.ts";
import type { FontFile } from "../../core/subtitles/caption.ts";

/** A stretch of an event's text, and the font that the script wants for it. */
export interface EventPart {
  readonly text: string;
  /** Undefined for tags and drawings. */
  readonly font?: string;
}

/** An event that the worker does not have yet. */
export interface NewEvent {
  /** `ReadOrder` and the fields up to the text. */
  readonly fields: string;
  readonly parts: readonly EventPart[];
  readonly startMs: number;
  readonly durationMs: number;
}

/** What the worker is asked. */
export interface AssJob {
  /** Starts another script, which has no events yet. */
  readonly header?: string;
  /** More fonts. For characters that a style's font lacks, they are tried in this order. */
  readonly fonts: readonly FontFile[];
  readonly events: readonly NewEvent[];
  readonly seconds: number;
  readonly size: Size;
  /** The video's size as it is stored, which blur and rotation are measured by. */
  readonly video: Size;
}

/** A part of the picture of the subtitles, by its corner. */
export type Patch = Point & { readonly image: RgbaImage };

/** What it answers. */
export interface AssResult {
  /** Undefined when they are as they were. */
  readonly patches?: Patch[];
  readonly skippedFonts: { name: string; cause: string }[];
  readonly problem?: string;
}
