import { setTimeout as delay } from "node:timers/promises";
import type { Context } from "hono";
import type { ServerContext } from "../context.ts";
import type { Env } from "../http/api.ts";
import { RateLimiter } from "../http/limiter.ts";
import { HttpError } from "../http/refusal.ts";
import * as messages from "./messages.ts";
import { answerPreview } from "./previews.ts";
import { refusal } from "./refusals.ts";
import { SessionRequests } from "./session-requests.ts";
import { Sessions } from "./sessions.ts";

const WRONG_CODES = { burst: 10, perSecond: 0.1 };
const GUESSER_DELAY_MS = 500;
const SWEEP_SECONDS = 3600;

/** What players ask of a licence server. */
export function playerRoutes({ api, store, options, metrics, every }: ServerContext): void {
  const { leaseSeconds = 60, paceBurst: burst = 20, paceSpeed: speed = 8 } = options;
  const sessions = new Sessions(store, leaseSeconds);
  const requests = new SessionRequests(store, leaseSeconds, { burst, speed });
  const wrongCodes = new RateLimiter(WRONG_CODES.burst, WRONG_CODES.perSecond, store.now);
  const countKey = metrics.counter("bioscope_keys_total", "Period keys given to sessions.");
  const countPlay = metrics.counter("bioscope_plays_total", "Plays that were counted, or given back.");
  every(SWEEP_SECONDS, "forget sessions", () => sessions.sweep());

  /** An address that guesses is slowed down, never shut out: honest viewers may share it. */
  async function tryingCode<T>(context: Context<Env>, attempt: () => Promise<T>): Promise<T> {
    const client = api.clientOf(context);
    if (wrongCodes.waitSeconds(client) > 0) await delay(GUESSER_DELAY_MS);
    try {
      return await attempt();
    } catch (error) {
      const wait = error instanceof HttpError && error.code === "code-unknown" ? wrongCodes.take(client) : 0;
      throw wait > 0 ? refusal("too-many-guesses", wait) : error;
    }
  }

  api.route({
    method: "post",
    path: "/v1/licence/preview",
    summary: "How long a title's free preview is, and a period's key if it lies within",
    body: messages.previewShape,
    answer: messages.previewAnswer,
  }, ({ body }) => answerPreview(store, body));

  api.route({
    method: "post",
    path: "/v1/licence/check",
    summary: "The titles of a reel that a code opens",
    body: messages.checkShape,
    answer: messages.checkAnswer,
  }, ({ body, context }) => tryingCode(context, async () => ({ titles: (await sessions.check(body)).titles })));

  api.route({
    method: "post",
    path: "/v1/licence/open",
    summary: "Opens a session for one title with a code",
    body: messages.openShape,
    answer: messages.openAnswer,
  }, ({ body, context }) => tryingCode(context, () => sessions.open(body)));

  api.route({
    method: "post",
    path: "/v1/licence/session",
    summary: "Gives a session a period's key, renews its lease, or closes it",
    body: messages.sessionShape,
    answer: messages.sessionAnswer,
  }, async ({ body }) => {
    const { key, plays } = await requests.answer(body);
    if (key) countKey();
    if (plays !== 0) countPlay({ change: plays > 0 ? "counted" : "returned" });
    return { key };
  });
}
