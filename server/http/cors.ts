import type { ServerContext } from "../context.ts";

/** What players call. A secret in the body is all that these go by: they read no cookie and no token. */
const PLAYER_ROUTES = ["/v1/licence/*", "/v1/audience/*"];
const PREFLIGHT = {
  "access-control-allow-methods": "POST",
  "access-control-allow-headers": "content-type",
  "access-control-max-age": "86400",
};

/** Opens the players' routes to pages of every origin, `null` included. All other routes stay closed to them. */
export function cors({ api: { app } }: ServerContext): void {
  for (const path of PLAYER_ROUTES) {
    app.use(path, async (context, next) => {
      await next();
      context.res.headers.set("access-control-allow-origin", "*");
    });
    app.options(path, () => new Response(null, { status: 204, headers: PREFLIGHT }));
  }
}
