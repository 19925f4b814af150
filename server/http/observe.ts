import { routePath } from "hono/route";
import { messageOf } from "../../engine/errors.ts";
import type { ServerContext } from "../context.ts";
import { DatabaseUnavailable } from "../database/database.ts";
import { databaseUnavailable, HttpError, refusalFor } from "./refusal.ts";

/** Counts and logs every request, by its route and never its address, and turns errors into answers. */
export function observe({ api: { app }, log, metrics, health }: ServerContext): void {
  const count = metrics.counter("bioscope_requests_total", "Requests answered.");
  const time = metrics.histogram("bioscope_request_seconds", "How long answers took.");
  app.use(async (context, next) => {
    const started = performance.now();
    await next();
    const ms = performance.now() - started;
    const { status, headers } = context.res;
    if (!headers.has("cache-control")) headers.set("cache-control", "no-store");
    headers.set("x-content-type-options", "nosniff");
    const route = routePath(context, -1);
    count({ route, status });
    time({ route }, ms / 1000);
    const refusal = refusalFor(context.error)?.code;
    const fields = { method: context.req.method, route, status, ms: Math.round(ms * 10) / 10, refusal };
    log(status < 400 ? "debug" : "info", "request", fields);
  });
  app.notFound(() => new HttpError(404, "not-found", "There is nothing here. See /openapi.json.").response());
  app.onError((error, context) => {
    const refusal = refusalFor(error);
    if (refusal) return refusal.response();
    log("error", "failure", { route: routePath(context, -1), message: messageOf(error) });
    if (error instanceof DatabaseUnavailable) {
      health.note(error);
      return databaseUnavailable().response();
    }
    return new HttpError(500, "server-failed", "The server failed. Its log says why.").response();
  });
}
