import { BioscopeError } from "../../../engine/errors.ts";
import { type CallOptions, callServer, unreachable } from "../../../protocol/server-call.ts";
import type { Shape } from "../../../engine/reel/shape.ts";

const FIRST_RETRY_SECONDS = 15;
const LAST_RETRY_SECONDS = 300;
/** The longest that a closing player waits for the server. What is left goes with the next run. */
export const PARTING_MS = 4000;

/** How long to wait after so many failures in a row. Chance keeps a server's players from coming back all at once. */
export function retryMs(failures: number): number {
  return Math.min(FIRST_RETRY_SECONDS * 2 ** failures, LAST_RETRY_SECONDS) * 1000 * (0.75 + Math.random() / 2);
}

/** Whether the server will never take a request, so that trying again is no use. */
export function isRejected(error: unknown): error is BioscopeError {
  return error instanceof BioscopeError && error.code === "invalid-request";
}

/** Calls one of the server's audience routes. Only an answer of the right shape counts as delivery. */
export async function post<T>(
  server: string,
  route: "answers" | "events" | "export" | "erase",
  body: object,
  shape: Shape<T>,
  options?: CallOptions,
): Promise<T> {
  try {
    const answer = await callServer(server, `/v1/audience/${route}`, body, options);
    if (!answer.refusal) return shape(answer.value, "the answer");
    const { code, message } = answer.refusal;
    throw new BioscopeError(
      "failed",
      code,
      code === "reel-unknown" ? "The server does not know this reel yet." : message,
    );
  } catch (cause) {
    if (cause instanceof BioscopeError && cause.kind === "failed") throw cause;
    // Nothing is locked for want of it: it is a host that cannot be reached.
    const { code, message } = unreachable(server);
    throw new BioscopeError("input", code, message, { cause });
  }
}
