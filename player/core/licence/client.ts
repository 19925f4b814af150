import { BioscopeError } from "../../../engine/errors.ts";
import { KEY_BYTES, randomKey, TAG_BYTES } from "../../../engine/reel/cipher.ts";
import { publicKeyOf } from "../../../engine/reel/crypto.ts";
import { openSealed } from "../../../engine/reel/key-pairs.ts";
import { fromHex, toHex } from "../../../engine/util/bytes.ts";
import {
  type Ask,
  openKey,
  provenRequest,
  SECRET_BYTES,
  SECRET_PURPOSE,
  sessionId,
} from "../../../protocol/licence.ts";
import { MAX_SECONDS, MAX_TITLES } from "../../../engine/reel/limits.ts";
import { type CallOptions, callServer, unreachable } from "../../../protocol/server-call.ts";
import * as is from "../../../engine/reel/shape.ts";
import type { Seat } from "./seat.ts";

/** A licence server's no. */
export class Refused extends BioscopeError {
  constructor(code: string, message: string, readonly retryAfterSeconds?: number) {
    super("locked", code, message);
  }
}

/** One title's session. Make one request at a time. */
export interface Session {
  readonly code: string;
  readonly leaseSeconds: number;
  /** Gives the key, if one was asked for. */
  ask(ask: Ask, options: CallOptions): Promise<Uint8Array | undefined>;
}

const previewShape = is.object<{ previewSeconds: number; key?: string }>({
  previewSeconds: is.amount(0, MAX_SECONDS),
  key: is.optional(is.hex(KEY_BYTES)),
});
const checkShape = is.object<{ titles: number[] }>({ titles: is.list(is.whole(1, MAX_TITLES), MAX_TITLES) });
const openShape = is.object<{ secret: string; leaseSeconds: number }>({
  secret: is.hex(KEY_BYTES + SECRET_BYTES + TAG_BYTES),
  leaseSeconds: is.amount(1, 86_400),
});
const keyShape = is.object<{ key: string }>({ key: is.hex(KEY_BYTES + TAG_BYTES) });

function opened(clear: Uint8Array | undefined): Uint8Array {
  if (!clear) throw new TypeError("The answer is not sealed to this session.");
  return clear;
}

/** The licence protocol's four calls, for one reel. Each throws `Refused`, or `server-unreachable`. */
export class LicenceClient {
  constructor(readonly server: string, private readonly reel: string, private readonly fetch?: CallOptions["fetch"]) {}

  /** How long a title's preview is now, and a period's key if it lies within. */
  preview(title: number, period: number, options: CallOptions): Promise<{ seconds: number; key?: Uint8Array }> {
    return this.#call("preview", { reel: this.reel, title, period }, options, (answer) => {
      const { previewSeconds, key } = previewShape(answer, "answer");
      return { seconds: previewSeconds, key: key === undefined ? undefined : fromHex(key) };
    });
  }

  /** The titles that a code opens. */
  check(code: string, seat: Seat, options: CallOptions): Promise<number[]> {
    const request = { code, player: seat.idsFor(code).player, reel: this.reel };
    return this.#call("check", request, options, (answer) => checkShape(answer, "answer").titles);
  }

  open(code: string, seat: Seat, title: number, options: CallOptions): Promise<Session> {
    const privateKey = randomKey();
    const publicKey = publicKeyOf("x25519", privateKey);
    const request = { code, ...seat.idsFor(code), reel: this.reel, title, publicKey: toHex(publicKey) };
    return this.#call("open", request, options, (answer) => {
      const { secret: sealed, leaseSeconds } = openShape(answer, "answer");
      const secret = opened(openSealed(privateKey, fromHex(sealed), SECRET_PURPOSE));
      const id = sessionId(publicKey);
      let counter = 0;
      const ask: Session["ask"] = (ask, options) => {
        const request = provenRequest(secret, id, ++counter, ask);
        const read = (answer: unknown): Uint8Array | undefined =>
          ask.do === "key" ? opened(openKey(secret, request, keyShape(answer, "answer").key)) : undefined;
        return this.#call("session", request, options, read);
      };
      return { code, leaseSeconds, ask };
    });
  }

  async #call<T>(name: string, request: object, options: CallOptions, read: (answer: unknown) => T): Promise<T> {
    const answer = await callServer(this.server, `/v1/licence/${name}`, request, { ...options, fetch: this.fetch });
    if (answer.refusal) {
      throw new Refused(answer.refusal.code, answer.refusal.message, answer.refusal.retryAfterSeconds);
    }
    try {
      return read(answer.value);
    } catch (cause) {
      throw unreachable(this.server, cause);
    }
  }
}
