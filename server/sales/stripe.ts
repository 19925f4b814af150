// Stripe Checkout: its signed events give and revoke codes, and its success page shows the buyer theirs.
import { html } from "hono/html";
import { z } from "zod";
import { hmacSha256, sha256 } from "../../engine/reel/crypto.ts";
import { concatBytes, toHex, utf8 } from "../../engine/util/bytes.ts";
import { type Html, respond } from "../audience/pages/page.ts";
import { checked } from "../checked.ts";
import type { ServerContext } from "../context.ts";
import { HttpError } from "../http/refusal.ts";
import { codeId } from "../licence/codes.ts";
import { lineShape } from "../licence/terms.ts";
import { checkSigned, orderCode } from "./signing.ts";
import { termsIn } from "./stripe-terms.ts";

const MAX_EVENT_BYTES = 1024 * 1024;
const SESSION_ID = /^cs_\w{1,250}$/;
/** The event usually comes before the buyer does. A bank transfer's takes days. */
const RELOAD_SECONDS = 3;

const PAYMENTS = new Set(["checkout.session.completed", "checkout.session.async_payment_succeeded"]);
const SETTLED = new Set(["paid", "no_payment_required"]);
const eventShape = z.object({ type: z.string(), data: z.object({ object: z.looseObject({}) }).optional() });
const paymentIntent = lineShape(200).nullish();
const sessionShape = z.object({
  id: z.string().regex(SESSION_ID, "must be a Checkout Session's id"),
  payment_status: z.string(),
  payment_intent: paymentIntent,
  metadata: z.record(z.string(), z.string()).nullish(),
});
/** A charge or a dispute. `refunded` is true once all of a charge is. */
const reversalShape = z.object({ payment_intent: paymentIntent, refunded: z.boolean().optional() });

function page(title: string, content: Html, status?: number): Promise<Response> {
  const body = html`<main class="card stack"><h1>${title}</h1>${content}</main>`;
  return respond({ title, body, stylesheet: "form", status });
}

/** Takes Stripe's events, and serves the page that it sends buyers to. */
export function stripe({ api, store, options, log }: ServerContext): void {
  const keys = (options.stripeSecrets ?? []).map(utf8);
  /** The session's id is the buyer's proof, so it is not stored. The first is for a new order. */
  const codesOf = (session: string): string[] => keys.map((key) => orderCode(key, session));

  async function pay(object: unknown): Promise<void> {
    const { id, payment_status, payment_intent, metadata } = checked(sessionShape, object);
    const terms = SETTLED.has(payment_status) ? termsIn(metadata ?? {}) : undefined;
    if (!terms) return;
    // A session has one code, so it keeps the order that it first had.
    const earlier = await store.database.queries.selectFrom("codes").innerJoin("batches", "batches.id", "batch_id")
      .select("order_id").where("codes.id", "in", codesOf(id).map(codeId)).executeTakeFirst();
    // Refunds and disputes name only the payment. A session with nothing to pay has none.
    const order = earlier?.order_id ?? payment_intent ?? `stripe-${toHex(sha256(utf8(id)).subarray(0, 16))}`;
    log("info", "order", { id: await store.codes.keepForOrder(order, codesOf(id)[0], terms) });
  }

  async function reverse(type: string, object: unknown): Promise<void> {
    const { payment_intent, refunded = true } = checked(reversalShape, object);
    if (!payment_intent || !refunded) return;
    await store.codes.reverseOrder(payment_intent);
    log("info", "order-reversed", { type });
  }

  api.route({
    method: "post",
    path: "/v1/stripe",
    summary: "Stripe's webhook: a paid Checkout Session gets a code, and a refund or dispute revokes it",
    headers: { "stripe-signature": "As Stripe sends it" },
    verify({ req }, body): void {
      if (keys.length === 0) {
        throw new HttpError(
          403,
          "webhook-off",
          "This server does not take Stripe's events. Set BIOSCOPE_STRIPE_SECRET.",
        );
      }
      const fields = (req.header("stripe-signature") ?? "").split(",").map((field) => field.split("="));
      const valuesOf = (wanted: string): string[] =>
        fields.flatMap(([name, value = ""]) => name === wanted ? value : []);
      const timestamp = valuesOf("t").at(-1) ?? "";
      const signed = concatBytes([utf8(`${timestamp}.`), body]);
      checkSigned(valuesOf("v1"), keys.map((key) => toHex(hmacSha256(key, signed))), timestamp, store.now());
    },
    body: eventShape,
    mostBytes: MAX_EVENT_BYTES,
    answer: z.object({ received: z.literal(true) }),
  }, async ({ body: { type, data } }) => {
    if (PAYMENTS.has(type)) await pay(data?.object);
    else if (type === "charge.refunded" || type === "charge.dispute.created") await reverse(type, data?.object);
    return { received: true };
  });

  api.app.get("/stripe/success", async ({ req }) => {
    const session = req.query("session_id") ?? "";
    if (keys.length === 0 || !SESSION_ID.test(session)) {
      return await page(
        "This did not work",
        html`<p>This address names no payment. Ask the publisher for your code.</p>`,
        404,
      );
    }
    const codes = codesOf(session);
    const row = await store.database.queries.selectFrom("codes").select(["id", "revoked_at"])
      .where("id", "in", codes.map(codeId)).executeTakeFirst();
    if (!row) {
      const waiting = await page(
        "Your payment is being confirmed",
        html`
          <p
            role="status">Your code will appear here. A card takes a moment and a bank transfer some days, so keep this page's address.</p>
        `,
      );
      waiting.headers.set("refresh", String(RELOAD_SECONDS));
      return waiting;
    }
    if (row.revoked_at !== null) {
      return await page(
        "This code has been revoked",
        html`<p>Its payment was refunded or disputed, or the publisher has ended it.</p>`,
        410,
      );
    }
    const { covers } = await store.codes.inspect(row.id);
    const names = await Promise.all(covers.map(async ({ reel }) => `“${(await store.reels.require(reel)).name}”`));
    return await page(
      "Thank you",
      html`
        <div class="code stack"><span class="quiet">Your code for ${new Intl.ListFormat("en").format(
          names,
        )}</span><code>${codes.find((code) => codeId(code) === row.id)}</code></div>
        <p>Type or paste it into the player when the preview ends. Keep it, or this page's address: whoever has either can watch.</p>
      `,
    );
  });
}
