import type { PacketSource } from "../demux/packet-source.ts";
import { abortable } from "../util/abortable.ts";
import { decryptSample, type SampleEncryption } from "./cenc.ts";
import { asBioscopeError, BioscopeError } from "../errors.ts";
import type { KeyTrial } from "./key-trial.ts";
import { type KeyProvider, wrongKeyError } from "./keys.ts";
import type { Work } from "../sync/clock.ts";
import { type Packet, releasePacket, replaceData } from "../demux/packet.ts";

const KEY_BYTES = 16;
/** How far to read on after a missing key, to name the other streams' keys in the same message. */
const PACKETS_TO_FIND_OTHER_KEYS = 200;

/**
 * Decrypts Common Encryption packets, asking for each key when it is first needed. FFmpeg can decrypt too, but only
 * with keys given at open, before their IDs are known.
 */
export class Decrypter {
  readonly #keys = new Map<string, Uint8Array>();
  readonly #trials = new Map<string, KeyTrial>();

  constructor(
    private readonly source: Pick<PacketSource, "name" | "read">,
    private readonly provider: KeyProvider | undefined,
    private readonly work: Work,
  ) {}

  /** Decrypts a packet in place. Gives undefined, at once, for a clear one. */
  decrypt(packet: Packet): Promise<void> | undefined {
    return packet.encryption && this.#decrypt(packet, packet.encryption);
  }

  /** Forgets the keys, so that they are asked for again. */
  forget(): void {
    this.#keys.clear();
    this.#trials.clear();
  }

  async #decrypt(packet: Packet, encryption: SampleEncryption): Promise<void> {
    const key = await this.#key(encryption.keyId);
    if (!key) throw await this.#missing(encryption.keyId);
    const { native } = packet;
    const sample = native.data;
    if (!sample) return;
    decryptSample(sample, encryption, key);
    replaceData(native, sample);
    const keyId = packet.keyId = encryption.keyId;
    if (packet.kind !== "video") return;
    if (!this.#trials.has(keyId)) this.#trials.set(keyId, new (await import("./key-trial.ts")).KeyTrial());
    if (await this.#trials.get(keyId)!.refutes(packet, sample)) throw wrongKeyError(keyId, this.source.name);
  }

  async #key(keyId: string): Promise<Uint8Array | undefined> {
    try {
      const key = this.#keys.get(keyId) ??
        await abortable(this.provider?.getKey({ type: "cenc", keyId }, this.work), this.work.signal);
      if (key && key.length !== KEY_BYTES) throw new Error(`it has ${key.length} bytes, not ${KEY_BYTES}`);
      if (key) this.#keys.set(keyId, key);
      return key;
    } catch (error) {
      throw asBioscopeError(error, "locked", "key-missing", `The key for key ID ${keyId} cannot be had`);
    }
  }

  async #missing(firstKeyId: string): Promise<BioscopeError> {
    const lacking = new Map([[firstKeyId, true]]);
    try {
      for (let count = 0; count < PACKETS_TO_FIND_OTHER_KEYS; count++) {
        const packet = await this.source.read();
        if (!packet) break;
        using _packet = { [Symbol.dispose]: () => releasePacket(packet) };
        const keyId = packet.encryption?.keyId;
        if (keyId && !lacking.has(keyId)) lacking.set(keyId, !await this.#key(keyId));
      }
    } catch { /* The first missing key is reason enough. */ }
    const ids = [...lacking].filter(([, missing]) => missing).map(([keyId]) => `key ID ${keyId}`).join(" and ");
    const message = `${this.source.name} is encrypted, and there is no key for ${ids}.`;
    return new BioscopeError("locked", "key-missing", message);
  }
}
