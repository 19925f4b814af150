/** The most characters of one subtitle that are read. */
export const MAX_CAPTION_CHARACTERS = 4000;

/** How a run of a subtitle's text looks. */
export interface SpanStyle {
  readonly bold?: boolean;
  readonly italic?: boolean;
  readonly underline?: boolean;
  /** `#rrggbb`. */
  readonly color?: string;
}

/** A run of text. It may hold line breaks. */
export interface Span extends SpanStyle {
  readonly text: string;
}

/** One subtitle, whatever its format. Lengths are shares of the picture's sides. */
export interface Caption {
  readonly startSeconds: number;
  readonly endSeconds: number;
  readonly spans: readonly Span[];
  /** Where it sits, as on a number pad: 2 is the bottom's middle. */
  readonly align: number;
  /** The place of that corner or side, where the script gives one. */
  readonly place?: { readonly x: number; readonly y: number };
  /** The height of a line. */
  readonly lineHeight?: number;
  readonly margins?: { readonly left: number; readonly right: number; readonly vertical: number };
  readonly outlineColor?: string;
}

/** Subtitles that a title has. */
export interface SubtitleSource {
  /** What a warning calls it. */
  readonly origin: string;
  readonly name?: string;
  readonly language?: string;
  /** Whether it shows unless the viewer asks for something else. */
  readonly preferred: boolean;
  /** Reads it, and gives a function for its subtitles so far. Throws when nothing in it can be used. */
  open(warn: (problem: string) => void): Promise<() => readonly Caption[]> | (() => readonly Caption[]);
}

/** What a subtitle says. */
export function textOf({ spans }: Pick<Caption, "spans">): string {
  return spans.map(({ text }) => text).join("").trim();
}

/** Reads `1:02:03,450`, `02:03.45` and their like; NaN for anything else. */
export function parseStamp(stamp: string): number {
  const [, hours = 0, minutes, seconds, fraction = 0] =
    /^(?:(\d+):)?(\d+):(\d+)(?:[.,:](\d*))?$/.exec(stamp.replace(/\s/g, "")) ?? [];
  return Number(hours) * 3600 + Number(minutes) * 60 + Number(`${seconds}.${fraction}`);
}
