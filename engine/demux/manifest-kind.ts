/** Text that is not all UTF-8: in the encoding that its XML declares, or else with those lines in Windows-1252. */
function legacyText(bytes: Uint8Array, asUtf8: string): string {
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w-]+)/i.exec(asUtf8.slice(0, 200))?.[1];
  try {
    if (declared) return new TextDecoder(declared).decode(bytes);
  } catch {
    // An encoding that nobody knows.
  }
  const western = new TextDecoder("windows-1252").decode(bytes).split("\n");
  return asUtf8.split("\n").map((line, index) => line.includes("\ufffd") ? western[index].replace(/^ï»¿/, "") : line)
    .join("\n");
}

/** The text of a manifest, or of its start, in UTF-8, UTF-16 or a legacy encoding. */
export function manifestText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const little = (first === 0xff && second === 0xfe) || (first > 0 && second === 0);
  const big = (first === 0xfe && second === 0xff) || (first === 0 && second > 0);
  const text = new TextDecoder(little ? "utf-16le" : big ? "utf-16be" : "utf-8").decode(bytes);
  return little || big || !text.includes("\ufffd") ? text : legacyText(bytes, text);
}

/** What kind of manifest a text starts. A plain M3U list of files is none. */
export function manifestKindOf(text: string): "hls" | "dash" | undefined {
  if (/^\s*#EXTM3U/i.test(text)) return /^[ \t]*#EXT-X-/im.test(text) ? "hls" : undefined;
  return /^\s*</.test(text) && /<([\w-]+:)?MPD[\s>/]/.test(text) ? "dash" : undefined;
}
