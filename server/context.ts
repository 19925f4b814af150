import type { Health } from "./health.ts";
import type { Api } from "./http/api.ts";
import type { Metrics } from "./metrics.ts";
import type { LogEntry, ServerOptions } from "./options.ts";
import type { Store } from "./store.ts";

/** Writes a line of the log. Give it no secret, and nothing that a viewer typed. */
export type Log = (level: LogEntry["level"], event: string, fields?: Record<string, unknown>) => void;

/** What each part of the server is given. */
export interface ServerContext {
  readonly store: Store;
  readonly options: ServerOptions;
  readonly api: Api;
  readonly log: Log;
  readonly metrics: Metrics;
  readonly health: Health;
  /** Runs a chore now and then until the server stops. Every replica runs it, and a failure is logged. */
  every(seconds: number, name: string, chore: () => Promise<void>): void;
}

/** Adds routes and chores to a server. */
export type ServerPart = (context: ServerContext) => void;
