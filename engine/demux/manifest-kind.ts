/** The text of a manifest, or of its start, in UTF-8 or UTF-16. */
export function manifestText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const little = (first === 0xff && second === 0xfe) || (first > 0 && second === 0);
  const big = (first === 0xfe && second === 0xff) || (first === 0 && second > 0);
  return new TextDecoder(little ? "utf-16le" : big ? "utf-16be" : "utf-8").decode(bytes);
}

/** What kind of manifest a text starts. A plain M3U list of files is none. */
export function manifestKindOf(text: string): "hls" | "dash" | undefined {
  if (/^\s*#EXTM3U/i.test(text)) return /^[ \t]*#EXT-X-/im.test(text) ? "hls" : undefined;
  return /^\s*</.test(text) && /<([\w-]+:)?MPD[\s>/]/.test(text) ? "dash" : undefined;
}
