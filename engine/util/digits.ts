const DIGIT = /\p{Nd}/u;
/** Unicode counts these as letters, though they are written digit by digit too. */
const HAN_DIGITS = "〇一二三四五六七八九";

/** Unicode keeps each script's digits in a run from zero to nine. Some runs follow one another. */
function valueOf(digit: string): number {
  if (HAN_DIGITS.includes(digit)) return HAN_DIGITS.indexOf(digit);
  let before = 0;
  while (DIGIT.test(String.fromCodePoint(digit.codePointAt(0)! - before - 1))) before++;
  return before % 10;
}

/** A text with the digits of any script as 0 to 9. */
export function westernDigits(text: string): string {
  return text.replace(/[\p{Nd}〇一二三四五六七八九]/gu, (digit) => String(valueOf(digit)));
}
