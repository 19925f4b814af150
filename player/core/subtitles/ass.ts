// Advanced SubStation Alpha. Each event is kept whole for libass, and read for its text, colours and place for other views.
import {
  type AssContext,
  type AssEvent,
  type Caption,
  MAX_CAPTION_CHARACTERS,
  parseStamp,
  type Span,
  type SpanStyle,
  textOf,
} from "./caption.ts";

const EVENT_FORMAT = "layer,start,end,style,name,marginl,marginr,marginv,effect,text".split(",");
/** An event inside Matroska has no times of its own. */
const PACKET_FORMAT = "readorder,layer,style,name,marginl,marginr,marginv,effect,text".split(",");
/** A drawing can be far longer than any text. */
export const MAX_EVENT_CHARACTERS = 200_000;
const ANIMATION = /\\(k|K|t\s*\(|move|fad)/;
const USUAL_FONT_SIZE = 18;
const USUAL_SIZE = { width: 384, height: 288 };
/** The older format counts the top as 5 to 7 and the middle as 9 to 11. */
const OLD_ALIGNMENTS = [2, 1, 2, 3, 2, 7, 8, 9, 2, 4, 5, 6];

type Fields = Partial<Record<string, string>>;

function fieldsOf(line: string, format: readonly string[]): Fields {
  const values = line.split(",");
  const last = format.length - 1;
  return Object.fromEntries(
    format.map((name, at) => [name, (at < last ? values[at] : values.slice(at).join(","))?.trim()]),
  );
}

/** Colours are written blue first, in hex after `&H` or in decimal. */
function colorOf(text: string | undefined): string | undefined {
  const value = /^&?H/i.test(text ?? "") ? parseInt(text!.replace(/^&?H/i, ""), 16) : parseInt(text ?? "");
  return Number.isNaN(value) ? undefined : `#${Uint8Array.of(value, value >> 8, value >> 16).toHex()}`;
}

function spanStyleOf(style: Fields): SpanStyle {
  const [bold, italic, underline] = [style.bold, style.italic, style.underline].map((flag) => !!Number(flag));
  return { bold, italic, underline, color: colorOf(style.primarycolour) };
}

/** A script's styles, and the events that use them. */
export class AssScript implements AssContext {
  readonly header: string;
  readonly captions: Caption[] = [];
  /** How many events have times that cannot be read. */
  faults = 0;
  readonly #styles = new Map<string, Fields>();
  readonly #size: { width: number; height: number };
  readonly #old: boolean;

  /** Reads a whole script, or the header of an embedded one. */
  constructor(text: string, readonly fonts: AssContext["fonts"] = () => Promise.resolve([])) {
    const [width, height] = ["X", "Y"].map((side) =>
      Number(new RegExp(`^PlayRes${side}: *(\\d+)`, "im").exec(text)?.[1])
    );
    this.#size = width || height ? { width: width || height * 4 / 3, height: height || width * 3 / 4 } : USUAL_SIZE;
    this.#old = /^\[V4 Styles\]/im.test(text);
    const events: Fields[] = [];
    const header: string[] = [];
    let [format, inEvents] = [EVENT_FORMAT, false];
    for (const line of text.split("\n")) {
      const [, kind, rest] = /^\s*(format|style|dialogue|\[events\]):?(.*)/is.exec(line) ?? [];
      const key = kind?.toLowerCase();
      if (/^\s*\[[a-z]/i.test(line)) inEvents = key === "[events]";
      if (!inEvents && key !== "dialogue") header.push(line);
      if (key === "[events]") format = EVENT_FORMAT;
      if (key === "format") format = rest.toLowerCase().split(",", 64).map((name) => name.trim());
      if (key === "dialogue") events.push(fieldsOf(rest, format));
      if (key === "style") this.#styles.set(fieldsOf(rest, format).name?.toLowerCase() ?? "", fieldsOf(rest, format));
    }
    this.header = header.join("\n");
    for (const [order, event] of events.entries()) {
      const [startSeconds, endSeconds] = [parseStamp(event.start ?? ""), parseStamp(event.end ?? "")];
      if (endSeconds >= startSeconds) this.captions.push(...this.#caption(event, order, startSeconds, endSeconds));
      else this.faults++;
    }
  }

  /** The subtitle in a packet of an embedded script, if it shows anything. */
  fromPacket(text: string, startSeconds: number, endSeconds: number): Caption[] {
    const event = fieldsOf(text, PACKET_FORMAT);
    return this.#caption(event, parseInt(event.readorder ?? "") || 0, startSeconds, endSeconds);
  }

  #style(name: string | undefined): Fields {
    return this.#styles.get(name?.toLowerCase().replace(/^\*/, "") ?? "") ?? this.#styles.get("default") ?? {};
  }

  #spans(text: string, base: Fields): Span[] {
    let style = spanStyleOf(base);
    let drawing = false;
    return text.split(/(\{[^{}]*\})/).flatMap((part, index) => {
      if (index % 2 === 0) {
        const text = part.replaceAll("\\N", "\n").replaceAll("\\n", " ").replaceAll("\\h", "\xa0");
        return text && !drawing ? [{ ...style, text }] : [];
      }
      for (const tag of part.slice(1, -1).replace(/\\t\([^)]*\)/g, "").split("\\").slice(1)) {
        const [, name, value] = /^([biup](?=\d*\s*$)|1?c(?=&|H|$)|r)(.*)/s.exec(tag) ?? [];
        const switched = { b: "bold", i: "italic", u: "underline" }[name];
        if (switched) style = { ...style, [switched]: Number(value) === 1 || Number(value) > 500 };
        else if (name === "p") drawing = Number(value) > 0;
        else if (name === "r") style = spanStyleOf(value ? this.#style(value) : base);
        else if (name) style = { ...style, color: colorOf(value) ?? colorOf(base.primarycolour) };
      }
      return [];
    });
  }

  #whole(event: Fields, order: number): AssEvent {
    const { style = "Default", marginl = 0, marginr = 0, marginv = 0, effect = "" } = event;
    const text = event.text?.slice(0, MAX_EVENT_CHARACTERS) ?? "";
    return {
      script: this,
      order,
      fields: [parseInt(event.layer ?? "") || 0, style, "", marginl, marginr, marginv, effect].join(),
      text,
      styleOf: (name) => {
        const { fontname = "", fontsize } = (name && this.#styles.get(name.toLowerCase())) || this.#style(style);
        return { font: fontname, size: Number(fontsize) || USUAL_FONT_SIZE };
      },
      moves: ANIMATION.test(text) || /^(banner|scroll)/i.test(effect),
    };
  }

  #caption(event: Fields, order: number, startSeconds: number, endSeconds: number): Caption[] {
    const text = event.text?.slice(0, MAX_CAPTION_CHARACTERS) ?? "";
    const style = this.#style(event.style);
    const spans = this.#spans(text, style);
    if (!textOf({ spans }) && !/\\p[1-9]/.test(text)) return [];
    const { width, height } = this.#size;
    const tags = text.match(/\{[^{}]*\}/g)?.join("") ?? "";
    const tag = (pattern: RegExp): number[] => pattern.exec(tags)?.slice(1).map(Number) ?? [];
    const [x, y] = tag(/\\(?:pos|move)\(\s*(-?[\d.]+)\s*,\s*(-?[\d.]+)/);
    const align = tag(/\\an([1-9])/)[0] ?? OLD_ALIGNMENTS[tag(/\\a(\d+)/)[0]] ??
      (this.#old ? OLD_ALIGNMENTS[Number(style.alignment)] : Number(style.alignment));
    const margin = (name: string): number => Number(event[name]) || Number(style[name]) || 0;
    return [{
      startSeconds,
      endSeconds,
      spans,
      align: Number.isInteger(align) && align >= 1 && align <= 9 ? align : 2,
      place: Number.isFinite(x + y) ? { x: x / width, y: y / height } : undefined,
      lineHeight: (tag(/\\fs(\d+)/)[0] ?? Number(style.fontsize)) / height || undefined,
      margins: {
        left: margin("marginl") / width,
        right: margin("marginr") / width,
        vertical: margin("marginv") / height,
      },
      outlineColor: colorOf(style.outlinecolour),
      ass: this.#whole(event, order),
    }];
  }
}
