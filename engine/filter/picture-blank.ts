import type { VideoFormat } from "../decode/frame.ts";
import { avGetPixFmtFromName } from "../ffmpeg/av.ts";
import { check, framePool } from "../ffmpeg/calls.ts";
import { NativeFrame } from "../decode/native-frame.ts";

/**
 * A frame whose planes the caller fills, and which it releases. node-av's `fromBuffer` is no way to do that: it copies
 * nothing, and leaves the frame pointing at memory that the garbage collector frees.
 */
export function blankPicture(format: VideoFormat): NativeFrame {
  const frame = new NativeFrame(framePool.take(), format, 0, 0);
  const { native } = frame;
  try {
    Object.assign(native, {
      width: format.width,
      height: format.height,
      format: avGetPixFmtFromName(format.pixelFormat),
    });
    check(native.getBuffer(), `make a ${format.pixelFormat} picture`);
    return frame;
  } catch (error) {
    frame.release();
    throw error;
  }
}
