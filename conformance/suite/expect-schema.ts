import { z } from "zod";
import { PLAYBACK_EVENT_TYPES } from "../../engine/playback/events.ts";
import { timeSchema } from "../../platform/files/jsonc.ts";

const md5 = z.string().trim().regex(/^[0-9a-fA-F]{32}$/, "expected an MD5: 32 hex digits").toLowerCase();
const count = (description: string) => z.int().min(0).optional().describe(description);
const milliseconds = (description: string) => z.number().min(0).optional().describe(description);
const eventType = z.enum(PLAYBACK_EVENT_TYPES.filter((type) => type !== "timeupdate"));
const event = z.strictObject({
  type: eventType,
  position: timeSchema.optional(),
  tolerance: timeSchema.optional().describe("How far the position may be off. The default is 0.05 s."),
});

/** What a case must do. */
export const expectSchema = z.strictObject({
  outcome: z.enum(["ended", "quit", "locked", "failed"]).optional()
    .describe("How it ends. Without this or `errorCode`, it must not be locked or fail."),
  errorCode: z.string().min(1).optional().describe("The code of the error that it ends with."),
  frames: count("How many frames are shown or dropped."),
  digest: md5.optional().describe("The MD5 of those frames' MD5s in hex, each followed by a newline."),
  frameHashes: z.array(md5).optional().describe("The MD5 of each of those frames, in order."),
  framemd5: z.string().min(1).optional().describe("A file that `ffmpeg -f framemd5` or `play --framemd5` wrote."),
  audioSeconds: timeSchema.optional().describe("How much sound is decoded."),
  audioTolerance: timeSchema.optional().describe("How far `audioSeconds` may be off. The default is 0.03 s."),
  audioMd5: md5.optional().describe("The MD5 of the samples given to the device, as 32-bit floats."),
  events: z.array(z.union([eventType, event])).min(1).optional()
    .describe("All events of the types named here, in their order."),
  noEvents: z.array(eventType).min(1).optional().describe("Events that must not happen."),
  maxDropped: count("The most frames that may be dropped or skipped."),
  maxSyncOffsetMs: milliseconds("The furthest that a frame may be from its sound."),
  maxPresentErrorMs: milliseconds("The furthest that a frame may be from its time."),
  maxRebuffers: count("How often playback may stop to wait for the source."),
  maxRebufferTime: timeSchema.optional().describe("How long those waits may take in all."),
  maxRebufferSeconds: timeSchema.optional().describe("The same as `maxRebufferTime`, by the report's name."),
  maxStartupSeconds: timeSchema.optional().describe("HLS and DASH: the longest wait for the first frame."),
  minMeanKbps: z.number().min(0).optional().describe("HLS and DASH: the least mean bit rate of what is shown."),
  maxMeanKbps: z.number().min(0).optional().describe("HLS and DASH: the highest mean bit rate of what is shown."),
  minSwitches: count("HLS and DASH: the fewest changes of rendition."),
  maxSwitches: count("HLS and DASH: the most changes of rendition."),
  maxBytes: count("HLS and DASH: the most bytes that may be fetched."),
  golden: z.union([z.boolean(), z.string().min(1)]).optional()
    .describe("A recorded golden is compared by default. With true or its path it must exist; false uses none."),
});

/** Expectations, with times in seconds. */
export type Expectations = z.output<typeof expectSchema>;
