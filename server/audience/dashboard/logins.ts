import { Buffer } from "node:buffer";
import { createHmac, timingSafeEqual } from "node:crypto";
import type { Context } from "hono";
import { generateCookie, getCookie } from "hono/cookie";
import { ID, randomId } from "../../../protocol/audience/messages.ts";
import type { Env } from "../../http/api.ts";
import { HttpError } from "../../http/refusal.ts";
import type { Store } from "../../store.ts";

export const LOGIN_SECONDS = 12 * 3600;
const COOKIE = "bioscope_login";

const forged = (): HttpError =>
  new HttpError(
    403,
    "forged-request",
    "That request did not come from this dashboard. Load the page again, and retry.",
  );

/** Refuses a request that the browser says another site has made. */
export function checkSameSite({ req }: Context<Env>): void {
  const site = req.header("sec-fetch-site");
  const origin = req.header("origin");
  const hosts = [req.header("host"), req.header("x-forwarded-host")];
  if (site ? site !== "same-origin" : origin && !hosts.includes(URL.parse(origin)?.host ?? "")) throw forged();
}

/** Who has logged in. Replicas share it, and a new admin token ends every log-in. */
export class Logins {
  constructor(private readonly store: Store, private readonly adminToken: string) {}

  /** Begins a log-in, and gives its `Set-Cookie`. */
  async begin(context: Context<Env>): Promise<string> {
    const { database: { queries }, now } = this.store;
    const secret = randomId();
    await queries.deleteFrom("logins").where("ends_at", "<=", now()).execute();
    await queries.insertInto("logins").values({ id: this.#derive("id", secret), ends_at: now() + LOGIN_SECONDS * 1000 })
      .execute();
    return this.#cookie(context, secret, LOGIN_SECONDS);
  }

  /** The token that this log-in's forms carry, or undefined for someone who is not logged in. */
  async csrfOf(context: Context<Env>): Promise<string | undefined> {
    const secret = getCookie(context, COOKIE) ?? "";
    const found = ID.test(secret) && await this.store.database.queries.selectFrom("logins").select("id")
      .where("id", "=", this.#derive("id", secret)).where("ends_at", ">", this.store.now()).executeTakeFirst();
    return found ? this.#derive("csrf", secret) : undefined;
  }

  /** Ends a log-in, and gives the `Set-Cookie` that forgets it. */
  async end(context: Context<Env>): Promise<string> {
    const id = this.#derive("id", getCookie(context, COOKIE) ?? "");
    await this.store.database.queries.deleteFrom("logins").where("id", "=", id).execute();
    return this.#cookie(context, "", 0);
  }

  #derive(purpose: string, secret: string): string {
    return createHmac("sha256", this.adminToken).update(`bioscope 1 login ${purpose} ${secret}`).digest("hex").slice(
      0,
      32,
    );
  }

  /** With no path, a cookie holds for the dashboard's folder, wherever a proxy has put that. */
  #cookie({ req }: Context<Env>, value: string, maxAge: number): string {
    const secure = req.header("origin")?.startsWith("https:") || req.header("x-forwarded-proto") === "https";
    return generateCookie(COOKIE, value, { path: undefined, httpOnly: true, sameSite: "Lax", secure, maxAge });
  }
}

/** Refuses a form that lacks its log-in's token. */
export function checkCsrf(given: string | null, csrf: string): void {
  if (!given || !ID.test(given) || !timingSafeEqual(Buffer.from(given), Buffer.from(csrf))) throw forged();
}
