const MOST_CHARACTERS = 2000;

/** What a message calls the addresses that `safeAddress` takes. */
export const SAFE_ADDRESS =
  `an http, https or mailto address, with no password and at most ${MOST_CHARACTERS} characters`;

/** The plain spelling of an http(s) or mailto address; undefined for anything else. */
export function safeAddress(address: string): string | undefined {
  const url = URL.parse(address.trim());
  if (!url || !["http:", "https:", "mailto:"].includes(url.protocol) || url.username || url.password) return undefined;
  return url.href.length <= MOST_CHARACTERS ? url.href : undefined;
}
