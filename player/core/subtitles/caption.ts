import type { CodedCue } from "../../../engine/demux/info.ts";
import type { Point, RgbaImage, Size } from "../../../renderers/display.ts";

/** The longest side of a subtitle's picture, and of the screen that it is placed on. */
export const MAX_CAPTION_PIXELS_A_SIDE = 4096;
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
  /** Small letters over it, which tell how it is read. */
  readonly ruby?: string;
}

/** A subtitle's picture, by its place on the screen that it was made for. */
export interface CaptionPicture extends Point {
  readonly image: RgbaImage;
  readonly canvas: Size;
  /** That screen's pixels are the video's, and so need not be square. */
  readonly stretches?: boolean;
}

/** What a packet of pictures does. One with nothing to decode clears the screen. */
export interface PictureCue {
  readonly packet: CodedCue;
  readonly startSeconds: number;
  readonly endSeconds: number;
  readonly decode: (() => CaptionPicture[]) | undefined;
}

/** A font that comes with subtitles or with a reel. */
export interface FontFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** What the events of an ASS script share. */
export interface AssContext {
  /** The script without its events. */
  readonly header: string;
  /** Those that are attached to the media. */
  fonts(): Promise<readonly FontFile[]>;
}

/** An event of an ASS script, whole, for a view that has libass. */
export interface AssEvent {
  readonly script: AssContext;
  /** Its place in the script. */
  readonly order: number;
  /** `Layer,Style,Name,MarginL,MarginR,MarginV,Effect`. */
  readonly fields: string;
  readonly text: string;
  /** The font and size of a style, by default its own. */
  styleOf(name?: string): { font: string; size: number };
  /** It does not look the same for all of its time. */
  readonly moves: boolean;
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
  /** It has letters of one width on a black box, as closed captions do. */
  readonly boxed?: boolean;
  /** The members above are then as near to it as they can come, and a drawing has no text. */
  readonly ass?: AssEvent;
  /** Decodes what it shows in place of text. It never throws. */
  pictures?(): CaptionPicture[];
}

/** Gives the subtitles so far, among them all that show at a position. */
export type CaptionReader = (seconds: number) => readonly Caption[];

/** Subtitles that a title has. */
export interface SubtitleSource {
  /** What a warning calls it. */
  readonly origin: string;
  readonly name?: string;
  readonly language?: string;
  /** Whether it shows unless the viewer asks for something else. */
  readonly preferred: boolean;
  /** It translates signs or foreign speech, for those who understand the rest of the sound. */
  readonly forced?: boolean;
  /** Reads it, and gives a function for its subtitles so far. Throws when nothing in it can be used. */
  open(warn: (problem: string) => void): Promise<CaptionReader> | CaptionReader;
  /** Looks for those that began before a position that playback has jumped to, and calls `onStep` as it goes. */
  lookBack?(seconds: number, onStep: () => void): Promise<void> | undefined;
}

/** What a subtitle says. */
export function textOf({ spans }: Pick<Caption, "spans">): string {
  return spans.map(({ text }) => text).join("").trim();
}

/** Reads `1:02:03,450`, `02:03.45` and their like; NaN for anything else. */
export function parseStamp(stamp: string): number {
  const [, hours = 0, minutes, seconds, fraction = 0] =
    /^(?:(\d+):)?(\d+):(\d+)(?:[.,:](\d*))?$/.exec(stamp.replace(/\s/g, "")) ?? [];
  const total = Number(hours) * 3600 + Number(minutes) * 60 + Number(`${seconds}.${fraction}`);
  return total < Infinity ? total : NaN;
}

/** Refuses a picture that is empty or too large. */
export function checkPictureSize(width: number, height: number): void {
  if (!(width > 0 && height > 0)) throw new Error("a picture has no size");
  if (Math.max(width, height) <= MAX_CAPTION_PIXELS_A_SIDE) return;
  throw new Error(`a picture of ${width}x${height} is over the limit of ${MAX_CAPTION_PIXELS_A_SIDE} pixels a side`);
}

/** Where a row of closed captions goes when the viewer changes their size: rows move apart from the nearer edge. */
export function inGrownGrid({ x, y }: Point, size: number): Point {
  const edge = y < 0.5 ? 0.1 : 0.9;
  return { x: Math.max(0, 0.5 + (x - 0.5) * size), y: edge + (y - edge) * size };
}
