import { BioscopeError } from "../engine/errors.ts";
import type { StoreOptions } from "./database/open.ts";

/** One line of the log. It never holds a code, a key, a token, a request's body or a viewer's address. */
export interface LogEntry {
  /** When, in ISO 8601. */
  time: string;
  /** Requests that succeed are `debug`. */
  level: "debug" | "info" | "warn" | "error";
  /** What happened, such as `listening` or `request`. */
  event: string;
  /** Its details. */
  [field: string]: unknown;
}

/** The levels of the log, the lowest first. */
export const LOG_LEVELS: readonly LogEntry["level"][] = ["debug", "info", "warn", "error"];

/** How to run a server. */
export interface ServerOptions extends StoreOptions {
  /** The address to listen on. The default is `127.0.0.1`. */
  host?: string;
  /** The default is 8080, and 0 takes any that is free. */
  port?: number;
  /** Opens the admin API to those who have it. Without one, that API is off. */
  adminToken?: string;
  /** What shops sign their orders with, the newest first. Without one, the webhook is off. */
  webhookSecrets?: string[];
  /** The signing secrets (`whsec_…`) of Stripe's webhook endpoint, the newest first. Without one, Stripe is off. */
  stripeSecrets?: string[];
  /** Closes `/metrics` to those who do not have it. */
  metricsToken?: string;
  /** Addresses or ranges (`10.0.0.0/8`) of the proxies whose `X-Forwarded-For` is believed. */
  trustedProxies?: string[];
  /** How long a silent player keeps its seat. The default is 60. */
  leaseSeconds?: number;
  /** How many new keys a player may have at once, as when it seeks about. The default is 20. */
  paceBurst?: number;
  /** The fastest steady playback that gets its keys in time. The default is 8. */
  paceSpeed?: number;
  /** Gets each line of the log. Without it nothing is logged. */
  log?: (entry: LogEntry) => void;
  /** Lines below this level are not even made. The default is `debug`. */
  logLevel?: LogEntry["level"];
  /** The server's clock, in milliseconds since 1970. */
  now?: () => number;
}

const LEAST_SECRET_CHARACTERS = 16;
/** The form that Standard Webhooks libraries take as it is. */
export const MAKE_WEBHOOK_SECRET = "echo whsec_$(openssl rand -base64 32)";

/** Refuses options with which a server would be unsafe or useless. */
export function checkOptions(options: ServerOptions): void {
  const invalid = (message: string): BioscopeError => new BioscopeError("usage", "invalid-option", message);
  const secrets = [
    ["admin token", options.adminToken, "openssl rand -hex 32"],
    ["metrics token", options.metricsToken, "openssl rand -hex 32"],
    ...options.webhookSecrets?.map((one) => ["webhook secret", one, MAKE_WEBHOOK_SECRET]) ?? [],
  ];
  for (const [name, secret, recipe] of secrets) {
    if (secret === undefined || (secret.length >= LEAST_SECRET_CHARACTERS && /^[!-~]+$/.test(secret))) continue;
    throw invalid(
      `The ${name} needs ${LEAST_SECRET_CHARACTERS} or more ASCII characters, without spaces. ` +
        `Make one with: ${recipe}`,
    );
  }
  if (options.stripeSecrets?.some((secret) => !/^whsec_[!-~]{10,}$/.test(secret))) {
    throw invalid("Stripe's secret is the signing secret of its webhook endpoint, which starts with whsec_.");
  }
  const { leaseSeconds = 1, paceBurst = 1, paceSpeed = 1 } = options;
  if (!(leaseSeconds >= 1 && leaseSeconds <= 3600)) throw invalid("A lease lasts from a second to an hour.");
  if (!(paceBurst >= 1 && paceSpeed >= 1)) throw invalid("The burst and the speed of pacing must be 1 or more.");
}
