// The Unicode Bidirectional Algorithm (UAX #9).
import bidiFactory from "bidi-js/dist/bidi.mjs";

/** Which way a line runs. */
export type Direction = "ltr" | "rtl";

/** Nothing outside these ranges starts a right-to-left run. */
const MAY_TURN = /[\u0590-\u08ff\u200f\u202b\u2067\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;
const ASTRAL_RIGHT_TO_LEFT = /[\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;
let bidi: ReturnType<typeof bidiFactory> | undefined;

/** bidi-js reads UTF-16 units, so a pair of surrogates is replaced by two characters of its class. */
function inBasicPlane(text: string): string {
  return text.replace(
    /[\u{10000}-\u{10ffff}]/gu,
    (one) => ASTRAL_RIGHT_TO_LEFT.test(one) ? "\u05d0\u05d0" : /\p{L}/u.test(one) ? "aa" : "**",
  );
}

/** The embedding level of each UTF-16 unit of a line: odd ones run right to left. */
export function levelsOf(line: string, direction: Direction): Uint8Array {
  if (direction !== "rtl" && !MAY_TURN.test(line)) return new Uint8Array(line.length);
  return (bidi ??= bidiFactory()).getEmbeddingLevels(inBasicPlane(line), direction).levels;
}

/** The direction of a paragraph: that of its first letter. */
export function directionOf(paragraph: string): Direction {
  if (!MAY_TURN.test(paragraph)) return "ltr";
  return (bidi ??= bidiFactory()).getEmbeddingLevels(inBasicPlane(paragraph)).paragraphs[0].level % 2 ? "rtl" : "ltr";
}

/** The direction of a text on a screen. Right-to-left screens start with a Latin name often enough. */
export function directionOn(screen: Direction, text: string): Direction {
  return screen === "rtl" && MAY_TURN.test(text) ? "rtl" : directionOf(text);
}

/** Puts runs from the order of reading into the order from left to right. */
export function inVisualOrder<T extends { level: number }>(runs: readonly T[]): T[] {
  const ordered = [...runs];
  for (let level = runs.reduce((most, run) => Math.max(most, run.level), 0); level > 0; level--) {
    for (let start = 0, end = 0; start < ordered.length; start = ++end) {
      while (end < ordered.length && ordered[end].level >= level) end++;
      ordered.splice(start, end - start, ...ordered.slice(start, end).reverse());
    }
  }
  return ordered;
}
