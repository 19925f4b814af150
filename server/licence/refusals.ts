import { ENGLISH } from "../../protocol/catalogue/en.ts";
import { HttpError } from "../http/refusal.ts";

/** Why a player gets no session or no key: the status, and what the viewer reads. */
const REFUSALS = {
  "code-unknown": [403, ENGLISH["code-unknown"]],
  "code-revoked": [403, ENGLISH["code-revoked"]],
  "code-expired": [403, ENGLISH["code-expired"]],
  "code-bound": [403, ENGLISH["code-bound"]],
  "code-not-for-title": [403, ENGLISH["code-not-for-title"]],
  "code-used-up": [403, ENGLISH["code-used-up"]],
  "code-out-of-time": [403, ENGLISH["code-out-of-time"]],
  "code-in-use": [409, ENGLISH["code-in-use"]],
  "too-many-guesses": [429, ENGLISH["too-many-guesses"]],
  "too-many-sessions": [429, ENGLISH["too-many-sessions"]],
  "reel-unknown": [404, ENGLISH["reel-unknown"]],
  "period-unknown": [404, "The title has no such period."],
  "session-unknown": [401, "There is no such session."],
  "replayed": [409, "This request has been made before."],
  "paced": [429, "Keys are being asked for faster than anyone watches."],
} as const;

export type RefusalCode = keyof typeof REFUSALS;

export function refusal(code: RefusalCode, retryAfterSeconds?: number): HttpError {
  const [status, message] = REFUSALS[code];
  return new HttpError(status, code, message, retryAfterSeconds);
}
