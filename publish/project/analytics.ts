import { z } from "zod";
import type { Analytics } from "../../protocol/sections/analytics.ts";
import { MAX_TEXT_CHARACTERS } from "../../protocol/sections/read.ts";
import { safeAddress } from "../../protocol/address.ts";
import type { Section } from "./section.ts";

const schema = z.union([
  z.boolean(),
  z.strictObject({
    message: z.string().trim().min(1).max(MAX_TEXT_CHARACTERS).optional().describe("Why you ask."),
    privacy: z.string().optional().describe("The address of your privacy notice."),
  }),
]).describe("Asks viewers whether they will share what they watch. With false, nothing is ever recorded.");

/** The `analytics` of a project. */
export const analyticsSection: Section<z.output<typeof schema>> = {
  name: "analytics",
  scope: "reel",
  schema,
  pack(value, context): Analytics {
    if (value === false) return { enabled: false };
    if (!context.server) throw context.errorAt([], 'needs a "server" to send events to.');
    if (value === true) return { enabled: true };
    const privacy = value.privacy && safeAddress(value.privacy);
    if (value.privacy !== undefined && !privacy) throw context.errorAt(["privacy"], "must be an http(s) address.");
    return { enabled: true, message: value.message, privacy };
  },
};
