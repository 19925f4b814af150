// A shop's webhook, signed in the way of Standard Webhooks.
import { Buffer } from "node:buffer";
import { createHmac, timingSafeEqual } from "node:crypto";
import type { Context } from "hono";
import { z } from "zod";
import { BioscopeError } from "../../engine/errors.ts";
import { deriveKey } from "../../engine/reel/cipher.ts";
import { CODE_SYMBOLS, codeFromBytes } from "../../engine/reel/code.ts";
import { sha256 } from "../../engine/reel/crypto.ts";
import { toHex } from "../../engine/util/bytes.ts";
import type { ServerContext } from "../context.ts";
import type { Env } from "../http/api.ts";
import { HttpError } from "../http/refusal.ts";
import { MAKE_WEBHOOK_SECRET } from "../options.ts";
import { codeId } from "./codes.ts";
import { lineShape, TERMS_BYTES, termsShape } from "./terms.ts";

const TOLERANCE_SECONDS = 300;
const PREFIX = "whsec_";
const LEAST_KEY_BYTES = 16;

/** Node's decoder skips what is not base64, which could leave a key that anyone can guess. */
function keyOf(secret: string): Uint8Array {
  if (!secret.startsWith(PREFIX)) return Buffer.from(secret);
  const text = secret.slice(PREFIX.length);
  const key = Buffer.from(text, "base64");
  if (/^[A-Za-z0-9+/]+=*$/.test(text) && key.length >= LEAST_KEY_BYTES) return key;
  const message = `A webhook secret that starts with ${PREFIX} must go on with ${LEAST_KEY_BYTES} or more bytes in ` +
    `base64. Make one with: ${MAKE_WEBHOOK_SECRET}`;
  throw new BioscopeError("usage", "invalid-option", message);
}

/** The secret is not in the database, so a stolen one cannot tell an order's code. */
function orderCode(key: Uint8Array, order: string): string {
  return codeFromBytes(deriveKey(key, order, "order code", CODE_SYMBOLS));
}

/** Gives shops the code for a paid order. */
export function orders({ api, store, options, log, every }: ServerContext): void {
  const keys = (options.webhookSecrets ?? []).map(keyOf);
  const { database: { queries }, now } = store;
  every(TOLERANCE_SECONDS, "forget deliveries", async () => {
    await queries.deleteFrom("deliveries").where("sent_at", "<", now() - 2 * TOLERANCE_SECONDS * 1000).execute();
  });

  async function verify({ req }: Context<Env>, body: Uint8Array): Promise<void> {
    if (keys.length === 0) {
      throw new HttpError(
        403,
        "webhook-off",
        "This server takes no orders. Start it with BIOSCOPE_WEBHOOK_SECRET set.",
      );
    }
    const [id, timestamp, signatures] = ["id", "timestamp", "signature"].map((name) =>
      req.header(`webhook-${name}`) ?? ""
    );
    const signed = Buffer.concat([Buffer.from(`${id}.${timestamp}.`), body]);
    const given = signatures.split(" ").map((one) => Buffer.from(one));
    const isSigned = keys.some((key) => {
      const expected = Buffer.from(`v1,${createHmac("sha256", key).update(signed).digest("base64")}`);
      return given.some((one) => one.length === expected.length && timingSafeEqual(one, expected));
    });
    if (!id || !/^\d+$/.test(timestamp) || !isSigned) {
      throw new HttpError(401, "signature-wrong", "The order's signature is missing or wrong.");
    }
    const sentAt = Number(timestamp) * 1000;
    if (Math.abs(now() - sentAt) > TOLERANCE_SECONDS * 1000) {
      const message = `The order's timestamp is more than ${TOLERANCE_SECONDS} seconds from the server's clock.`;
      throw new HttpError(401, "timestamp-stale", message);
    }
    const isFirst = await queries.insertInto("deliveries").values({ id: toHex(sha256(signed)), sent_at: sentAt })
      .onConflict((conflict) => conflict.doNothing()).returning("id").executeTakeFirst();
    if (!isFirst) throw new HttpError(409, "replayed", "This request was made before. Sign it anew to ask again.");
  }

  api.route({
    method: "post",
    path: "/v1/orders",
    summary: "The code for a paid order. The same order always gives the same code",
    headers: {
      "webhook-id": "Names this message",
      "webhook-timestamp": "When it was sent, in seconds since 1970",
      "webhook-signature": "`v1,` and the base64 HMAC-SHA-256 of `id.timestamp.body`",
    },
    verify,
    body: termsShape.extend({ order: z.union([lineShape(200), z.int()]) }),
    mostBytes: TERMS_BYTES,
    answer: z.object({ order: z.string(), code: z.string(), id: z.string() }),
  }, async ({ body: { order: given, ...terms } }) => {
    const order = String(given);
    const candidates = keys.map((key) => orderCode(key, order));
    const id = await store.codes.keepForOrder(order, candidates[0], terms);
    const code = candidates.find((one) => codeId(one) === id);
    if (!code) {
      throw new HttpError(409, "secret-changed", "This order's code came from a webhook secret that is no longer set.");
    }
    log("info", "order", { id });
    return { order, code, id };
  });
}
