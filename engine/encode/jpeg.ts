import { av, Codec, CodecContext } from "../ffmpeg/av.ts";
import { check, framePool, packetPool } from "../ffmpeg/calls.ts";
import { FilterChain } from "../filter/filter-chain.ts";

/** From 2, the finest, to 31. */
const QUANTIZER = "5";

/** A baseline JPEG file of RGBA pixels. For a frame of video it is about a tenth of the size of a PNG. */
export async function encodeJpeg(
  { width, height, data }: { width: number; height: number; data: Uint8Array },
): Promise<Uint8Array> {
  using stack = new DisposableStack();
  const input = `video_size=${width}x${height}:pix_fmt=rgba:time_base=1/1`;
  const chain = stack.use(new FilterChain("video", "scale=out_color_matrix=bt601:out_range=pc,format=yuvj420p", input));
  const rgba = stack.adopt(framePool.take(), (frame) => framePool.give(frame));
  Object.assign(rgba, { format: av.AV_PIX_FMT_RGBA, width, height, pts: 0n });
  check(rgba.getBuffer(0), "make room for a picture");
  const [plane, stride] = [rgba.data![0], rgba.linesize[0]];
  for (let y = 0; y < height; y++) plane.set(data.subarray(y * width * 4, (y + 1) * width * 4), y * stride);
  chain.push(rgba);
  chain.push(null);
  const picture = stack.adopt((await chain.pull())!, (frame) => framePool.give(frame));

  const codec = Codec.findEncoder(av.AV_CODEC_ID_MJPEG)!;
  const encoder = stack.adopt(new CodecContext(), (context) => context.freeContext());
  encoder.allocContext3(codec);
  const timeBase = chain.sink.buffersinkGetTimeBase();
  Object.assign(encoder, { width, height, timeBase, pixelFormat: av.AV_PIX_FMT_YUVJ420P });
  encoder.setFlags(av.AV_CODEC_FLAG_BITEXACT);
  for (const name of ["qmin", "qmax"]) check(encoder.setOption(name, QUANTIZER), `set ${name}`);
  check(encoder.open2Sync(codec, null), "start the JPEG encoder");
  const packet = stack.adopt(packetPool.take(), (packet) => packetPool.give(packet));
  check(await encoder.sendFrame(picture), "encode a picture");
  check(encoder.receivePacketSync(packet), "encode a picture");
  return new Uint8Array(packet.data!);
}
