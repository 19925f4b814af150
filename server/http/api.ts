import { timingSafeEqual } from "node:crypto";
import { type Context, Hono } from "hono";
import type { z } from "zod";
import { sha256 } from "../../engine/reel/crypto.ts";
import { checked } from "../checked.ts";
import type { ServerOptions } from "../options.ts";
import { parseJson, readBody, type Reviver } from "./body.ts";
import { clientAddresses } from "./client-address.ts";
import { RateLimiter } from "./limiter.ts";
import { HttpError } from "./refusal.ts";

/** What Hono knows of a connection. */
export interface Env {
  Bindings: { remoteAddr: Deno.NetAddr };
}

/** A JSON route. This one description checks its requests and writes its part of the OpenAPI document. */
export interface Route<Body = unknown, Query = unknown> {
  method: "get" | "post" | "put" | "delete";
  /** With parameters as Hono writes them: `/v1/admin/codes/:id`. */
  path: string;
  summary: string;
  /** It needs the admin token. */
  admin?: boolean;
  query?: z.ZodType<Query>;
  body?: z.ZodType<Body>;
  /** The default is `DEFAULT_BODY_BYTES`. */
  mostBytes?: number;
  /** Headers that `verify` needs, and what each means. */
  headers?: Record<string, string>;
  /** Sees the body's bytes before they are parsed, and throws to refuse them. */
  verify?(context: Context<Env>, body: Uint8Array): void | Promise<void>;
  /** As for `JSON.parse`. */
  revive?: Reviver;
  /** The shape of a successful answer, for the document alone. */
  answer?: z.ZodType;
}

/** Gives the answer: a `Response`, or a value to send as JSON. It throws an `HttpError` to refuse. */
export type Handler<Body, Query> = (request: { body: Body; query: Query; context: Context<Env> }) => unknown;

export const DEFAULT_BODY_BYTES = 4096;
const WRONG_TOKENS = { burst: 10, perSecond: 0.1 };

/** The token in a request's `Authorization` header. */
export function bearerToken({ req }: Context<Env>): string | undefined {
  return /^bearer +(.*)/i.exec(req.header("authorization") ?? "")?.[1];
}

/** The server's routes. */
export class Api {
  /** For routes that are not JSON. Read their bodies with `readBody`. */
  readonly app: Hono<Env> = new Hono<Env>();
  readonly routes: Route[] = [];
  readonly #addressOf: (peer: string, forwardedFor?: string) => string;
  readonly #wrongTokens: RateLimiter;

  constructor(private readonly options: ServerOptions, now: () => number) {
    this.#addressOf = clientAddresses(options.trustedProxies ?? []);
    this.#wrongTokens = new RateLimiter(WRONG_TOKENS.burst, WRONG_TOKENS.perSecond, now);
  }

  /** Adds a JSON route. */
  route<Body = undefined, Query = undefined>(route: Route<Body, Query>, handle: Handler<Body, Query>): void {
    this.routes.push(route);
    this.app.on(route.method.toUpperCase(), route.path, async (context) => {
      if (route.admin) this.checkAdminToken(context, bearerToken(context));
      const query = (route.query && checked(route.query, context.req.query())) as Query;
      let body = undefined as Body;
      if (route.body) {
        const bytes = await readBody(context.req.raw, route.mostBytes ?? DEFAULT_BODY_BYTES);
        await route.verify?.(context, bytes);
        body = checked(route.body, parseJson(bytes, route.revive));
      }
      const answer = await handle({ body, query, context });
      return answer instanceof Response ? answer : Response.json(answer);
    });
  }

  /** Who sent a request, as a key for a `RateLimiter`. */
  clientOf(context: Context<Env>): string {
    return this.#addressOf(context.env.remoteAddr.hostname, context.req.header("x-forwarded-for"));
  }

  /** Throws unless this is the admin token. */
  checkAdminToken(context: Context<Env>, given: string | undefined): void {
    const { adminToken } = this.options;
    if (adminToken === undefined) {
      throw new HttpError(403, "admin-off", "This server has no admin token. Start it with BIOSCOPE_ADMIN_TOKEN set.");
    }
    this.checkToken(context, given, adminToken, "admin");
  }

  /** Throws unless the right token is given. After some wrong ones, an address must wait, whatever it sends. */
  checkToken(context: Context<Env>, given: string | undefined, right: string, name: string): void {
    const client = `${name} ${this.clientOf(context)}`;
    const wait = this.#wrongTokens.waitSeconds(client);
    if (wait > 0) throw new HttpError(429, "too-many-tries", "Too many wrong tokens. Try again shortly.", wait);
    const hash = (text: string): Uint8Array => sha256(new TextEncoder().encode(text));
    if (given !== undefined && timingSafeEqual(hash(given), hash(right))) return;
    if (given !== undefined) this.#wrongTokens.take(client);
    throw new HttpError(401, "token-wrong", `The ${name} token is missing or wrong.`);
  }
}
