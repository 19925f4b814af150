// Sets one line: splits it into runs of one direction, script and font, and shapes each.
import { scriptOf, visibleCodePoints } from "../../../platform/fonts/scripts.ts";
import { toCells } from "../../../screens/record/cells.ts";
import { type Direction, directionOn, inVisualOrder, levelsOf } from "./direction.ts";
import { type Face, type Font, fontFor, fontGeneration, ownFont } from "./fonts.ts";
import { EM, type ShapedGlyph } from "./harfbuzz.ts";

const MOST_CACHED = 600;
/** Letters of these do not join, so one from another font does no harm to its word. */
const ALPHABETS = new Set(["Latin", "Greek", "Cyrillic"]);

/** A part of a line, in one face. */
export interface LinePart {
  readonly text: string;
  readonly face?: Face;
}

/** What a line's own characters do not say. */
export interface LineOptions {
  /** By default `usualDirectionOf` its text. */
  readonly direction?: Direction;
  /** Chooses among a font's forms of a letter, such as the Chinese and the Japanese. By default the player's. */
  readonly language?: string;
}

/** Characters of a line, from `start` up to `end`, that are shaped together. */
interface Item {
  start: number;
  end: number;
  level: number;
  face: Face;
  script: string;
  font: Font;
}

/** Glyphs of one font, from left to right. Their `x` is from the line's left end, in units of `EM`. */
export interface GlyphRun extends Readonly<Item> {
  readonly glyphs: readonly (ShapedGlyph & { readonly left: number })[];
}

/** A line, with its runs from left to right. */
export interface ShapedLine {
  readonly runs: readonly GlyphRun[];
  readonly widthEms: number;
}

const cache = new Map<string, ShapedLine>();
let usual: Required<LineOptions> = { language: "en", direction: "ltr" };

/** Sets the language and the direction of the screens. */
export function setScreenLanguage({ language, direction }: Required<LineOptions>): void {
  usual = { language, direction };
}

/** The direction of a text on the screens. */
export function usualDirectionOf(text: string): Direction {
  return directionOn(usual.direction, text);
}

type Cluster = Omit<Item, "font"> & { codePoints: number[]; neutral: boolean };

/** What a reader takes for characters. A space, digit or sign has the script of the letter before it. */
function clustersOf(parts: readonly LinePart[], levels: Uint8Array): Cluster[] {
  let end = 0;
  const cells = parts.flatMap(({ text, face = "regular" }) =>
    toCells(text).map((cell) => ({ cell, face, own: scriptOf(String.fromCodePoint(cell.codePointAt(0)!)) }))
  );
  let script = cells.find(({ own }) => own)?.own ?? "Latin";
  return cells.map(({ cell, face, own }) => {
    const start = end;
    end += cell.length;
    script = own ?? script;
    return { start, end, face, script, level: levels[start], codePoints: visibleCodePoints(cell), neutral: !own };
  });
}

/** The font for each of some clusters that have one script and face. */
function fontsOf(clusters: readonly Cluster[]): Font[] {
  const { face, script } = clusters[0];
  const letters = clusters.filter(({ neutral, codePoints }) => !neutral && codePoints.length > 0);
  const first = new Map(letters.map((letter) => [letter, fontFor(face, letter.codePoints)]));
  const whole = ALPHABETS.has(script)
    ? undefined
    : [...new Set(first.values())].find((font) => font && letters.every((one) => one.codePoints.every(font.facts.has)));
  let near = whole ?? first.get(letters[0]) ?? fontFor(face, [0x61])!;
  return clusters.map((cluster) => {
    const { neutral, codePoints } = cluster;
    if (!neutral) return near = whole ?? first.get(cluster) ?? ownFont(face);
    const stays = face !== "mono" || codePoints.length === 0;
    return stays && codePoints.every(near.facts.has) ? near : fontFor(face, codePoints) ?? ownFont(face);
  });
}

function itemsOf(clusters: readonly Cluster[]): Item[] {
  const items: Item[] = [];
  for (let from = 0, to = 0; from < clusters.length; from = to) {
    const { face, script, level } = clusters[from];
    const alike = (other?: Cluster): boolean =>
      other?.face === face && other.script === script && other.level === level;
    while (alike(clusters[to])) to++;
    fontsOf(clusters.slice(from, to)).forEach((font, index) => {
      const { start, end } = clusters[from + index];
      if (index > 0 && items.at(-1)!.font === font) items.at(-1)!.end = end;
      else items.push({ start, end, level, face, script, font });
    });
  }
  return items;
}

function shape(parts: readonly LinePart[], direction: Direction, language: string): ShapedLine {
  const text = parts.map((part) => part.text).join("");
  let pen = 0;
  const runs = inVisualOrder(itemsOf(clustersOf(parts, levelsOf(text, direction)))).map((item) => ({
    ...item,
    glyphs: item.font.shaping.shape(text, item.start, item.end, item.level % 2 ? "rtl" : "ltr", language)
      .map((glyph) => {
        const left = pen;
        pen += glyph.advance;
        return { ...glyph, left, x: left + glyph.x };
      }),
  }));
  return { runs, widthEms: pen / EM };
}

/** Shapes a line that has no line break in it. */
export function shapeLine(parts: readonly LinePart[], { direction, language }: LineOptions = {}): ShapedLine {
  language ||= usual.language;
  direction ??= usualDirectionOf(parts.map(({ text }) => text).join(""));
  const key = `${fontGeneration()} ${direction} ${language} ${parts.map(({ text, face }) => `${face}\0${text}\0`)}`;
  if (!cache.has(key)) {
    if (cache.size >= MOST_CACHED) cache.delete(cache.keys().next().value!);
    cache.set(key, shape(parts, direction, language));
  }
  return cache.get(key)!;
}

/** Where the glyphs of some characters lie, in ems from the line's left end. */
export function extentOf(
  { runs }: ShapedLine,
  start: number,
  end: number,
): { left: number; right: number } | undefined {
  const glyphs = runs.flatMap((run) => run.glyphs.filter(({ cluster }) => cluster >= start && cluster < end));
  const last = glyphs.at(-1);
  return last && { left: glyphs[0].left / EM, right: (last.left + last.advance) / EM };
}

/** Where a caret stands before the character at `index`, in ems from the line's left end. */
export function caretEms({ runs }: ShapedLine, index: number): number {
  const run = runs.find(({ start, end }) => index > start && index <= end) ?? runs.find(({ start }) => start === 0);
  if (!run || run.glyphs.length === 0) return 0;
  const starts = [...run.glyphs.map(({ cluster }) => cluster), run.end].sort((a, b) => a - b);
  const next = starts.find((cluster) => cluster >= Math.max(index, run.start + 1))!;
  const previous = starts.findLast((cluster) => cluster < next)!;
  const { left, right } = extentOf({ runs: [run], widthEms: 0 }, previous, next)!;
  // Inside a ligature, each character has an equal share.
  const share = (index - previous) / (next - previous);
  return run.level % 2 ? right - share * (right - left) : left + share * (right - left);
}
