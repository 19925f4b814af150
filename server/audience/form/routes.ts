import type { Context } from "hono";
import { type Answers, checkAnswers } from "../../../protocol/audience/answers.ts";
import { ID, MAX_REQUEST_BYTES, profileId, randomId } from "../../../protocol/audience/messages.ts";
import { DECLINE } from "../../../protocol/audience/questionnaire-screen.ts";
import type { ServerContext } from "../../context.ts";
import type { Env } from "../../http/api.ts";
import { HttpError, refusalFor } from "../../http/refusal.ts";
import type { StoredReel } from "../../reels.ts";
import type { Store } from "../../store.ts";
import { readForm, respond, seeOther } from "../pages/page.ts";
import { keepAnswers, profileInEditions, questionsOf } from "../profiles.ts";
import type { Allowance } from "../allowance.ts";
import { rewardFor } from "../rewards.ts";
import { eraseViewer, exportViewer } from "../viewer.ts";
import { formPage, refusalPage, rewardPage, withoutAnswersPage } from "./pages.ts";

const keyIn = (given: string | null | undefined): string => given && ID.test(given) ? given : randomId();

async function show(store: Store, reel: StoredReel, context: Context<Env>, spendReward: Allowance): Promise<Response> {
  const { req } = context;
  const view = req.query("show");
  if (view === "declined") return await respond(withoutAnswersPage(reel, "That is fine"));
  if (view === "erased") return await respond(withoutAnswersPage(reel, "Your answers are erased"));
  const key = keyIn(req.query("key"));
  const profile = profileId(key);
  const stored = (await profileInEditions(store, reel, profile))[0]?.answers;
  // Never the key in the address: whoever sent a link with one could then read the answers.
  if (!stored) return await respond(formPage(reel, { key: randomId(), typed: {}, problems: {} }));
  const answers: Answers = JSON.parse(stored);
  if (view === "copy") {
    const headers = { "content-disposition": 'attachment; filename="my-answers.json"' };
    return Response.json(await exportViewer(store, { reel, profile }), { headers });
  }
  if (view !== "form") {
    return await respond(
      rewardPage(reel, key, await rewardFor(store, { reel, profile, answers }, () => spendReward(context))),
    );
  }
  const typed = Object.fromEntries(Object.entries(answers).map(([id, answer]) => [id, [answer].flat().map(String)]));
  return await respond(formPage(reel, { key, typed, problems: {} }));
}

async function take(store: Store, reel: StoredReel, context: Context<Env>, spend: Allowance): Promise<Response> {
  const form = await readForm(context.req.raw, MAX_REQUEST_BYTES);
  const key = keyIn(form.get("_key"));
  if (form.has(DECLINE)) return seeOther("?show=declined");
  if (form.has("_erase")) {
    spend(context);
    await eraseViewer(store, { reel, profile: profileId(key) });
    return seeOther("?show=erased");
  }
  const { questions } = questionsOf(reel);
  const typed = Object.fromEntries(questions.map(({ id }) => [id, form.getAll(id)]));
  const { answers, problems } = checkAnswers(questions, typed);
  if (Object.keys(problems).length > 0) return await respond(formPage(reel, { key, typed, problems }));
  try {
    spend(context);
  } catch (error) {
    return await respond(formPage(reel, { key, typed, problems }, error as HttpError));
  }
  await keepAnswers(store, { reel: reel.id, viewer: key, revision: 0, answers }, "web");
  return seeOther(`?key=${key}`);
}

/** Serves each reel's questionnaire as a page. */
export function formRoutes({ api: { app }, store }: ServerContext, spend: Allowance, spendReward: Allowance): void {
  app.on(["GET", "POST"], "/form/:reel", async (context) => {
    try {
      const reel = await store.reels.get(context.req.param("reel"));
      if (!reel?.sections.questionnaire) {
        throw new HttpError(404, "not-found", "There is no questionnaire at this address.");
      }
      return await (context.req.method === "POST"
        ? take(store, reel, context, spend)
        : show(store, reel, context, spendReward));
    } catch (error) {
      const refusal = refusalFor(error);
      if (!refusal) throw error;
      return await respond(refusalPage(refusal.status, refusal.message));
    }
  });
}
