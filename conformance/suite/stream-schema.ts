import { z } from "zod";
import { timeSchema } from "../../platform/files/jsonc.ts";
import { MAX_FAULTS, MAX_LIVE_LOOPS } from "./limits.ts";

const amount = z.number().min(0);
const step = z.strictObject({ duration_ms: amount, bandwidth_kbps: amount, latency_ms: amount.default(0) });

const fault = z.strictObject({
  match: z.string().min(1).max(1000).optional()
    .describe("The end of the request's path, in whole names. * stands for any part of a name."),
  kind: z.enum(["manifest", "index", "init", "segment", "key", "licence"]).optional()
    .describe("Only requests for this."),
  at: timeSchema.optional().describe("Only requests from this time on, counted from the case's start."),
  duration: timeSchema.optional().describe("Only for so long after `at`."),
  skip: z.int().min(0).optional().describe("So many of those requests pass first."),
  times: z.int().min(1).optional().describe("How many requests it affects. The default is all."),
  chance: z.number().min(0).max(1).optional().describe("It affects this share of those requests, by the case's seed."),
  optional: z.boolean().optional().describe("The case passes even if it affects no request."),
  status: z.int().min(400).max(599).optional().describe("The HTTP status to answer with."),
  delay: timeSchema.optional().describe("The answer starts so much later."),
  cut: z.number().min(0).lt(1).optional().describe("The connection is lost after this share of the answer."),
}).refine(
  ({ status, delay, cut }) => (status ?? delay ?? cut) !== undefined,
  "a fault needs a status, a delay or a cut",
).refine(({ status, cut }) => status === undefined || cut === undefined, "give a status or a cut, not both");

const live = z.strictObject({
  age: timeSchema.optional().describe("How long it has been on air when the case starts. The default is 20 s."),
  window: timeSchema.refine((seconds) => seconds > 0, "expected more than 0 seconds").optional()
    .describe("How far back its manifests reach. The default is 60 s."),
  loops: z.int().min(1).max(MAX_LIVE_LOOPS).optional()
    .describe("How often the stream is sent before the broadcast ends. The default is once."),
});

/** The conditions that only HLS and DASH can have. */
export const streamConditions = {
  network: z.union([z.string().min(1), z.array(step).min(1)]).optional()
    .describe("A trace in Sabre's or Mahimahi's format, a folder of traces to compare rules on, or a trace's steps."),
  faults: z.array(fault).max(MAX_FAULTS).optional().describe("Requests that fail, are slow, or are cut short."),
  live: live.optional().describe("Serve the on-demand stream as a live one."),
};

/** What happens to some requests. */
export type Fault = z.output<typeof fault>;

/** How an on-demand stream is broadcast. */
export type LiveConditions = z.output<typeof live>;
