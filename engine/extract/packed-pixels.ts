import { Buffer } from "node:buffer";
import type { Frame } from "../decode/frame.ts";
import { avImageCopyToBuffer, avImageGetBufferSize } from "../ffmpeg/av.ts";
import { check } from "../ffmpeg/calls.ts";
import { NativeFrame } from "../decode/native-frame.ts";

/** Fresh memory for each frame costs several times as much as the copy. This is let go when nobody hashes any more. */
let scratch: WeakRef<Buffer> | undefined;

/** The same bytes as `frame.toBytes()`, valid only until the next call. */
export function packedPixels(frame: Frame): Uint8Array {
  // Other layouts may have a palette, or be stored bottom-up.
  if (!(frame instanceof NativeFrame) || !frame.format.pixelFormat.startsWith("yuv")) return frame.toBytes();
  const { linesize, format, width, height } = frame.native;
  if (linesize[0] < 0) return frame.toBytes();
  const layout = [format as Parameters<typeof avImageGetBufferSize>[0], width, height, 1] as const;
  const size = avImageGetBufferSize(...layout);
  let bytes = scratch?.deref();
  if (bytes?.length !== size) scratch = new WeakRef(bytes = Buffer.alloc(size));
  const planes = frame.planes.map(({ data }) => data as Buffer);
  check(avImageCopyToBuffer(bytes, size, planes, linesize, ...layout), "pack a frame");
  return bytes;
}
