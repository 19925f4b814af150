import type { Point, Rect, Size } from "../../../renderers/display.ts";
import { type Face, glyphOf, pathOf } from "./fonts.ts";
import { type Icon, ICONS } from "../../core/view/icons.ts";
import type { Picture } from "./picture.ts";
import { drawable } from "./text.ts";

/** Where the worker puts a picture's bytes. Escaped text cannot hold it. */
export const PICTURE_MARK = 'href="picture"';
/** From the middle of a line down to its baseline, in ems. */
const BASELINE_EMS = 0.36;
const RIGHT_TO_LEFT = /^\P{L}*[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}]/u;

/** One layer of the overlay, not yet made into pixels: a drawing, or a plain colour. */
export interface Piece extends Rect {
  readonly svg?: string;
  readonly fonts?: readonly string[];
  readonly picture?: Picture;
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
export interface TextStyle extends Look {
  size: number;
  anchor?: "start" | "middle" | "end";
  outline?: { color: string; width: number };
}

const number = (value: number): number => Math.round(value * 100) / 100;

function escape(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Builds a piece from shapes and text, in pixels from its own corner. */
export class Drawing implements Size {
  readonly width: number;
  readonly height: number;
  readonly #parts: string[] = [];
  readonly #fonts = new Set<string>();
  #picture: Picture | undefined;

  constructor({ width, height }: Size) {
    this.width = Math.max(1, Math.ceil(width));
    this.height = Math.max(1, Math.ceil(height));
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

  /** One line of anybody's text, with its middle at `y`. */
  text(text: string | readonly (Look & { text: string })[], { x, y }: Point, style: TextStyle): this {
    const runs = typeof text === "string" ? [{ ...style, text }] : text;
    const rightToLeft = RIGHT_TO_LEFT.test(runs.map((run) => run.text).join(""));
    const spans = runs.map(({ text, color, face = "regular", underline }, index) => {
      const clean = drawable(text).replaceAll("\n", " ");
      this.#fonts.add(pathOf(face));
      for (const character of clean) this.#fonts.add(glyphOf(face, character).path);
      const font = { regular: "", bold: ' font-weight="bold"', italic: ' font-style="oblique"', mono: "" }[face];
      // The renderer takes every line for left-to-right unless it is embedded.
      const start = rightToLeft && index === 0 ? "\u202b" : "";
      return `<tspan font-family="DejaVu Sans${face === "mono" ? " Mono" : ""}"${font} fill="${color}"` +
        `${underline ? ' text-decoration="underline"' : ""}>${start}${escape(clean)}</tspan>`;
    });
    const { size, anchor = "start", outline } = style;
    const stroke = outline
      ? ` stroke="${outline.color}" stroke-width="${
        number(2 * outline.width)
      }" stroke-linejoin="round" paint-order="stroke"`
      : "";
    return this.shape(
      `<text x="${number(x)}" y="${Math.round(y + size * BASELINE_EMS)}" font-size="${number(size)}" ` +
        `text-anchor="${anchor}" style="font-kerning:none" xml:space="preserve"${stroke}>${spans.join("")}</text>`,
    );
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

  /** The finished piece, with its corner at a place. */
  at({ x, y }: Point): Piece {
    const { width, height } = this;
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${
      this.#parts.join("")
    }</svg>`;
    return { x: Math.round(x), y: Math.round(y), width, height, svg, fonts: [...this.#fonts], picture: this.#picture };
  }
}
