import { VideoDecoder } from "../../engine/decode/video-decoder.ts";

/** Counts the frames that the real decoders make of packets, until it is disposed. */
export function countDecoding() {
  const { decode } = VideoDecoder.prototype;
  const counter = { frames: 0, [Symbol.dispose]: () => void (VideoDecoder.prototype.decode = decode) };
  VideoDecoder.prototype.decode = async function (...args) {
    const frames = await decode.apply(this, args);
    counter.frames += frames.length;
    return frames;
  };
  return counter;
}
