import { z } from "zod";
import { KEY_BYTES, TAG_BYTES } from "../../engine/reel/cipher.ts";
import { ENDINGS, ID_BYTES, SECRET_BYTES } from "../../protocol/licence.ts";
import { MAX_TITLES } from "../../engine/reel/limits.ts";
import { reelIdShape } from "./terms.ts";

// A player's requests. Unknown fields are dropped, so that a later player can talk to this server.

const hex = (bytes: number): z.ZodString =>
  z.string().regex(new RegExp(`^[0-9a-f]{${2 * bytes}}$`), `must be ${bytes} bytes in hex`);

const title = z.int().min(1).max(MAX_TITLES);
const period = z.int32().min(0);
const proven = { session: hex(ID_BYTES), counter: z.int32().min(1), proof: hex(32) };

export const previewShape = z.object({ reel: reelIdShape, title, period });
export const previewAnswer = z.object({ previewSeconds: z.number(), key: hex(KEY_BYTES).optional() });

export const checkShape = z.object({ code: z.string().max(200), player: hex(ID_BYTES), reel: reelIdShape });
export const checkAnswer = z.object({ titles: z.array(title) });

export const openShape = checkShape.extend({ title, seat: hex(ID_BYTES), publicKey: hex(KEY_BYTES) });
export const openAnswer = z.object({ secret: hex(KEY_BYTES + SECRET_BYTES + TAG_BYTES), leaseSeconds: z.number() });

export const sessionShape = z.discriminatedUnion("do", [
  z.object({ do: z.literal("key"), period, ...proven }),
  z.object({ do: z.literal("renew"), ...proven }),
  z.object({ do: z.literal("close"), ending: z.enum(ENDINGS), ...proven }),
]);
export const sessionAnswer = z.object({ key: hex(KEY_BYTES + TAG_BYTES).optional() });
