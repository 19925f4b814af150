import { audience } from "./audience/routes.ts";
import type { ServerPart } from "./context.ts";
import { cors } from "./http/cors.ts";
import { observe } from "./http/observe.ts";
import { adminRoutes } from "./licence/admin-routes.ts";
import { orders } from "./sales/orders.ts";
import { playerRoutes } from "./licence/player-routes.ts";
import { operations } from "./operations.ts";
import { stripe } from "./sales/stripe.ts";

/** All that a server does. `observe` comes first, since it wraps the others. */
export const PARTS: readonly ServerPart[] = [
  observe,
  cors,
  operations,
  playerRoutes,
  adminRoutes,
  orders,
  stripe,
  audience,
];
