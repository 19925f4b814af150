import { BioscopeError } from "../errors.ts";
import { westernDigits } from "../util/digits.ts";
import { deriveKey } from "./cipher.ts";
import type { TitlePlace } from "./key-schedule.ts";

/** Crockford's base 32: no I, L, O or U. */
const ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";
/** Five bits each: 120 bits. */
export const CODE_SYMBOLS = 24;
/** x⁵ + x² + 1, which makes the symbols a field. */
const POLYNOMIAL = 0b100101;
const LONGEST_TYPING = 1000;

/** The symbols as a polynomial, at x. Any one wrong symbol, and any two that change places, alter it. */
function checkSymbol(symbols: readonly number[]): number {
  return symbols.reduce((sum, symbol) => {
    const doubled = (sum ^ symbol) << 1;
    return doubled & 32 ? doubled ^ POLYNOMIAL : doubled;
  }, 0);
}

function spell(symbols: readonly number[]): string {
  return symbols.map((symbol, index) => (index > 0 && index % 5 === 0 ? "-" : "") + ALPHABET[symbol]).join("");
}

/** Spells a code from the low five bits of each of 24 bytes, which must be random or derived from a secret. */
export function codeFromBytes(bytes: Uint8Array): string {
  const symbols = Array.from({ length: CODE_SYMBOLS }, (_, index) => bytes[index] & 31);
  return spell([...symbols, checkSymbol(symbols)]);
}

/** A new code, in five groups of five characters. */
export function randomCode(): string {
  return codeFromBytes(crypto.getRandomValues(new Uint8Array(CODE_SYMBOLS)));
}

/** The code that opens a hidden title offline. Whoever holds the title key can tell it, long after packing. */
export function replyCode(titleKey: Uint8Array, { reelId, title }: TitlePlace): string {
  return codeFromBytes(deriveKey(titleKey, reelId, `title ${title} reply code`, CODE_SYMBOLS));
}

/** The one true spelling of a typed code. A slip throws `code-mistyped`, whose message never repeats the code. */
export function normalizeCode(typed: string): string {
  const slip = (what: string): BioscopeError =>
    new BioscopeError("locked", "code-mistyped", `The code is mistyped: ${what}. Check it and type it again.`);
  const characters = [
    ...westernDigits(typed.slice(0, LONGEST_TYPING).normalize("NFKC")).toUpperCase()
      .replace(/[\s\p{Pd}\p{Cf}\p{Pi}\p{Pf}\u2212\u30fc_.,"']/gu, "").replaceAll("O", "0").replace(/[IL\u0130]/g, "1"),
  ];
  const symbols = characters.map((character) => ALPHABET.indexOf(character));
  if (symbols.length !== CODE_SYMBOLS + 1) {
    throw slip(`a code has ${CODE_SYMBOLS + 1} letters and digits, and this has ${symbols.length}`);
  }
  if (symbols.includes(-1)) throw slip(`character ${symbols.indexOf(-1) + 1} appears in no code`);
  if (checkSymbol(symbols.slice(0, -1)) !== symbols.at(-1)) throw slip("a character is wrong, or two changed places");
  return spell(symbols);
}
