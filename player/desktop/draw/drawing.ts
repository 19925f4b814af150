import type { Point, Rect, RgbaImage, Size } from "../../../renderers/display.ts";
import { type Icon, ICONS } from "../../core/view/icons.ts";
import type { Face } from "./fonts.ts";
import { lineStamps, lineSvg, reachOf } from "./glyphs.ts";
import type { Picture } from "./picture.ts";
import { type LineOptions, shapeLine } from "./shape.ts";
import type { Stamp } from "./stamp.ts";
import { drawableLine } from "./text.ts";

/** Where the worker puts a picture's bytes. */
export const PICTURE_MARK = 'href="picture"';
/** From the middle of a line down to its baseline, in ems. */
const BASELINE_EMS = 0.36;
/** Marks that are heaped higher than this are cut off. */
const MOST_REACH_EMS = 2;

/** A line of text, and where it lies across its piece. */
export interface DrawnLine {
  readonly text: string;
  readonly left: number;
  readonly width: number;
}

/** One layer of the overlay: a drawing, an image, or a plain colour. */
export interface Piece extends Rect {
  readonly svg?: string;
  /** The lines of text in the drawing. */
  readonly lines?: readonly DrawnLine[];
  /** They lie over the `svg`, in this order. */
  readonly stamps?: readonly Stamp[];
  readonly picture?: Picture;
  /** Pixels that are ready, in place of an `svg`. */
  readonly image?: RgbaImage;
  /** `#rrggbb`, where there is no `svg`. With neither, it is clear. */
  readonly fill?: string;
  readonly opacity?: number;
  /** For a display of characters. */
  readonly text?: string;
}

/** How a box is painted. Colours are `#rrggbb` or `#rrggbbaa`. */
export interface BoxStyle {
  fill?: string;
  radius?: number;
  /** A line along the inside of its edge. */
  stroke?: string;
  strokeWidth?: number;
}

/** How characters look. */
export interface Look {
  color: string;
  face?: Face;
  underline?: boolean;
}

/** How a line of text is set. */
export interface TextStyle extends Look, LineOptions {
  size: number;
  anchor?: "start" | "middle" | "end";
  outline?: { color: string; width: number };
}

const number = (value: number): number => Math.round(value * 100) / 100;

/** Builds a piece from shapes and text, in pixels from its own corner. */
export class Drawing implements Size {
  readonly width: number;
  readonly height: number;
  readonly #parts: string[] = [];
  readonly #lines: DrawnLine[] = [];
  readonly #stamps: Stamp[] = [];
  #top = 0;
  #bottom: number;
  #picture: Picture | undefined;

  constructor({ width, height }: Size) {
    this.width = Math.max(1, Math.ceil(width));
    this.height = this.#bottom = Math.max(1, Math.ceil(height));
  }

  /** A box, by default over the whole drawing. */
  box({ fill = "none", radius = 0, stroke, strokeWidth = 1 }: BoxStyle, rect: Partial<Rect> = {}): this {
    const { x = 0, y = 0, width = this.width, height = this.height } = rect;
    const inset = stroke ? strokeWidth / 2 : 0;
    if (width <= 2 * inset || height <= 2 * inset) return this;
    const line = stroke ? ` stroke="${stroke}" stroke-width="${number(strokeWidth)}"` : "";
    const corner = Math.max(0, Math.min(radius, width / 2, height / 2) - inset);
    return this.shape(
      `<rect x="${number(x + inset)}" y="${number(y + inset)}" width="${number(width - 2 * inset)}" ` +
        `height="${number(height - 2 * inset)}" rx="${number(corner)}" fill="${fill}"${line}/>`,
    );
  }

  /** A disc. */
  dot({ x, y }: Point, radius: number, style: BoxStyle): this {
    return this.box({ ...style, radius }, { x: x - radius, y: y - radius, width: 2 * radius, height: 2 * radius });
  }

  /** An icon, by its centre. */
  icon(name: Icon, { x, y }: Point, size: number, color: string): this {
    const place = `translate(${number(x - size / 2)} ${number(y - size / 2)}) scale(${number(size / 24)})`;
    return this.shape(
      `<g transform="${place}" color="${color}" fill="none" stroke="currentColor" stroke-width="1.8" ` +
        `stroke-linecap="round" stroke-linejoin="round">${ICONS[name]}</g>`,
    );
  }

  /** One line of anybody's text, with its middle at `y`. `start` and `end` are its left and right, in any direction. */
  text(text: string | readonly (Look & { text: string })[], { x, y }: Point, style: TextStyle): this {
    const parts = (typeof text === "string" ? [{ ...style, text }] : text)
      .map((part) => ({ ...part, text: drawableLine(part.text), face: part.face ?? "regular" }));
    const line = shapeLine(parts, style);
    const { size, anchor = "start", outline } = style;
    const width = line.widthEms * size;
    const left = x - width * { start: 0, middle: 0.5, end: 1 }[anchor];
    const baseline = Math.round(y + size * BASELINE_EMS);
    const [reach, edge] = [reachOf(line), outline?.width ?? 0];
    this.#top = Math.min(this.#top, Math.floor(baseline - Math.min(MOST_REACH_EMS, reach.above) * size - edge));
    this.#bottom = Math.max(this.#bottom, Math.ceil(baseline + Math.min(MOST_REACH_EMS, reach.below) * size + edge));
    this.#lines.push({ text: parts.map((part) => part.text).join(""), left, width });
    let end = 0;
    const inks = parts.map((part) => ({ ...part, end: end += part.text.length }));
    const setting = { x: left, y: baseline, size, outline };
    if (!outline) return this.shape(lineSvg(line, inks, setting));
    this.#stamps.push(...lineStamps(line, inks, setting));
    return this;
  }

  /** A picture over the whole drawing, cropped to cover it. */
  picture(picture: Picture, radius = 0): this {
    this.#picture = picture;
    const size = `width="${this.width}" height="${this.height}"`;
    return this.shape(
      `<clipPath id="edge"><rect ${size} rx="${number(radius)}"/></clipPath>` +
        `<g clip-path="url(#edge)"><image ${size} preserveAspectRatio="xMidYMid slice" ${PICTURE_MARK}/></g>`,
    );
  }

  /** SVG of our own making. */
  shape(svg: string): this {
    this.#parts.push(svg);
    return this;
  }

  /** The finished piece, with its corner at a place. It grows up and down for letters that are taller than their line. */
  at({ x, y }: Point): Piece {
    const [width, height, top] = [this.width, this.#bottom - this.#top, this.#top];
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" ` +
      `viewBox="0 ${top} ${width} ${height}">${this.#parts.join("")}</svg>`;
    const stamps = this.#stamps.map((stamp) => ({ ...stamp, y: stamp.y - top }));
    const place = { x: Math.round(x), y: Math.round(y) + top, width, height };
    return { ...place, svg, stamps, lines: this.#lines, picture: this.#picture };
  }
}
