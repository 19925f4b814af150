import { deriveKey } from "../../../engine/reel/cipher.ts";
import { toHex } from "../../../engine/util/bytes.ts";
import { ID_BYTES } from "../../../protocol/licence.ts";

/** Who a running player is to a licence server. Players that share a secret are one `player`, each in its own `seat`. */
export class Seat implements Disposable {
  /** The `lock` keeps other players out of this seat. */
  constructor(
    private readonly secret: Uint8Array,
    private readonly number: number,
    private readonly lock?: { close(): void },
  ) {}

  /** They differ from code to code, so that no server can tell that two codes have one viewer. */
  idsFor(code: string): { player: string; seat: string } {
    const id = (purpose: string): string => toHex(deriveKey(this.secret, code, purpose, ID_BYTES));
    return { player: id("player id"), seat: id(`seat ${this.number}`) };
  }

  [Symbol.dispose](): void {
    this.lock?.close();
  }
}
