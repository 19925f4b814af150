import { av, type Frame as AvFrame } from "../ffmpeg/av.ts";
import type { NativeFrame } from "../decode/native-frame.ts";
import { framePool } from "../ffmpeg/calls.ts";
import { PictureChain } from "./picture-chain.ts";

/** A frame further back than this is from before a seek, and tells nothing about motion. */
const LONGEST_GAP_SECONDS = 0.25;
/** The filter needs four lines in every plane. */
const SMALLEST_SIDE = 16;

/** Whether a frame is to be deinterlaced: as `forced`, or else as the media flags it. */
export function wantsDeinterlacing({ native, format }: NativeFrame, forced: boolean | undefined): boolean {
  return (forced ?? (native.flags & av.AV_FRAME_FLAG_INTERLACED) !== 0) &&
    Math.min(format.width, format.height) >= SMALLEST_SIDE;
}

/**
 * Makes one whole picture of each frame's two fields. The filter gives a frame back only once it has the next, so it
 * is fed a frame ahead, and nothing is delayed.
 */
export class Deinterlacer implements Disposable {
  readonly #chain = new PictureChain();
  /** The frame that the filter holds back. It is only compared, so it may have been released. */
  #held: NativeFrame | undefined;

  /** Both frames are needed only until this returns. The result is from the pool, in the frame's format. */
  async process(frame: NativeFrame, next: NativeFrame | undefined): Promise<AvFrame> {
    const gapSeconds = frame.positionSeconds - (this.#held?.positionSeconds ?? -Infinity);
    if (gapSeconds < 0 || gapSeconds > LONGEST_GAP_SECONDS) this.#chain[Symbol.dispose]();
    const fresh = this.#chain.configure(`bwdif=mode=send_frame,format=${frame.format.pixelFormat}`, frame.native);
    const fed = !fresh && this.#held === frame;
    if (!fed) this.#chain.push(frame.native);
    this.#held = next?.format === frame.format ? next : frame;
    this.#chain.push(this.#held.native);
    if (!fed && !fresh) framePool.give(await this.#chain.pull());
    return this.#chain.pull();
  }

  [Symbol.dispose](): void {
    this.#chain[Symbol.dispose]();
  }
}
