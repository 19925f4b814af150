import type { Buffer } from "node:buffer";
import { Mp4Tap } from "../../demux/containers/mp4-tap.ts";
import { av, IOContext } from "../../ffmpeg/av.ts";

const BUFFER_BYTES = 32 * 1024;

/**
 * FFmpeg's view of one segment after another. node-av never frees an `IOContext`'s buffer, so one for each segment
 * would make a live stream's memory grow. Free it, or it keeps the process alive.
 */
export class SegmentIo {
  readonly context: IOContext = new IOContext();
  tap: Mp4Tap = new Mp4Tap();
  #parts: readonly Uint8Array[] = [];
  #offset = 0;

  constructor() {
    this.context.allocContextWithCallbacks(
      BUFFER_BYTES,
      0,
      this.#read as (size: number) => Buffer | number,
      null,
      this.#seek,
    );
  }

  /** Starts on other bytes, which are read as one file. */
  load(parts: readonly Uint8Array[]): void {
    this.#parts = parts;
    this.tap = new Mp4Tap();
    // Only a direct seek is sure to empty the buffer.
    this.context.direct = 1;
    this.context.seekSync(0n, av.AVSEEK_SET);
    this.context.direct = 0;
  }

  free(): void {
    this.context.freeContext();
  }

  readonly #read = (size: number): Uint8Array | number => {
    let at = this.#offset;
    const part = this.#parts.find(({ length }) => at < length || void (at -= length));
    if (!part) return av.AVERROR_EOF;
    const bytes = this.tap.pass(this.#offset, part.subarray(at), size).subarray(0, size);
    this.#offset += bytes.length;
    return bytes;
  };

  readonly #seek = (offset: bigint, whence: number): bigint => {
    const size = this.#parts.reduce((sum, { length }) => sum + length, 0);
    if (whence === av.AVSEEK_SIZE) return BigInt(size);
    const target = Number(offset) + (whence === av.AVSEEK_END ? size : whence === av.AVSEEK_CUR ? this.#offset : 0);
    if (!Number.isSafeInteger(target) || target < 0) return -1n;
    return BigInt(this.#offset = target);
  };
}
