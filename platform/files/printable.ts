/** Makes text safe for a terminal: control characters and direction overrides show as escapes. Lines, also with CRLF, and tabs stay. */
export function printable(text: string): string {
  return text.replaceAll("\r\n", "\n").replace(/(?![\n\t])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x100 ? `\\x${code.toString(16).padStart(2, "0")}` : `\\u${code.toString(16)}`;
  });
}

/** The same for text that must stay on one line. */
export function printableLine(text: string): string {
  return printable(text.replace(/\s*[\r\n\t]\s*/g, " "));
}
