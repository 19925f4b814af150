import { BioscopeError } from "../../engine/errors.ts";

/** An answer other than success. Its message is for the person at the other end. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    readonly retryAfterSeconds?: number,
  ) {
    super(message);
  }

  /** The error as JSON. */
  response(): Response {
    const { status, code, message, retryAfterSeconds } = this;
    const headers = new Headers();
    if (retryAfterSeconds !== undefined) headers.set("retry-after", String(Math.ceil(retryAfterSeconds)));
    if (status === 401) headers.set("www-authenticate", "Bearer");
    return Response.json({ error: { code, message, retryAfterSeconds } }, { status, headers });
  }
}

/** What to answer for an error that the request caused. Any other is the server's own fault. */
export function refusalFor(error: unknown): HttpError | undefined {
  if (error instanceof HttpError) return error;
  if (!(error instanceof BioscopeError) || error.kind === "failed") return undefined;
  return new HttpError(error.kind === "input" ? 404 : 400, error.code, error.message);
}

/** The answer while the database cannot do its work. Players wait, and ask again. */
export function databaseUnavailable(): HttpError {
  return new HttpError(503, "database-unavailable", "The database does not answer, or takes no writes.", 5);
}
