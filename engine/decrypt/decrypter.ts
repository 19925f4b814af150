import { abortable } from "../util/abortable.ts";
import { decryptSample, parseSampleEncryption, parseWebmFrame, type SampleEncryption } from "./cenc.ts";
import { asBioscopeError, BioscopeError } from "../errors.ts";
import type { KeyProvider } from "./keys.ts";
import type { Work } from "../sync/clock.ts";
import { av } from "../ffmpeg/av.ts";
import type { Demuxer } from "../demux/demuxer.ts";
import { type Packet, releasePacket, replaceData } from "../demux/packet.ts";
import { webmKeyId } from "../demux/stream-info.ts";

const KEY_BYTES = 16;
/** How far to read on after a missing key, to name the other streams' keys in the same message. */
const PACKETS_TO_FIND_OTHER_KEYS = 200;

/**
 * Decrypts Common Encryption packets, asking for each key when it is first needed. FFmpeg can decrypt too, but only
 * with keys given at open, before their IDs are known.
 */
export class Decrypter {
  readonly #keys = new Map<string, Uint8Array>();
  /** By stream. WebM names a track's key in its header, where MP4 names one for each sample. */
  readonly #webmKeyIds: (string | undefined)[];

  constructor(
    private readonly demuxer: Demuxer,
    private readonly provider: KeyProvider | undefined,
    private readonly work: Work,
  ) {
    this.#webmKeyIds = demuxer.container.streams.map(webmKeyId);
  }

  /** Decrypts a packet in place. Gives undefined, at once, for a clear one. */
  decrypt(packet: Packet): Promise<void> | undefined {
    const encryption = this.#encryptionOf(packet);
    return encryption && this.#decrypt(packet, encryption);
  }

  /** Forgets the keys, so that they are asked for again. */
  forget(): void {
    this.#keys.clear();
  }

  /** How a packet is encrypted. A WebM frame loses the header that tells it. */
  #encryptionOf({ native }: Packet): SampleEncryption | undefined {
    if (this.demuxer.info.container === "mov") {
      const description = native.getSideData(av.AV_PKT_DATA_ENCRYPTION_INFO);
      return description ? parseSampleEncryption(Uint8Array.from(description)) ?? this.#refuse() : undefined;
    }
    const keyId = this.#webmKeyIds[native.streamIndex];
    const bytes = keyId && native.data;
    if (!bytes) return undefined;
    const { headerBytes, encryption } = parseWebmFrame(bytes, keyId) ?? this.#refuse();
    replaceData(native, bytes.subarray(headerBytes));
    return encryption;
  }

  #refuse(): never {
    const message = `${this.demuxer.container.name} is encrypted in a way that is not supported.`;
    throw new BioscopeError("input", "unsupported-encryption", message);
  }

  async #decrypt(packet: Packet, encryption: SampleEncryption): Promise<void> {
    const key = await this.#key(encryption.keyId);
    if (!key) throw await this.#missing(encryption.keyId);
    const { native } = packet;
    const sample = native.data;
    if (!sample) return;
    decryptSample(sample, encryption, key);
    replaceData(native, sample);
    packet.keyId = encryption.keyId;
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
        const packet = await this.demuxer.read();
        if (!packet) break;
        using _packet = { [Symbol.dispose]: () => releasePacket(packet) };
        const keyId = this.#encryptionOf(packet)?.keyId;
        if (keyId && !lacking.has(keyId)) lacking.set(keyId, !await this.#key(keyId));
      }
    } catch { /* The first missing key is reason enough. */ }
    const ids = [...lacking].filter(([, missing]) => missing).map(([keyId]) => `key ID ${keyId}`).join(" and ");
    const message = `${this.demuxer.container.name} is encrypted, and there is no key for ${ids}.`;
    return new BioscopeError("locked", "key-missing", message);
  }
}
