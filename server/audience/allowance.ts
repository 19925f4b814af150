import type { Context } from "hono";
import type { ServerContext } from "../context.ts";
import type { Env } from "../http/api.ts";
import { RateLimiter } from "../http/limiter.ts";
import { HttpError } from "../http/refusal.ts";

/** What one address may send: enough for a school behind one router, or for a queue that has waited for weeks. */
export const EVENT_RATE = { burst: 20_000, perSecond: 200 };
/** The same for answers, exports and erasures together. */
export const REQUEST_RATE = { burst: 200, perSecond: 1 };
/** The viewers at one address who get a new reward code: a class at once, and then one every three minutes. */
export const REWARD_RATE = { burst: 30, perSecond: 1 / 180 };

/** Spends some of an address's allowance, or throws 429. */
export type Allowance = (context: Context<Env>, cost?: number) => void;

/** Makes an allowance for each address. */
export function allowance({ api, store }: ServerContext, { burst, perSecond }: typeof EVENT_RATE): Allowance {
  const limiter = new RateLimiter(burst, perSecond, store.now);
  return (context, cost) => {
    const wait = limiter.take(api.clientOf(context), cost);
    if (wait > 0) {
      throw new HttpError(429, "too-many-requests", "Too much has come from this address. Try again shortly.", wait);
    }
  };
}
