import { z } from "zod";
import { messageOf } from "../engine/errors.ts";
import type { ServerContext } from "./context.ts";
import { bearerToken } from "./http/api.ts";
import { openApiDocument } from "./http/openapi.ts";
import { databaseUnavailable } from "./http/refusal.ts";

/** The routes for those who run the server: health, metrics and the OpenAPI document. */
export function operations({ api, options, health, metrics, log }: ServerContext): void {
  const startedSeconds = Date.now() / 1000;
  metrics.gauge("process_start_time_seconds", "When the process started.", () => startedSeconds);
  metrics.gauge("process_resident_memory_bytes", "Resident memory.", () => Deno.memoryUsage().rss);

  const answer = z.object({ status: z.literal("ok") });
  api.route({ method: "get", path: "/healthz", summary: "Whether the database takes writes", answer }, async () => {
    try {
      await health.check();
      return { status: "ok" };
    } catch (error) {
      log("error", "unhealthy", { message: messageOf(error) });
      throw databaseUnavailable();
    }
  });
  api.route(
    { method: "get", path: "/metrics", summary: "This process's figures, in Prometheus's text format" },
    ({ context }) => {
      if (options.metricsToken !== undefined) {
        api.checkToken(context, bearerToken(context), options.metricsToken, "metrics");
      }
      return new Response(metrics.text(), { headers: { "content-type": "text/plain; version=0.0.4; charset=utf-8" } });
    },
  );
  let document: object | undefined;
  api.route(
    { method: "get", path: "/openapi.json", summary: "This document" },
    () => document ??= openApiDocument(api.routes),
  );
}
