import type { Context } from "hono";
import { html } from "hono/html";
import type { ServerContext } from "../../context.ts";
import type { Env } from "../../http/api.ts";
import { refusalFor } from "../../http/refusal.ts";
import { readForm, respond, seeOther } from "../pages/page.ts";
import { answersView } from "./answers-view.ts";
import { codesView, findCode, makeCodes, revokeCode } from "./codes-view.ts";
import { dataView, download, viewerAction } from "./data-view.ts";
import { framed, loginPage, notice, type ReelVisit, type View, type Visit } from "./layout.ts";
import { checkCsrf, checkSameSite, Logins } from "./logins.ts";
import { reelsView, reelView, titleView } from "./viewing-views.ts";

const MOST_FORM_BYTES = 64 * 1024;

type Show<Who> = (visit: Who, context: Context<Env>) => View | Response | Promise<View | Response>;

const OF_A_REEL: Record<"GET" | "POST", Record<string, (visit: ReelVisit) => ReturnType<Show<ReelVisit>>>> = {
  GET: { reel: reelView, title: titleView, answers: answersView, codes: codesView, data: dataView, export: download },
  POST: { "make-codes": makeCodes, "find-code": findCode, "revoke-code": revokeCode, viewer: viewerAction },
};

/** Serves the dashboard, to those who have logged in with the admin token. */
export function dashboardRoutes({ api, store, options: { adminToken } }: ServerContext): void {
  const { app } = api;
  const logins = adminToken === undefined ? undefined : new Logins(store, adminToken);

  /** No view is reached but through this: it checks the log-in, and that a POST comes from one of our own forms. */
  const route = (method: string, path: string, show: Show<Visit>): unknown =>
    app.on(method, `/dashboard/${path}`, async (context) => {
      const csrf = await logins?.csrfOf(context);
      if (!csrf) return seeOther("login");
      const visit = { store, csrf, fields: new URL(context.req.url).searchParams };
      try {
        if (method === "POST") {
          checkSameSite(context);
          visit.fields = await readForm(context.req.raw, MOST_FORM_BYTES);
          checkCsrf(visit.fields.get("csrf"), csrf);
        }
        const view = await show(visit, context);
        const reel = path === "" ? undefined : await store.reels.get(visit.fields.get("reel") ?? "");
        return view instanceof Response ? view : await respond(framed({ ...visit, reel }, view));
      } catch (error) {
        const refusal = refusalFor(error);
        if (!refusal) throw error;
        const content = html`${notice(refusal.message, true)}<p><a href="./">Back to the reels</a></p>`;
        return await respond(framed(visit, { title: "This did not work", content, status: refusal.status }));
      }
    });

  app.get("/", () => seeOther("dashboard/"));
  app.get("/dashboard", () => seeOther("dashboard/"));
  app.on(["GET", "POST"], "/dashboard/login", async (context) => {
    try {
      if (context.req.method !== "POST" && logins) return await respond(loginPage());
      if (logins) checkSameSite(context);
      // With no admin token, this says how to give the server one.
      api.checkAdminToken(context, (await readForm(context.req.raw, MOST_FORM_BYTES)).get("token")?.trim());
      return seeOther("./", { "set-cookie": await logins!.begin(context) });
    } catch (error) {
      const refusal = refusalFor(error);
      if (!refusal) throw error;
      return await respond(loginPage(refusal.message, refusal.status === 401 ? 403 : refusal.status));
    }
  });
  route("POST", "logout", async (_, context) => seeOther("login", { "set-cookie": await logins!.end(context) }));
  route("GET", "", reelsView);
  for (const [method, views] of Object.entries(OF_A_REEL)) {
    for (const [path, show] of Object.entries(views)) {
      route(
        method,
        path,
        async (visit) => show({ ...visit, reel: await store.reels.require(visit.fields.get("reel") ?? "") }),
      );
    }
  }
}
