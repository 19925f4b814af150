import type { PacketSource } from "../demux/packet-source.ts";
import { asBioscopeError, type BioscopeError } from "../errors.ts";
import type { Decrypter } from "../decrypt/decrypter.ts";
import { type Kind, KINDS, type Packet, releasePacket } from "../demux/packet.ts";
import { Queue } from "../util/queue.ts";
import type { HeldWork } from "../sync/clock.ts";
import type { Stall } from "./stall.ts";

/** How far reading runs ahead. */
export interface BufferLimits {
  seconds: number;
  bytes: number;
}

/** Reading starts again when the buffer is down to this share, so that it happens in bursts. */
const REFILL_SHARE = 0.75;
/** Pictures this far ahead of any sound mean that the sound pauses, and is not merely badly interleaved. */
const INTERLEAVE_SECONDS = 15;
const MOST_PACKETS = 20_000;
/** Reading further before there is a picture to show would take the decoder's time. */
const BEFORE_PICTURE_SECONDS = 0.5;
/** Decoding so few packets costs no more than starting anew at the key frame after them. */
const NEAR_KEY_PACKETS = 4;

/** Reads and decrypts packets ahead of the decoders, from one position on. A seek makes a new one. */
export class PacketBuffer {
  /** Why reading stopped before the end. The packets before it still play. */
  failure: BioscopeError | undefined;
  /** The latest position read. */
  reachedSeconds: number;
  readonly #queues = { video: new Queue<Packet>(), audio: new Queue<Packet>() };
  readonly #stopped = new AbortController();
  /** What playback is waiting for. */
  readonly #lacking = new Set<Kind | "reserve">();
  #bytes = 0;
  #ended = false;
  #sought = false;
  #awaitsPicture: boolean;
  /** The position to be decoded up to without a pause. */
  #goalSeconds = -Infinity;
  /** Where the last picture read, and the last key frame, are in decoding order. */
  #pictureSeconds = -Infinity;
  #keySeconds = -Infinity;
  #reading: Promise<void> | undefined;
  #onRead: (() => void) | undefined;

  constructor(
    private readonly source: PacketSource,
    private readonly decrypter: Decrypter,
    private readonly work: HeldWork,
    private readonly limits: BufferLimits,
    private readonly startSeconds: number,
    private readonly onPacket: (packet: Packet) => void,
    private readonly onChange: () => void,
  ) {
    this.reachedSeconds = startSeconds;
    this.#awaitsPicture = source.selection.video !== undefined;
    this.#read();
  }

  /** Whether it has read all that it will for now. */
  get isFull(): boolean {
    return this.#ended || (!this.#awaitsPicture && !this.#wantsMore(1));
  }

  /** Lets reading run ahead to its limits, once a picture has been decoded. */
  fill(): void {
    if (!this.#awaitsPicture) return;
    this.#awaitsPicture = false;
    if (!this.#reading && this.#wantsMore(1)) this.#read();
  }

  /** The next packet of a stream, which the caller releases. After a stall, `onChange` tells when to ask again. */
  take(kind: Kind): Packet | Stall {
    const packet = this.#queues[kind].shift();
    if (packet) this.#bytes -= packet.bytes;
    if (!this.#reading && this.#wantsMore(REFILL_SHARE)) this.#read();
    if (packet) return packet;
    if (this.#ended) return "end";
    this.#lack(kind, true);
    return this.#reading ? "pending" : "gap";
  }

  /** Whether so many seconds of every stream are at hand, or as much as there will be. */
  holds(seconds: number): boolean {
    const enough = !this.#reading || !this.#lacks(seconds);
    this.#lack("reserve", !enough);
    return enough;
  }

  /** Drops the pictures before the last key frame waiting at or before a position, and tells how many. */
  skipToKeyFrame(seconds: number): number {
    const count = this.#picturesBeforeKey(seconds);
    for (let index = 0; index < count; index++) releasePacket(this.take("video") as Packet);
    return count;
  }

  /** Whether decoding on is the quickest way to a position. Undefined while that has not been read. */
  leadsTo(seconds: number): boolean | undefined {
    if (this.failure || this.#picturesBeforeKey(seconds) > NEAR_KEY_PACKETS) return false;
    return this.#ended || this.#pictureSeconds > seconds || undefined;
  }

  /** Reads on to a position that will be decoded up to at once, and tells whether reading is under way. */
  aimAt(seconds: number): boolean {
    this.#goalSeconds = seconds;
    if (!this.#reading && this.#wantsMore(1)) this.#read();
    return this.#reading !== undefined;
  }

  /** Reads on until `leadsTo` can tell, or the buffer is full. */
  async readTo(seconds: number): Promise<void> {
    while (this.leadsTo(seconds) === undefined && this.aimAt(seconds)) {
      await new Promise<void>((resolve) => this.#onRead = resolve);
    }
  }

  /** When the next so many pictures show, as far as their packets tell. */
  nextPictureSeconds(count: number): (number | undefined)[] {
    return this.#queues.video.head(count).map(({ seconds }) => seconds);
  }

  /** Stops reading and frees the packets. The source is free for another once this resolves. */
  async stop(): Promise<void> {
    this.#stopped.abort();
    this.#ended = true;
    if (this.source.tail) this.source.tail.following = false;
    await this.#reading;
    for (const kind of KINDS) this.#queues[kind].clear().forEach(releasePacket);
  }

  #picturesBeforeKey(seconds: number): number {
    const waiting = [...this.#queues.video];
    return Math.max(
      0,
      waiting.findLastIndex((one) => one.key && Math.max(one.seconds ?? 0, one.orderSeconds) <= seconds),
    );
  }

  #lack(what: Kind | "reserve", lacking: boolean): void {
    if (lacking) this.#lacking.add(what);
    else this.#lacking.delete(what);
    if (this.source.tail) this.source.tail.needed = this.#lacking.size > 0;
  }

  #lacks(seconds: number): boolean {
    const { video, audio } = this.source.selection;
    return (!!video && this.#secondsOf("video") < seconds) || (!!audio && this.#secondsOf("audio") < seconds);
  }

  #secondsOf(kind: Kind): number {
    const { first, last } = this.#queues[kind];
    return first && last ? last.orderSeconds - Math.max(first.orderSeconds, this.startSeconds) : 0;
  }

  #wantsMore(share: number): boolean {
    const { video, audio } = this.#queues;
    const isShort = !this.#ended && this.#pictureSeconds <= this.#goalSeconds &&
      this.reachedSeconds < this.#goalSeconds + INTERLEAVE_SECONDS;
    // The sound on the way there is not taken meanwhile, and may fill the buffer.
    if (isShort && video.length === 0) return true;
    if (this.#ended || this.#bytes >= this.limits.bytes || video.length + audio.length >= MOST_PACKETS) return false;
    if (this.#secondsOf("video") > Math.max(INTERLEAVE_SECONDS, this.limits.seconds * 2)) return false;
    if (isShort && this.#keySeconds <= video.first!.orderSeconds) return true;
    const wantedSeconds = Math.min(this.limits.seconds, this.#awaitsPicture ? BEFORE_PICTURE_SECONDS : Infinity) *
      share;
    return this.#lacks(wantedSeconds);
  }

  #read(): void {
    this.#reading = this.work.run(async () => {
      // Whoever asked has not finished its own step yet.
      await undefined;
      try {
        if (!this.#sought) await this.#seek();
        if (this.source.tail) this.source.tail.following = !this.#ended;
        while (this.#wantsMore(1)) {
          const packet = await this.source.read();
          if (packet) await this.#add(packet);
          else this.#ended = true;
        }
      } catch (error) {
        this.failure = asBioscopeError(error, "failed", "internal", `${this.source.name} failed`);
        this.#ended = true;
      }
      this.#reading = undefined;
      this.#onRead?.();
      if (!this.#stopped.signal.aborted) this.onChange();
    });
  }

  async #seek(): Promise<void> {
    this.#sought = true;
    for await (const packet of this.source.seek(this.startSeconds, this.#stopped.signal)) {
      if (this.#ended) return releasePacket(packet);
      await this.#add(packet);
    }
  }

  async #add(packet: Packet): Promise<void> {
    try {
      const decrypting = this.decrypter.decrypt(packet);
      if (decrypting) await decrypting;
      if (!this.#stopped.signal.aborted) this.onPacket(packet);
    } catch (error) {
      releasePacket(packet);
      throw error;
    }
    this.#queues[packet.kind].push(packet);
    if (packet.kind === "video") {
      this.#pictureSeconds = packet.orderSeconds;
      if (packet.key && this.#queues.video.length > NEAR_KEY_PACKETS + 1) this.#keySeconds = packet.orderSeconds;
    }
    this.#lack(packet.kind, false);
    this.#onRead?.();
    this.#bytes += packet.bytes;
    this.reachedSeconds = Math.max(this.reachedSeconds, packet.orderSeconds + packet.durationSeconds);
    if (!this.#stopped.signal.aborted) this.onChange();
  }
}
