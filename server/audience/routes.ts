import type { Context } from "hono";
import { z } from "zod";
import { type Claim, MAX_REQUEST_BYTES, profileId } from "../../protocol/audience/messages.ts";
import type { ServerContext } from "../context.ts";
import type { Env } from "../http/api.ts";
import { HttpError } from "../http/refusal.ts";
import { type Allowance, allowance, EVENT_RATE, REQUEST_RATE, REWARD_RATE } from "./allowance.ts";
import { dashboardRoutes } from "./dashboard/routes.ts";
import { exportResponse, EXPORTS, FORMATS } from "./export.ts";
import { titleFigures } from "./figures.ts";
import { formRoutes } from "./form/routes.ts";
import { readHistory } from "./history.ts";
import { Intake } from "./intake.ts";
import { assetRoutes } from "./pages/assets.ts";
import { keepAnswers } from "./profiles.ts";
import { rewardFor, rewardTermsOf, rewardTermsShape, setRewardTerms } from "./rewards.ts";
import { batchShape, claimShape, idShape, submissionShape } from "./shapes.ts";
import { eraseViewer, exportViewer, findSubject, type Subject } from "./viewer.ts";

/** A batch counts as this many events more than it holds. */
const BATCH_COST = 10;

function viewerRoutes(server: ServerContext, spend: Allowance, spendReward: Allowance): void {
  const { api, store, metrics } = server;
  const intake = new Intake(store);
  const spendEvents = allowance(server, EVENT_RATE);
  const count = metrics.counter("bioscope_events_total", "Viewing events stored.");
  const common = {
    method: "post",
    mostBytes: MAX_REQUEST_BYTES,
    verify: (context: Context<Env>) => spend(context),
  } as const;
  const subjectOf = async ({ reel, viewer, viewings }: Claim): Promise<Subject> => ({
    reel: await store.reels.require(reel),
    profile: viewer && profileId(viewer),
    viewings,
  });

  api.route({
    ...common,
    path: "/v1/audience/events",
    summary: "Store a viewing's events; those that are already here are skipped",
    body: batchShape,
    answer: z.object({ stored: z.int() }),
    verify: (context) => spendEvents(context, BATCH_COST),
  }, async ({ body, context }) => {
    spendEvents(context, body.events.length);
    const stored = await intake.take(body);
    count({}, stored);
    return { stored };
  });
  api.route({
    ...common,
    path: "/v1/audience/answers",
    summary: "Keep a viewer's answers, and give the codes that they earn",
    body: submissionShape,
    answer: z.object({ playlist: z.array(z.int()), codes: z.array(z.string()) }),
  }, async ({ body, context }) => {
    const { playlist, codes } = await rewardFor(
      store,
      await keepAnswers(store, body, "player"),
      () => spendReward(context),
    );
    return { playlist, codes: codes.map(({ code }) => code) };
  });
  api.route(
    { ...common, path: "/v1/audience/export", summary: "Give a viewer their own data", body: claimShape },
    async ({ body }) => await exportViewer(store, await subjectOf(body)),
  );
  api.route(
    { ...common, path: "/v1/audience/erase", summary: "Erase a viewer's own data", body: claimShape },
    async ({ body }) => await eraseViewer(store, await subjectOf(body)),
  );
}

function adminRoutes({ api, store }: ServerContext): void {
  const get = { method: "get", admin: true } as const;
  api.route({
    ...get,
    path: "/v1/admin/figures",
    summary: "A title's retention curve, funnel, clicks and quality",
    query: z.object({ reel: idShape, title: z.coerce.number().int().min(1) }),
  }, async ({ query }) => {
    const reel = await store.reels.require(query.reel);
    const title = reel.titles[query.title - 1];
    if (!title) throw new HttpError(404, "title-unknown", `The reel has no title ${query.title}.`);
    return titleFigures(title, (await readHistory(store, reel, [title.number]))(title.number));
  });
  api.route(
    {
      ...get,
      path: "/v1/admin/export",
      summary: "Every event or every profile",
      query: z.object({ what: z.enum(EXPORTS), format: z.enum(FORMATS).default("json"), reel: idShape.optional() }),
    },
    async ({ query: { reel, ...request } }) =>
      exportResponse(store, { ...request, reel: reel ? await store.reels.require(reel) : undefined }),
  );
  const rewards = { admin: true, path: "/v1/admin/rewards", answer: rewardTermsShape.extend({ given: z.int() }) };
  api.route(
    { ...rewards, method: "get", summary: "The limits of a questionnaire's codes", query: z.object({ reel: idShape }) },
    async ({ query }) => await rewardTermsOf(store, await store.reels.require(query.reel)),
  );
  api.route(
    { ...rewards, method: "post", summary: "Replaces those limits", body: rewardTermsShape.extend({ reel: idShape }) },
    async ({ body: { reel: id, ...terms } }) => {
      const reel = await store.reels.require(id);
      await setRewardTerms(store, reel, terms);
      return await rewardTermsOf(store, reel);
    },
  );
  const path = "/v1/admin/viewers/:id";
  api.route(
    { ...get, path, summary: "The data of one profile or viewing" },
    async ({ context }) => await exportViewer(store, await findSubject(store, context.req.param("id")!)),
  );
  api.route(
    { method: "delete", admin: true, path, summary: "Erase the data of one profile or viewing" },
    async ({ context }) => await eraseViewer(store, await findSubject(store, context.req.param("id")!)),
  );
}

/** Answers, events, the questionnaire's page and the dashboard. */
export function audience(server: ServerContext): void {
  const [spend, spendReward] = [allowance(server, REQUEST_RATE), allowance(server, REWARD_RATE)];
  viewerRoutes(server, spend, spendReward);
  adminRoutes(server);
  assetRoutes(server);
  formRoutes(server, spend, spendReward);
  dashboardRoutes(server);
}
