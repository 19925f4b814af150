import { BioscopeError } from "../engine/errors.ts";
import { deriveKey, randomKey } from "../engine/reel/cipher.ts";
import { publicKeyOf } from "../engine/reel/crypto.ts";
import { fingerprintOf } from "../engine/reel/header.ts";
import { fromHex, toHex } from "../engine/util/bytes.ts";
import { readText } from "../platform/files/text.ts";
import { writeWhole } from "../platform/files/whole-output.ts";

const FORMAT = "bioscope-identity";
const VERSION = 1;
const MAX_FILE_BYTES = 64 * 1024;

/**
 * A publisher's one secret, and the keys that come from it. Each key gives away none of the others, so a carrier or a
 * server can hold only what it needs.
 *
 * @example
 * ```ts
 * import { Identity } from "bioscope/publish";
 *
 * const identity = Identity.generate();
 * identity.save("publisher.key");
 * console.log((await Identity.load("publisher.key")).fingerprint === identity.fingerprint); // true
 * ```
 */
export class Identity {
  /** The public name of the publisher: 64 hex digits. */
  readonly fingerprint: string;
  readonly #secret: Uint8Array;

  private constructor(secret: Uint8Array) {
    this.#secret = secret;
    this.fingerprint = fingerprintOf(publicKeyOf("ed25519", this.signingKey));
  }

  /** Makes a new one. */
  static generate(): Identity {
    return new Identity(randomKey());
  }

  /** Reads an identity file. */
  static async load(path: string): Promise<Identity> {
    return Identity.parse((await readText(path, MAX_FILE_BYTES)).text, path);
  }

  /** Reads the text of an identity file, as a secret store gives it. `name` is what errors call it. */
  static parse(text: string, name = "The identity"): Identity {
    const invalid = (what: string): BioscopeError => new BioscopeError("usage", "invalid-identity", `${name} ${what}`);
    let fields: Record<string, unknown> | null = null;
    try {
      fields = JSON.parse(text);
    } catch { /* The parser's message would quote the secret. */ }
    if (fields?.format !== FORMAT) throw invalid("is not an identity file. Make one with: bioscope keygen -o FILE");
    if (Number(fields.version) > VERSION) {
      throw invalid(`is of version ${Number(fields.version)}, which needs a newer Bioscope.`);
    }
    const identity = /^[0-9a-f]{64}$/.test(String(fields.secret)) && new Identity(fromHex(String(fields.secret)));
    if (identity && identity.fingerprint === fields.fingerprint) return identity;
    throw invalid("is damaged: its secret does not fit its fingerprint. Restore it from a backup.");
  }

  /** Writes it to a file that only its owner can read. An existing file is replaced only with `force`. */
  save(path: string, { force = false }: { force?: boolean } = {}): void {
    const fields = { format: FORMAT, version: VERSION, fingerprint: this.fingerprint, secret: toHex(this.#secret) };
    writeWhole(path, `${JSON.stringify(fields, null, 2)}\n`, { force, mode: 0o600 });
  }

  /** The Ed25519 secret that signs reels. It must never leave the publisher. */
  get signingKey(): Uint8Array {
    return deriveKey(this.#secret, "", "identity signing");
  }

  /** Opens every title of the publisher's reels, by `Reel.unlock`. */
  get ownerKey(): Uint8Array {
    return deriveKey(this.#secret, "", "identity owner");
  }

  /** Opens their `player` titles, and no others. Carriers hold it. */
  get playerKey(): Uint8Array {
    return deriveKey(this.#secret, "", "identity player");
  }

  /** The X25519 secret that opens what viewers seal to `Reel.inbox`. */
  get inboxKey(): Uint8Array {
    return deriveKey(this.#secret, "", "identity inbox");
  }
}
