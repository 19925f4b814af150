import { av, FormatContext, IOContext } from "../ffmpeg/av.ts";
import { Encoder, type Muxer } from "./encoder.ts";
import { check } from "../ffmpeg/calls.ts";

const IO_BUFFER_BYTES = 64 * 1024;

/** A clip, as FFmpeg source filters that end by themselves. */
export interface ClipRecipe {
  video?: string;
  audio?: string;
  /** Frames from one key frame to the next. */
  keyInterval?: number;
}

/** Makes an MP4 file of H.264 and AAC, in memory. */
export async function synthesize(recipe: ClipRecipe): Promise<Uint8Array> {
  const writes: { offset: number; bytes: Uint8Array }[] = [];
  let offset = 0;
  using stack = new DisposableStack();
  const io = stack.adopt(new IOContext(), (context) => context.freeContext());
  io.allocContextWithCallbacks(IO_BUFFER_BYTES, 1, null, (bytes) => {
    writes.push({ offset, bytes });
    offset += bytes.length;
  }, (to, whence) => whence === av.AVSEEK_SET ? BigInt(offset = Number(to)) : -1n);
  const output = stack.adopt(new FormatContext(), (context) => {
    context.pb = null;
    context.freeContext();
  });
  check(output.allocOutputContext2(null, "mp4", null), "start a file");
  output.pb = io;
  output.setFlags(av.AVFMT_FLAG_BITEXACT);
  const muxer: Muxer = {
    context: output,
    write: (packet) => check(output.interleavedWriteFrameSync(packet), "write a packet"),
  };
  // One thread, so that the bytes do not depend on the machine's cores.
  const options = {
    video: {
      threads: "1",
      g: `${recipe.keyInterval ?? 30}`,
      preset: "superfast",
      crf: "21",
      "x264-params": "cpu-independent=1",
    },
    audio: { threads: "1", aac_coder: "fast" },
  };
  const tracks = (["video", "audio"] as const).filter((kind) => recipe[kind])
    .map((kind) => stack.use(new Encoder(muxer, { kind, filters: recipe[kind]!, options: options[kind] })));

  check(output.writeHeaderSync(null), "start a file");
  while (tracks.some(({ seconds }) => seconds < Infinity)) {
    const track = tracks.reduce((a, b) => b.seconds < a.seconds ? b : a);
    if (!await track.advance()) await track.finish();
  }
  check(output.writeTrailerSync(), "finish a file");
  const file = new Uint8Array(writes.reduce((end, write) => Math.max(end, write.offset + write.bytes.length), 0));
  for (const write of writes) file.set(write.bytes, write.offset);
  return file;
}
