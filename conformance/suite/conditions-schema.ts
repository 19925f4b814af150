import { z } from "zod";
import { timeSchema } from "../../platform/files/jsonc.ts";
import { streamConditions } from "./stream-schema.ts";

const time = (description: string) => timeSchema.optional().describe(description);
const jitter = time("Up to this much more each time, by the case's seed.");
const span = { at: timeSchema, duration: timeSchema };
const MOST_SPANS = 10_000;

/** What a case simulates. */
export const conditionsSchema = z.strictObject({
  display: z.strictObject({
    refreshHz: z.number().min(1).max(1000).optional().describe("A frame shows only at the next refresh."),
    present: time("How long each present takes."),
    jitter,
    slow: z.strictObject({ chance: z.number().min(0).max(1), duration: timeSchema }).optional()
      .describe("This share of presents takes so much longer."),
  }).optional(),
  audio: z.strictObject({
    latency: time("From a sample leaving the queue until it is heard."),
    drift: z.number().min(-0.5).max(0.5).optional().describe("How much faster than the clock: 0.001 is 0.1% fast."),
    stalls: z.array(z.strictObject(span)).max(MOST_SPANS).optional()
      .describe("Spans in which the device plays nothing, counted from its opening."),
  }).optional(),
  source: z.strictObject({
    bitsPerSecond: z.number().min(1).optional().describe("The bandwidth."),
    latency: time("The wait for the first read, and for each that does not follow on from the last."),
    jitter,
    outages: z.array(z.strictObject({ ...span, fail: z.boolean().optional() })).max(MOST_SPANS).optional()
      .describe("Spans in which reads wait, or with `fail` are refused, counted from the case's start."),
  }).optional(),
  decode: z.strictObject({
    frame: time("How long each frame takes to decode."),
    keyFrame: time("The same for a key frame."),
    jitter,
  }).optional(),
  keys: z.strictObject({
    delay: time("How long each request for a key takes."),
    jitter,
    availableAt: time("Until then there is no key, and playback stops with `locked`."),
  }).optional(),
  ...streamConditions,
});

/** Simulated conditions, with times in seconds. */
export type Conditions = z.output<typeof conditionsSchema>;
