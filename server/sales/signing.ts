import { timingSafeEqual } from "node:crypto";
import { deriveKey } from "../../engine/reel/cipher.ts";
import { CODE_SYMBOLS, codeFromBytes } from "../../engine/reel/code.ts";
import { utf8 } from "../../engine/util/bytes.ts";
import { HttpError } from "../http/refusal.ts";

/** How far a signed request's time may be from the server's clock. */
export const TOLERANCE_SECONDS = 300;

/** Throws unless one of a request's signatures is among the right ones, and its time is near. Gives that time. */
export function checkSigned(
  given: readonly string[],
  right: readonly string[],
  timestamp: string,
  now: number,
): number {
  const isSigned = right.map(utf8).some((expected) =>
    given.map(utf8).some((one) => one.length === expected.length && timingSafeEqual(one, expected))
  );
  if (!/^\d+$/.test(timestamp) || !isSigned) {
    throw new HttpError(401, "signature-wrong", "The order's signature is missing or wrong.");
  }
  const sentAt = Number(timestamp) * 1000;
  if (Math.abs(now - sentAt) <= TOLERANCE_SECONDS * 1000) return sentAt;
  const message = `The order's timestamp is more than ${TOLERANCE_SECONDS} seconds from the server's clock.`;
  throw new HttpError(401, "timestamp-stale", message);
}

/** The secret is not in the database, so a stolen one cannot tell an order's code. */
export function orderCode(key: Uint8Array, order: string): string {
  return codeFromBytes(deriveKey(key, order, "order code", CODE_SYMBOLS));
}
