import { z } from "zod";
import * as protocol from "../../protocol/audience/messages.ts";
import { MAX_SECONDS, MAX_TITLES } from "../../engine/reel/limits.ts";

export const idShape = z.string().regex(protocol.ID, "must be 32 hex digits");
const seconds = z.number().min(0).max(MAX_SECONDS);
const count = z.int().min(0).max(1e9).optional();

const eventShape = z.object({
  type: z.enum(protocol.EVENT_TYPES),
  title: z.int().min(1).max(MAX_TITLES),
  position: seconds,
  at: z.int(),
  from: seconds.optional(),
  target: z.string().max(protocol.MAX_TARGET_CHARACTERS).overwrite((text) => text.replace(/[\p{Cc}\p{Cs}]/gu, " "))
    .optional(),
  unlocked: z.boolean().optional(),
  frames: count,
  dropped: count,
  stalls: count,
});

export const batchShape = z.object({
  reel: idShape,
  viewing: idShape,
  viewer: idShape.optional(),
  first: z.int().min(0).max(protocol.MAX_VIEWING_EVENTS),
  events: z.array(eventShape).min(1).max(protocol.MAX_BATCH_EVENTS),
}) satisfies z.ZodType<protocol.Batch>;

export const submissionShape = z.object({
  reel: idShape,
  viewer: idShape,
  revision: z.int().min(0),
  answers: z.record(z.string(), z.unknown()),
}) satisfies z.ZodType<protocol.Submission>;

export const claimShape = z.object({
  reel: idShape,
  viewer: idShape.optional(),
  viewings: z.array(idShape).max(protocol.MAX_CLAIMED_VIEWINGS).optional(),
}) satisfies z.ZodType<protocol.Claim>;
