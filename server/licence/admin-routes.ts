import { z } from "zod";
import { MAX_SECONDS } from "../../engine/reel/limits.ts";
import type { ServerContext } from "../context.ts";
import type { CodeFacts } from "./code-facts.ts";
import { filterShape } from "./codes.ts";
import { describeReels, setPreview } from "./previews.ts";
import { coverShape, TERMS_BYTES, termsShape } from "./terms.ts";

const MAX_CODES_AT_ONCE = 10_000;

const [time, text, amount] = [z.iso.datetime(), z.string(), z.number()];
const factsShape = z.object({
  id: text,
  status: z.enum(["unused", "active", "used-up", "expired", "revoked"]),
  batch: text,
  label: text.nullable(),
  order: text.nullable(),
  covers: z.array(coverShape),
  plays: amount.nullable(),
  playsUsed: amount,
  minutes: amount.nullable(),
  minutesUsed: amount,
  seats: amount,
  seatsInUse: amount,
  bind: z.boolean(),
  bound: z.boolean(),
  validSeconds: amount.nullable(),
  madeAt: time,
  firstUsedAt: time.nullable(),
  endsAt: time.nullable(),
  revokedAt: time.nullable(),
}) satisfies z.ZodType<CodeFacts>;
const previewShape = z.object({ title: amount, previewSeconds: amount, durationSeconds: amount });

/** What `admin` does, for those who have the admin token. */
export function adminRoutes({ api, store, log }: ServerContext): void {
  const { codes } = store;
  const admin = true;

  api.route({
    method: "post",
    path: "/v1/admin/codes",
    summary: "Makes codes. They cannot be had again",
    admin,
    body: termsShape.extend({ count: z.int().min(1).max(MAX_CODES_AT_ONCE).default(1) }),
    mostBytes: TERMS_BYTES,
    answer: z.object({ codes: z.array(text) }),
  }, async ({ body: { count, ...terms } }) => {
    const made = await codes.make(terms, count);
    log("info", "codes-made", { count });
    return { codes: made };
  });

  api.route({
    method: "get",
    path: "/v1/admin/codes",
    summary: "Lists codes by id, a page at a time",
    admin,
    query: filterShape,
    answer: z.object({ codes: z.array(factsShape) }),
  }, async ({ query }) => ({ codes: await codes.list(query) }));

  // The code is in the body, since proxies log addresses.
  const body = z.strictObject({ code: z.string().max(200).describe("The code, or its id") });
  const actions = {
    inspect: "Tells all about a code",
    revoke: "Ends a code for good",
    unbind: "Frees a code from its player, and empties its seats",
  };
  for (const [action, summary] of Object.entries(actions) as [keyof typeof actions, string][]) {
    const path = `/v1/admin/codes/${action}`;
    api.route({ method: "post", path, summary, admin, body, answer: factsShape }, async ({ body: { code } }) => {
      const facts = await codes[action](code);
      if (action !== "inspect") log("info", `code-${action}`, { id: facts.id });
      return facts;
    });
  }

  const titleShape = previewShape.extend({ id: text.optional(), name: text, access: text, hidden: z.boolean() });
  api.route({
    method: "get",
    path: "/v1/admin/reels",
    summary: "Lists the registered reels",
    admin,
    answer: z.object({
      reels: z.array(
        z.object({ id: text, series: text, edition: amount, name: text, publisher: text, titles: z.array(titleShape) }),
      ),
    }),
  }, async () => ({ reels: await describeReels(store) }));

  api.route({
    method: "post",
    path: "/v1/admin/preview",
    summary: "Lengthens free previews, or with 0 seconds restores the reel's own",
    admin,
    body: coverShape.extend({ seconds: z.number().min(0).max(MAX_SECONDS) }),
    mostBytes: TERMS_BYTES,
    answer: z.object({ previews: z.array(previewShape) }),
  }, async ({ body }) => ({ previews: await setPreview(store, body.reel, body.seconds, body.titles) }));
}
