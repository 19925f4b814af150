// What a player and a licence server must agree on. docs/reference/licence-protocol.md describes it.
// A server proves and seals for every key, and on so few bytes noble takes half as long as setting up node:crypto.
import { chacha20poly1305 } from "@noble/ciphers/chacha.js";
import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { KEY_BYTES, nonceOf, unseal } from "../engine/reel/cipher.ts";
import { fromHex, toHex, utf8 } from "../engine/util/bytes.ts";

/** A session's secret: the key of its proofs, and then the key of its answers. */
export const SECRET_BYTES = 2 * KEY_BYTES;
/** What that secret is sealed to the player for. */
export const SECRET_PURPOSE = "licence session";
/** The size of the ids of sessions, players and seats. */
export const ID_BYTES = 16;

/** How a session ends: its play is over, may be taken up again, or never got past the free part. */
export const ENDINGS = ["finished", "interrupted", "unwatched"] as const;
export type Ending = typeof ENDINGS[number];

/** What a session can ask. */
export type Ask = { do: "key"; period: number } | { do: "renew" } | { do: "close"; ending: Ending };

/** A request of a session. Its counter must be higher than every one before. */
export type SessionRequest = Ask & { session: string; counter: number; proof: string };

/** A session is named after the key that opened it, so the same opening cannot be used twice. */
export function sessionId(publicKey: Uint8Array): string {
  return toHex(sha256(publicKey).subarray(0, ID_BYTES));
}

function statement(session: string, counter: number, ask: Ask): Uint8Array {
  const detail = ask.do === "key" ? ` ${ask.period}` : ask.do === "close" ? ` ${ask.ending}` : "";
  return utf8(`bioscope 1 ${session} ${counter} ${ask.do}${detail}`);
}

/** What only the holder of a session's secret can say of a request. */
export function proofOf(secret: Uint8Array, session: string, counter: number, ask: Ask): Uint8Array {
  return hmac(sha256, secret.subarray(0, KEY_BYTES), statement(session, counter, ask));
}

/** Makes a request with its proof. */
export function provenRequest(secret: Uint8Array, session: string, counter: number, ask: Ask): SessionRequest {
  return { ...ask, session, counter, proof: toHex(proofOf(secret, session, counter, ask)) };
}

/** Seals a period's key as the answer to one request. */
export function sealKey(secret: Uint8Array, request: SessionRequest, key: Uint8Array): string {
  const { session, counter } = request;
  const cipher = chacha20poly1305(secret.subarray(KEY_BYTES), nonceOf(counter), statement(session, counter, request));
  return toHex(cipher.encrypt(key));
}

/** Undoes `sealKey`, or gives undefined for the answer to any other request. */
export function openKey(secret: Uint8Array, request: SessionRequest, sealed: string): Uint8Array | undefined {
  const { session, counter } = request;
  return unseal(secret.subarray(KEY_BYTES), fromHex(sealed), counter, statement(session, counter, request));
}
