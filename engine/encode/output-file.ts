import { BioscopeError } from "../errors.ts";
import { Dictionary, FFmpegError, FormatContext, type Packet as AvPacket } from "../ffmpeg/av.ts";
import type { Muxer } from "./encoder.ts";
import { check } from "../ffmpeg/calls.ts";

/** A media file that FFmpeg writes. Add its streams to `context`, then `start`, `write` and `finish`. */
export class OutputFile implements Muxer, Disposable {
  readonly context: FormatContext = new FormatContext();

  constructor(private readonly path: string, format: string) {
    // The prefix keeps FFmpeg from taking a path with a colon for a URL.
    check(this.context.allocOutputContext2(null, format, `file:${path}`), "start a file");
  }

  start(options: Record<string, string> = {}): void {
    using dictionary = Dictionary.fromObject(options);
    this.#written(this.context.openOutputSync());
    this.#written(this.context.writeHeaderSync(dictionary));
  }

  /** Takes the packet's bytes, and interleaves the streams. */
  write(packet: AvPacket): void {
    this.#written(this.context.interleavedWriteFrameSync(packet));
  }

  finish(): void {
    this.#written(this.context.writeTrailerSync());
  }

  [Symbol.dispose](): void {
    this.context.closeOutputSync();
    this.context.freeContext();
  }

  #written(result: number): void {
    if (result >= 0) return;
    const message = `${this.path} cannot be written: ${FFmpegError.strerror(result)}.`;
    throw new BioscopeError("failed", "write-failed", message);
  }
}
