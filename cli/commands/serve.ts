import type { Command } from "commander";
import { listen } from "../../server/listen.ts";
import { LOG_LEVELS, type LogEntry } from "../../server/options.ts";
import { addStoreFlags, type StoreFlags, storeOptionsOf } from "../admin/store.ts";
import { choiceFlag, integerFlag, listFlag, timeFlag } from "../flags.ts";
import { note, print } from "../print.ts";
import { secretOf } from "../secret.ts";
import { onInterrupt } from "../signals.ts";

interface ServeFlags extends StoreFlags {
  host?: string;
  port?: number;
  adminToken?: string;
  adminTokenFile?: string;
  webhookSecret?: string;
  webhookSecretFile?: string;
  stripeSecret?: string;
  stripeSecretFile?: string;
  metricsToken?: string;
  metricsTokenFile?: string;
  trustProxy?: string[];
  lease?: number;
  paceBurst?: number;
  paceSpeed?: number;
  logLevel: LogEntry["level"];
}

async function serve(flags: ServeFlags): Promise<void> {
  const { promise: stopped, resolve: stop } = Promise.withResolvers<void>();
  using _signals = onInterrupt(stop);
  const webhookSecrets = await secretOf(flags.webhookSecret, flags.webhookSecretFile, "BIOSCOPE_WEBHOOK_SECRET");
  const stripeSecrets = await secretOf(flags.stripeSecret, flags.stripeSecretFile, "BIOSCOPE_STRIPE_SECRET");
  await using server = await listen({
    ...await storeOptionsOf(flags),
    host: flags.host,
    port: flags.port,
    adminToken: await secretOf(flags.adminToken, flags.adminTokenFile, "BIOSCOPE_ADMIN_TOKEN"),
    webhookSecrets: webhookSecrets?.split(/\s+/),
    stripeSecrets: stripeSecrets?.split(/\s+/),
    metricsToken: await secretOf(flags.metricsToken, flags.metricsTokenFile, "BIOSCOPE_METRICS_TOKEN"),
    trustedProxies: flags.trustProxy?.flatMap((list) => list.split(",")),
    leaseSeconds: flags.lease,
    paceBurst: flags.paceBurst,
    paceSpeed: flags.paceSpeed,
    logLevel: flags.logLevel,
    log: (entry) => note(JSON.stringify(entry)),
  });
  print(`Listening on ${server.url}\nThe dashboard is at ${server.url}/dashboard/`);
  await stopped;
}

/** Defines `serve`. */
export function define(command: Command): void {
  addStoreFlags(command)
    .option("--host <address>", "the address to listen on (default: 127.0.0.1)")
    .option("--port <number>", "the port; 0 takes any that is free (default: 8080)", integerFlag(0, 65535))
    .option("--admin-token <token>", "opens the admin API, which is otherwise off (or BIOSCOPE_ADMIN_TOKEN)")
    .option("--admin-token-file <file>", "the same, from a file")
    .option("--webhook-secret <secret>", "opens the shop's webhook (or BIOSCOPE_WEBHOOK_SECRET)")
    .option("--webhook-secret-file <file>", "the same, from a file; earlier secrets go on the lines below")
    .option("--stripe-secret <secret>", "takes Stripe's events, signed with this (or BIOSCOPE_STRIPE_SECRET)")
    .option("--stripe-secret-file <file>", "the same, from a file; earlier secrets go on the lines below")
    .option("--metrics-token <token>", "closes /metrics to all who lack it (or BIOSCOPE_METRICS_TOKEN)")
    .option("--metrics-token-file <file>", "the same, from a file")
    .option("--trust-proxy <address>", "believe X-Forwarded-For from this address or range; repeatable", listFlag)
    .option("--lease <time>", "how long a silent player keeps its seat (default: 60s)", timeFlag)
    .option("--pace-burst <keys>", "new keys that a player may have at once (default: 20)", integerFlag(1))
    .option("--pace-speed <times>", "the fastest steady playback that gets its keys (default: 8)", integerFlag(1))
    .option(
      "--log-level <level>",
      `${LOG_LEVELS.join(", ")}; debug has every request`,
      choiceFlag(...LOG_LEVELS),
      "info",
    )
    .addHelpText("after", "\nExample:\n  bioscope serve --data server-data --port 8080")
    .action(serve);
}
