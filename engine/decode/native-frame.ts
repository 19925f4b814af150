import { BioscopeError } from "../errors.ts";
import type { Frame, Plane, VideoFormat } from "./frame.ts";
import type { Frame as AvFrame } from "../ffmpeg/av.ts";
import { check, framePool } from "../ffmpeg/calls.ts";

/** A `Frame` in FFmpeg's memory. */
export class NativeFrame implements Frame {
  #native: AvFrame | undefined;
  #planes: Plane[] | undefined;

  /** Takes over a frame from the pool. */
  constructor(
    native: AvFrame,
    readonly format: VideoFormat,
    readonly positionSeconds: number,
    readonly durationSeconds: number,
  ) {
    this.#native = native;
  }

  /** For the engine alone. */
  get native(): AvFrame {
    if (this.#native) return this.#native;
    throw new BioscopeError("usage", "frame-released", "This frame has been released. Clone a frame to keep it.");
  }

  get planes(): readonly Plane[] {
    const native = this.native;
    if (this.#planes) return this.#planes;
    const strides = native.linesize;
    // Raw pictures stored bottom-up have a negative stride, of which node-av gives no view.
    if (strides[0] < 0) {
      const data = native.toBuffer();
      return this.#planes = [{ data, strideBytes: Math.floor(data.length / this.format.height) }];
    }
    return this.#planes = native.data!.map((data, index) => ({ data, strideBytes: strides[index] }));
  }

  toBytes(): Uint8Array {
    const bytes = this.native.toBuffer();
    return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  clone(): NativeFrame {
    const native = this.native;
    const copy = framePool.take();
    check(copy.ref(native), "hold a frame");
    return new NativeFrame(copy, this.format, this.positionSeconds, this.durationSeconds);
  }

  release(): void {
    if (!this.#native) return;
    // A view that someone kept becomes empty, and no window on freed memory.
    for (const { data } of this.#planes ?? []) (data.buffer as ArrayBuffer).transfer(0);
    framePool.give(this.#native);
    this.#native = this.#planes = undefined;
  }

  [Symbol.dispose](): void {
    this.release();
  }
}
