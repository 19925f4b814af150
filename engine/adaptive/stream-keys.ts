import type { KeyProvider, KeyRequest } from "../decrypt/keys.ts";
import { BioscopeError, messageOf } from "../errors.ts";
import type { Work } from "../sync/clock.ts";
import type { Fetcher } from "./load/fetcher.ts";
import { drmRefusal } from "./manifest/drm.ts";
import { identityOf, type Protection, type Resource } from "./manifest/presentation.ts";
import { loadKey, resourceName } from "./segment/load-segment.ts";
import { idle } from "./waiting.ts";

const MOST_KEPT = 256;
const BASE64URL = { alphabet: "base64url", omitPadding: true } as const;

/** Asks a Clear Key licence server, as the W3C's Encrypted Media Extensions define it. */
async function askLicence(server: Resource, keyId: string, fetcher: Fetcher): Promise<Uint8Array | undefined> {
  const body = JSON.stringify({ kids: [Uint8Array.fromHex(keyId).toBase64(BASE64URL)], type: "temporary" });
  const { bytes } = await fetcher.fetch(server, "licence", { body });
  const decode = (text: string): Uint8Array => Uint8Array.fromBase64(text.replaceAll("-", "+").replaceAll("_", "/"));
  try {
    const { keys }: { keys: { kid: string; k: string }[] } = JSON.parse(new TextDecoder().decode(bytes));
    const key = keys.find(({ kid }) => decode(kid).toHex() === keyId);
    return key && decode(key.k);
  } catch {
    throw new Error(`${resourceName(server)} did not answer with a Clear Key licence.`);
  }
}

/** Gives the user's keys, and then those that a manifest leads to. */
export class StreamKeys implements KeyProvider {
  readonly #protections = new Map<string, Protection>();
  readonly #aliases = new Map<string, string>();
  #rotations = 0;

  constructor(
    private readonly name: string,
    private readonly own: KeyProvider | undefined,
    private readonly fetcher: Fetcher,
  ) {}

  /**
   * Notes where the key for a key ID is, and gives the ID to ask for it by. HLS may change the key and keep its ID, so
   * each later key gets a suffix.
   */
  register(keyId: string, protection: Protection): string {
    const identity = `${keyId} ${protection.key && identityOf(protection.key)}`;
    const rotated = protection.key && this.#protections.has(keyId);
    const alias = this.#aliases.get(identity) ?? (rotated ? `${keyId}/${++this.#rotations}` : keyId);
    this.#aliases.set(identity, alias);
    this.#protections.set(alias, protection);
    if (this.#aliases.size > MOST_KEPT) {
      const [oldest, oldAlias] = this.#aliases.entries().next().value!;
      this.#aliases.delete(oldest);
      if (oldAlias.includes("/")) this.#protections.delete(oldAlias);
    }
    return alias;
  }

  async getKey(request: KeyRequest, work: Work): Promise<Uint8Array | undefined> {
    if (request.type !== "cenc") return await this.own?.getKey(request, work);
    const [keyId] = request.keyId.split("/");
    const given = await this.own?.getKey({ type: "cenc", keyId }, work);
    const { key, licence, systems = [] } = this.#protections.get(request.keyId) ?? {};
    if (given || !(key || licence || systems.length > 0)) return given;
    const missing = (message: string): BioscopeError => new BioscopeError("locked", "key-missing", message);
    if (!key && !licence) {
      throw missing(`${this.name} ${drmRefusal(systems)}, and there is no key for key ID ${keyId}.`);
    }
    try {
      return await idle(work, key ? loadKey(key, this.fetcher) : askLicence(licence!, keyId, this.fetcher));
    } catch (error) {
      throw missing(`${this.name} is encrypted, and there is no key for key ID ${keyId}. ${messageOf(error)}`);
    }
  }
}
