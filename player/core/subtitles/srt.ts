// SubRip and WebVTT, which are alike enough for one lenient reader.
import { type Caption, MAX_CAPTION_CHARACTERS, parseStamp, type Span, type SpanStyle, textOf } from "./caption.ts";

const TIMING = /^\s*(\d[\d:,. ]{2,20}?) *-{1,2}> *(\d[\d:,.]{2,20})(.*)$/;
/** Only known tags are markup: `a <b` and `<unknown>` stay text. */
const TAG = /<(\/?)(b|i|u|s|font|c|v|lang|ruby|rt|rp|br)((?:[\s./][^<>]*)?)>|<[\d:.]{5,}>|\{\\[^{}]*\}/gi;
const ENTITIES: Record<string, string> = {
  amp: "&",
  lt: "<",
  gt: ">",
  quot: '"',
  nbsp: "\xa0",
  lrm: "\u200e",
  rlm: "\u200f",
};
/** The colours that subtitles call by name. */
export const COLORS: ReadonlyMap<string, string> = new Map(Object.entries({
  white: "#ffffff",
  yellow: "#ffff00",
  cyan: "#00ffff",
  lime: "#00ff00",
  green: "#00c000",
  red: "#ff0000",
  magenta: "#ff00ff",
  blue: "#4060ff",
  orange: "#ffa500",
}));

function unescape(text: string): string {
  return text.replace(
    /&(?:(amp|lt|gt|quot|nbsp|lrm|rlm)|#(\d{1,6}|x[\da-f]{1,5}));/gi,
    (_, name, code) => name ? ENTITIES[name.toLowerCase()] : String.fromCodePoint(Number(`0${code}`)),
  );
}

function styleOf(tag: string, attributes: string): SpanStyle {
  const named = tag === "font" ? /color\s*=\s*["']?#?(\w+)/i.exec(attributes)?.[1] : /^\.(\w+)/.exec(attributes)?.[1];
  const color = /^[\da-f]{6}$/i.test(named ?? "") ? `#${named}` : COLORS.get(named?.toLowerCase() ?? "");
  return { b: { bold: true }, i: { italic: true }, u: { underline: true } }[tag] ?? (color ? { color } : {});
}

/** A subtitle's text, with its tags and entities read. */
function readMarkup(marked: string): Pick<Caption, "spans" | "align"> {
  const text = marked.slice(0, MAX_CAPTION_CHARACTERS).replace(/\r\n?|\\N/g, "\n").trim();
  const spans: Span[] = [];
  const open: { tag: string; style: SpanStyle }[] = [];
  /** Where the spans start that the next ruby text is for. */
  let baseStart = 0;
  const add = (text: string): void => {
    const inside = (tag: string): boolean => open.some((one) => one.tag === tag);
    if (!text || inside("rp")) return;
    const base = inside("rt") ? spans.splice(baseStart) : [];
    const ruby = (base[0]?.ruby ?? "") + unescape(text);
    if (base.length > 0) spans.push({ ...base[0], text: base.map((span) => span.text).join(""), ruby });
    else spans.push(Object.assign({ text: unescape(text) }, ...open.map(({ style }) => style)));
  };
  let at = 0;
  for (const { 0: whole, 1: closes, 2: name = "", 3: attributes, index } of text.matchAll(TAG)) {
    add(text.slice(at, index));
    at = index + whole.length;
    const tag = name.toLowerCase();
    const opened = open.findLastIndex((one) => one.tag === tag);
    if (tag === "br") add("\n");
    else if (tag && !closes) open.push({ tag, style: styleOf(tag, attributes) });
    // The end of a ruby also ends its ruby text.
    else if (opened >= 0) open.splice(opened, tag === "ruby" ? Infinity : 1);
    if (tag === "ruby" || (tag === "rt" && closes)) baseStart = spans.length;
  }
  add(text.slice(at));
  return { spans, align: Number(/\{[^{}]*\\an([1-9])/.exec(text)?.[1] ?? 2) };
}

/** The place on the number pad that a WebVTT cue's settings come nearest to. */
function alignOf(settings: string): number | undefined {
  const [, line, percent] = /line:(-?[\d.]+)(%?)/.exec(settings) ?? [];
  const side = /align:(\w+)/.exec(settings)?.[1];
  if (!line && !side) return undefined;
  const height = percent ? Number(line) / 100 : Number(line ?? -1) < 0 ? 1 : Number(line) / 16;
  const column = side === "start" || side === "left" ? 1 : side === "end" || side === "right" ? 3 : 2;
  return column + (height < 1 / 3 ? 6 : height < 2 / 3 ? 3 : 0);
}

/** One cue's text, with what follows its times in WebVTT. */
export function readCue(text: string, settings = ""): Pick<Caption, "spans" | "align"> {
  const { spans, align } = readMarkup(text);
  return { spans, align: alignOf(settings) ?? align };
}

/** Reads a file's subtitles, and counts those whose times cannot be read. */
export function parseSrt(text: string): { captions: Caption[]; faults: number } {
  const lines = text.split("\n");
  const timings = lines.flatMap((line, index) => line.includes("-->") || TIMING.test(line) ? [index] : []);
  const isVtt = text.startsWith("WEBVTT");
  const captions: Caption[] = [];
  let faults = 0;
  timings.forEach((first, index) => {
    const [, start = "", end = "", settings = ""] = TIMING.exec(lines[first]) ?? [];
    const [startSeconds, endSeconds] = [parseStamp(start), parseStamp(end)];
    if (!(endSeconds >= startSeconds)) return void faults++;
    const body = lines.slice(first + 1, timings[index + 1]).map((line) => line.trim());
    // In WebVTT an empty line ends the text. SubRip files have them anywhere, and the next subtitle's number last.
    if (isVtt && body.includes("")) body.length = body.indexOf("");
    else if (index + 1 < timings.length && /^\ufeff?\d+$/.test(body.at(-1) ?? "")) body.pop();
    const { spans, align } = readCue(body.filter(Boolean).join("\n"), settings);
    if (textOf({ spans })) captions.push({ startSeconds, endSeconds, spans, align });
  });
  return { captions, faults };
}
