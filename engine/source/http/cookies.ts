import { Cookie, CookieJar } from "tough-cookie";

/** RFC 6265 asks that at least 4,096 bytes a cookie, and 50 cookies a domain, be kept. */
const MAX_COOKIE_BYTES = 8192;
const MAX_COOKIES = 200;

/**
 * The cookies that servers set while one input is read, kept in memory by the rules of RFC 6265. It is stricter in one
 * way: a cookie that names no domain does not go to another port, as that is another origin.
 */
export class Cookies {
  /** By port; the cookies that name a domain are under `*`. */
  readonly #jars = new Map<string, CookieJar>();
  readonly #names = new Set<string>();

  /** Takes the `Set-Cookie` lines of a response. */
  keep(url: URL, lines: readonly string[]): void {
    for (const line of lines) {
      const cookie = line.length <= MAX_COOKIE_BYTES && Cookie.parse(line);
      if (!cookie) continue;
      const name = [url.host, cookie.domain, cookie.path, cookie.key].join(" ");
      if (!this.#names.has(name) && this.#names.size >= MAX_COOKIES) continue;
      this.#names.add(name);
      const port = cookie.domain ? "*" : url.port;
      if (!this.#jars.has(port)) this.#jars.set(port, new CookieJar());
      this.#jars.get(port)!.setCookieSync(cookie, url.href, { ignoreError: true });
    }
  }

  /** The `Cookie` header for a request. A cookie that the server has set replaces the user's own of that name. */
  headerFor(url: URL, own: string | null): string {
    const kept = [url.port, "*"].flatMap((port) => this.#jars.get(port)?.getCookiesSync(url.href) ?? []);
    const others = own?.split(/;\s*/).filter((pair) => !kept.some(({ key }) => pair.startsWith(`${key}=`))) ?? [];
    return [...others, ...kept.map((cookie) => cookie.cookieString())].join("; ");
  }
}
