/** Chinese characters, kana and bopomofo, which share their fonts and their lines. */
export const CJK = "CJK";
/** Any script that has no name here. */
const OTHER = "Other";

const NAMES = (
  "Latin Cyrillic Greek Arabic Hebrew Devanagari Bengali Thai Hangul Tamil Telugu Gujarati Gurmukhi Kannada " +
  "Malayalam Oriya Sinhala Lao Khmer Myanmar Tibetan Ethiopic Georgian Armenian Syriac Thaana Mongolian Nko Adlam"
).split(" ");
const NEUTRAL = /[\p{sc=Common}\p{sc=Inherited}]/u;
const EAST_ASIAN = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Bopomofo}\u3000-\u303f\u30fb\u30fc\uff01-\uff65]/u;
const patterns = new Map<string, RegExp>();

/** The script of a character, by its name in Unicode. Undefined for spaces, digits and signs that scripts share. */
export function scriptOf(character: string): string | undefined {
  if (character < "\x80") return /^[a-z]/i.test(character) ? "Latin" : undefined;
  if (EAST_ASIAN.test(character)) return CJK;
  if (NEUTRAL.test(character)) return undefined;
  return NAMES.find((name) => {
    if (!patterns.has(name)) patterns.set(name, new RegExp(`\\p{sc=${name}}`, "u"));
    return patterns.get(name)!.test(character);
  }) ?? OTHER;
}

/** The characters of a text that need a glyph: not line breaks, joiners or marks of direction. */
export function visibleCodePoints(text: string): number[] {
  return Array.from(text.replace(/[\p{Default_Ignorable_Code_Point}\p{Cc}]/gu, ""), (one) => one.codePointAt(0)!);
}
