// A shop's webhook, signed in the way of Standard Webhooks.
import { Buffer } from "node:buffer";
import type { Context } from "hono";
import { z } from "zod";
import { BioscopeError } from "../../engine/errors.ts";
import { hmacSha256, sha256 } from "../../engine/reel/crypto.ts";
import { toHex } from "../../engine/util/bytes.ts";
import { checked } from "../checked.ts";
import type { ServerContext } from "../context.ts";
import type { Env } from "../http/api.ts";
import type { Reviver } from "../http/body.ts";
import { HttpError } from "../http/refusal.ts";
import { MAKE_WEBHOOK_SECRET } from "../options.ts";
import { codeId } from "../licence/codes.ts";
import { lineShape, TERMS_BYTES, termsShape } from "../licence/terms.ts";
import { checkSigned, orderCode, TOLERANCE_SECONDS } from "./signing.ts";

const PREFIX = "whsec_";
const LEAST_KEY_BYTES = 16;

/** What an event's type says of its order. Any other type stands for a payment. */
const REVERSAL = /refund|dispute|chargeback|revoke|cancel/i;
const UNPAID = /fail|pending|expire|unpaid/i;

const orderId = z.union([lineShape(200), z.int()]);
const orderShape = termsShape.extend({ order: orderId });
/** Standard Webhooks' envelope. Its `data` is an order. */
const envelopeShape = z.object({ type: z.string(), timestamp: z.unknown().optional(), data: z.looseObject({}) });

/** Shops' order numbers are often longer than the 15 digits that a JavaScript number keeps. */
const keepDigits: Reviver = (key, value, { source = "" }) =>
  key === "order" && typeof value === "number" && /^\d+$/.test(source) ? source : value;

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
    const right = id ? keys.map((key) => `v1,${hmacSha256(key, signed).toBase64()}`) : [];
    const sentAt = checkSigned(signatures.split(" "), right, timestamp, now());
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
    body: z.union([orderShape, envelopeShape, z.looseObject({})]),
    revive: keepDigits,
    mostBytes: TERMS_BYTES,
    answer: z.object({ order: z.string(), code: z.string(), id: z.string() }).partial(),
  }, async ({ body }) => {
    // Checked again as the one that it is meant to be, so that a refusal names the field.
    const { type, data } = "data" in body ? checked(envelopeShape, body) : { type: "", data: body };
    if (REVERSAL.test(type)) {
      const order = String(checked(z.looseObject({ order: orderId }), data).order);
      await store.codes.reverseOrder(order);
      log("info", "order-reversed");
      return { order };
    }
    if (UNPAID.test(type)) return {};
    const { order: given, ...terms } = checked(orderShape, data);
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
