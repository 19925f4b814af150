/** A URL without what may be secret: the user, the password, the query and the fragment. */
export function publicName(url: URL): string {
  return url.origin + url.pathname;
}

/** The `Authorization` that a URL's user and password stand for. */
export function basicAuthorization({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined;
  const byte = (_: string, hex: string): string => String.fromCharCode(parseInt(hex, 16));
  return `Basic ${btoa(`${username}:${password}`.replace(/%([0-9a-f]{2})/gi, byte))}`;
}

/** Where a `Location` leads. `Headers` gives a character for each byte, and the server expects those bytes back. */
export function redirectTarget(location: string, from: URL): URL | null {
  const escaped = location.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
  return URL.parse(escaped, from.href);
}
