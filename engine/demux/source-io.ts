import type { Buffer } from "node:buffer";
import { FileSource } from "../source/file.ts";
import type { GuardedSource } from "../source/title.ts";
import { tailOf } from "../source/tail.ts";
import { Mp4Tap } from "./containers/mp4-tap.ts";
import { abortable } from "../util/abortable.ts";
import { asBioscopeError, type BioscopeError } from "../errors.ts";
import { readFully, type Source } from "../source/source.ts";
import { concatBytes } from "../util/bytes.ts";
import type { Work } from "../sync/clock.ts";
import { av, IOContext } from "../ffmpeg/av.ts";

/**
 * Small, because node-av 6.1.1 never frees this buffer, and has no safe way to: each opening loses one. FFmpeg reads a
 * larger packet past the buffer, so it costs little.
 */
const IO_BUFFER_BYTES = 4 * 1024;
const READ_BYTES = 256 * 1024;
/** Recent reads are kept, because a badly interleaved file makes the demuxer hop between places. */
const KEPT_READS = 8;
/** Most packets are smaller. */
const AT_HAND_BYTES = 16 * 1024;
/** A medium that was read so recently has not gone to sleep. One that holds the thread so long is not waited for again. */
const [AWAKE_SECONDS, SLOW_READ_SECONDS] = [2, 0.02];

/** Bytes of the source. Nothing else refers to those that are our own. */
interface Read {
  offset: number;
  bytes: Uint8Array;
  isOwn?: boolean;
}

/** FFmpeg's view of a `Source`. Free it, or it keeps the process alive. */
export class SourceIo {
  readonly context: IOContext = new IOContext();
  /** Why a read failed. FFmpeg is told only that the file ended, because its own error state cannot be cleared. */
  failure: BioscopeError | undefined;
  /** Set for a demuxer that hops between streams as it plays. */
  hops = false;
  readonly tap: Mp4Tap = new Mp4Tap();
  #offset = 0;
  #probing = false;
  readonly #kept: Read[] = [];
  #fetchedClockSeconds = -Infinity;
  #isSlow = false;
  #onThisThread = false;

  /** With `direct`, FFmpeg must be called synchronously, and otherwise only through `onThisThread`. */
  constructor(private readonly source: Source, private readonly work: Work, direct: boolean) {
    // node-av asks for a Buffer, and takes any Uint8Array.
    const read = (direct ? this.#readDirectly : this.#read) as (size: number) => Buffer | number;
    this.context.allocContextWithCallbacks(
      IO_BUFFER_BYTES,
      0,
      read,
      null,
      source.seekable === false ? null : this.#seek,
    );
  }

  /** Takes the source's first bytes, which have been read already. */
  keepHead(bytes: Uint8Array): void {
    this.#kept.push({ offset: 0, bytes });
  }

  /** Tells a reel's title, which may be locked in part, whether FFmpeg is only looking around. */
  setProbing(probing: boolean): void {
    if (!("probing" in this.source)) return;
    this.source.probing = this.#probing = probing;
    // Otherwise FFmpeg skips a short way by reading through it, and would miss all that follows a locked fragment.
    this.context.direct = probing || (this.hops && (this.source as GuardedSource).partlyLocked) ? 1 : 0;
  }

  /** Whether the next packet is likely to be in memory, and whatever it lacks can be had at once. */
  get isAtHand(): boolean {
    const { source, work } = this;
    return !this.#isSlow && (this.#keptBytes()?.length ?? 0) >= AT_HAND_BYTES && source.readSync !== undefined &&
      work.clock.now() < this.#fetchedClockSeconds + AWAKE_SECONDS && !tailOf(source)?.isFresh;
  }

  /** Calls FFmpeg synchronously while `isAtHand`. A trip to another thread costs ten times what a packet does. */
  onThisThread<T>(call: () => T): T {
    this.#onThisThread = true;
    try {
      return call();
    } finally {
      this.#onThisThread = false;
    }
  }

  free(): void {
    this.context.freeContext();
  }

  readonly #readDirectly = (size: number): Uint8Array | number => {
    try {
      return this.#deliver(
        this.source.readSync!(this.#offset, Math.max(size, this.tap.neededBytes(this.#offset))),
        size,
      );
    } catch (error) {
      return this.#fail(error);
    }
  };

  readonly #read = (size: number): Uint8Array | number | Promise<Uint8Array | number> => {
    if (this.failure && !this.#probing) return av.AVERROR_EOF;
    const bytes = this.#keptBytes();
    if (bytes && bytes.length >= this.tap.neededBytes(this.#offset)) return this.#deliver(bytes, size);
    if (!this.#onThisThread) return this.#fetch(size, bytes);
    const startSeconds = this.work.clock.now();
    const rest = this.#readDirectly(size);
    this.#isSlow ||= this.work.clock.now() > startSeconds + SLOW_READ_SECONDS;
    return rest;
  };

  /** What is kept from the present offset on. */
  #keptBytes(): Uint8Array | undefined {
    const at = this.#offset;
    const kept = this.#kept.findLast(({ offset, bytes }) => at >= offset && at < offset + bytes.length);
    return kept?.bytes.subarray(at - kept.offset);
  }

  async #fetch(size: number, atHand?: Uint8Array): Promise<Uint8Array | number> {
    try {
      const offset = this.#offset;
      const leftBytes = (this.source.size ?? Infinity) - offset;
      if (leftBytes <= 0 && !tailOf(this.source)) return av.AVERROR_EOF;
      const length = leftBytes > 0 ? Math.min(READ_BYTES, leftBytes) : READ_BYTES;
      let bytes = atHand ?? await abortable(this.source.read(offset, length, this.work), this.work.signal);
      const lacking = this.tap.neededBytes(offset) - bytes.length;
      if (lacking > 0) {
        const rest = readFully(this.source, offset + bytes.length, lacking, this.work);
        bytes = concatBytes([bytes, await abortable(rest, this.work.signal)]);
      }
      this.#fetchedClockSeconds = this.work.clock.now();
      this.#keep({ offset, bytes, isOwn: this.source instanceof FileSource && this.source.seekable });
      return this.#deliver(bytes, size);
    } catch (error) {
      return this.#fail(error);
    }
  }

  /** A read that has been kept is old to V8, which would let tens of megabytes gather before it frees any. */
  #keep(read: Read): void {
    const oldest = this.#kept.push(read) > KEPT_READS ? this.#kept.shift() : undefined;
    if (oldest?.isOwn) (oldest.bytes.buffer as ArrayBuffer).transfer(0);
  }

  #deliver(bytes: Uint8Array, size: number): Uint8Array | number {
    if (!(bytes instanceof Uint8Array)) throw new TypeError("a Source must give a Uint8Array");
    if (bytes.length === 0) return av.AVERROR_EOF;
    const passed = this.tap.pass(this.#offset, bytes, size);
    this.#offset += Math.min(size, passed.length);
    return passed;
  }

  #fail(error: unknown): number {
    this.failure ??= asBioscopeError(error, "input", "unreadable", `${this.source.name ?? "The input"} cannot be read`);
    return av.AVERROR_EOF;
  }

  readonly #seek = (offset: bigint, whence: number): bigint => {
    const size = this.source.size;
    if (whence === av.AVSEEK_SIZE) return BigInt(size ?? -1);
    const base = whence === av.AVSEEK_END ? size : whence === av.AVSEEK_CUR ? this.#offset : 0;
    const target = (base ?? NaN) + Number(offset);
    if (!Number.isSafeInteger(target) || target < 0) return -1n;
    this.#offset = target;
    return BigInt(target);
  };
}
