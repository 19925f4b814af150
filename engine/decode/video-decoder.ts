import type { PacketFormat } from "../demux/packet-format.ts";
import type { VideoFormat } from "./frame.ts";
import { FrameTimes } from "./frame-times.ts";
import { av, type CodecContext, type Frame as AvFrame } from "../ffmpeg/av.ts";
import { type DecodeObserver, isDamaged, openDecoder } from "./decoder.ts";
import { decodeAlone, isSoonerAlone } from "./first-picture.ts";
import { framePool, MOST_ERRORS_IN_A_ROW } from "../ffmpeg/calls.ts";
import { NativeFrame } from "./native-frame.ts";
import { type Packet, SAME_MOMENT_SECONDS } from "../demux/packet.ts";
import { checkPictureSize, formatOf } from "../ffmpeg/video-format.ts";

/** Decoders that do their work when asked for a frame; the others have done it once they have taken the packet. */
const DECODE_ON_RECEIVE = new Set(["av1", "vp9"]);
const MOST_THREADS = 16;
const MPEG_VIDEO = new Set(["mpeg1video", "mpeg2video"]);
const MPEG_SEQUENCE_HEADER = "000001b3";
const MPEG_HEADER_REACH_BYTES = 64;

/** Turns packets into frames, through any change of their format, on FFmpeg's threads. Make one call at a time. */
export class VideoDecoder {
  #context: CodecContext;
  #times = new FrameTimes();
  #format: VideoFormat | undefined;
  #pixelFormat = -1;
  #skipping = false;
  #mpegSize: number | undefined;
  #lastPacket: Pick<Packet, "keyId" | "durationSeconds"> | undefined;
  /** The timestamp of a frame that was given early, and is still to come out of the decoder. */
  #givenPts: bigint | undefined;

  /** With `direct`, calls block the thread, which is faster for small pictures. */
  constructor(
    private readonly name: string,
    private coding: PacketFormat,
    private readonly options: { bitexact: boolean; threads?: number; direct: boolean; observe: DecodeObserver },
  ) {
    this.#context = this.#open(coding);
  }

  /** Decodes a packet, and gives the frames that are then ready. With `skip`, only if other frames refer to it. */
  async decode(packet: Packet, skip: boolean): Promise<NativeFrame[]> {
    // An empty packet would tell FFmpeg that the stream has ended.
    if (packet.bytes === 0) return [];
    const resized = packet.key && MPEG_VIDEO.has(packet.format.info.codec) && this.#resizesMpeg(packet);
    if (packet.format !== this.coding || resized) return this.#decodeAfterChange(packet, skip);
    if (skip !== this.#skipping) this.#context.setOption("skip_frame", skip ? "noref" : "default");
    this.#skipping = skip;
    this.#lastPacket = packet;
    const { direct, observe } = this.options;
    const result = direct ? this.#context.sendPacketSync(packet.native) : await this.#context.sendPacket(packet.native);
    if (result < 0) observe(false, packet);
    return this.#receive(direct || !DECODE_ON_RECEIVE.has(this.coding.info.codec));
  }

  /** The same for a title's first packet. Its frame may come early, if `showsFirst` says that none goes before it. */
  async decodeFirst(packet: Packet, showsFirst: () => boolean): Promise<NativeFrame[]> {
    const { direct, threads, bitexact } = this.options;
    if (direct || threads || packet.format !== this.coding || !isSoonerAlone(packet)) return this.decode(packet, false);
    const alone = decodeAlone(this.name, packet, bitexact).catch(() => undefined);
    let early: AvFrame | undefined;
    try {
      const frames = await this.decode(packet, false).finally(async () => early = await alone);
      if (!early || frames.length > 0 || !showsFirst() || !this.#inWindow(early)) return frames;
      const frame = this.#wrap(early);
      [this.#givenPts, early] = [early.pts, undefined];
      return [frame];
    } finally {
      if (early) framePool.give(early);
    }
  }

  /**
   * Gives the frames still inside, and gets ready for a new start. If the stream was `cut`, the last ones are left
   * out, because frames that never came may belong before them.
   */
  async drain(cut: boolean): Promise<NativeFrame[]> {
    if (this.options.direct) this.#context.sendPacketSync(null);
    else await this.#context.sendPacket(null);
    const frames = await this.#receive(this.options.direct);
    if (cut) frames.splice(Math.max(0, frames.length - this.#context.hasBFrames)).forEach((frame) => frame.release());
    this.#context.flushBuffers();
    return frames;
  }

  /** Forgets everything, for a seek. */
  reset(): void {
    this.#context.flushBuffers();
    this.#times = new FrameTimes();
    this.#givenPts = undefined;
  }

  close(): void {
    this.#context.freeContext();
  }

  #open(coding: PacketFormat): CodecContext {
    const { options } = this;
    // One more than FFmpeg's own choice keeps the cores busy while this thread does its own work between two calls.
    const threads = options.threads || (options.direct ? Math.min(navigator.hardwareConcurrency + 2, MOST_THREADS) : 0);
    return openDecoder(this.name, coding, { ...options, threads });
  }

  /** FFmpeg's decoder would lose the frame that it holds back when a sequence header tells of another size. */
  #resizesMpeg({ native }: Packet): boolean {
    const bytes = native.data!;
    const at = bytes.subarray(0, MPEG_HEADER_REACH_BYTES).indexOf(MPEG_SEQUENCE_HEADER, 0, "hex");
    if (at < 0 || at + 7 > bytes.length) return false;
    const [before, size] = [this.#mpegSize, bytes.readUIntBE(at + 4, 3)];
    this.#mpegSize = size;
    return before !== undefined && before !== size;
  }

  /** The frames of the old format come out first. */
  async #decodeAfterChange(packet: Packet, skip: boolean): Promise<NativeFrame[]> {
    const frames = await this.drain(false);
    try {
      const context = this.#open(packet.format);
      this.#context.freeContext();
      [this.#context, this.coding, this.#skipping, this.#pixelFormat] = [context, packet.format, false, -1];
      return [...frames, ...await this.decode(packet, skip)];
    } catch (error) {
      frames.forEach((frame) => frame.release());
      throw error;
    }
  }

  async #receive(direct: boolean): Promise<NativeFrame[]> {
    const frames: NativeFrame[] = [];
    for (let errors = 0; errors < MOST_ERRORS_IN_A_ROW;) {
      const native = framePool.take();
      const result = direct ? this.#context.receiveFrameSync(native) : await this.#context.receiveFrame(native);
      if (result >= 0) {
        try {
          const isGiven = this.#givenPts !== undefined && native.pts === this.#givenPts;
          this.#givenPts = undefined;
          if (!isGiven && this.#inWindow(native)) frames.push(this.#wrap(native));
          else framePool.give(native);
        } catch (error) {
          framePool.give(native);
          frames.forEach((frame) => frame.release());
          throw error;
        }
        continue;
      }
      framePool.give(native);
      if (result === av.AVERROR_EAGAIN || result === av.AVERROR_EOF) break;
      this.options.observe(false, this.#lastPacket);
      errors++;
    }
    return frames;
  }

  #inWindow(native: AvFrame): boolean {
    const { startSeconds, endSeconds } = this.coding.window;
    const seconds = this.coding.positionOf(native.pts);
    return seconds === undefined ||
      (seconds >= startSeconds - SAME_MOMENT_SECONDS && seconds < endSeconds - SAME_MOMENT_SECONDS);
  }

  #wrap(native: AvFrame): NativeFrame {
    const { flags, width, height, format: pixelFormat } = native;
    const known = this.#format;
    const changed = width !== known?.width || height !== known.height || pixelFormat !== this.#pixelFormat;
    if (changed || flags & av.AV_FRAME_FLAG_KEY) {
      checkPictureSize(this.name, width, height);
      this.#format = formatOf(native, this.coding.hints, known);
      this.#pixelFormat = pixelFormat;
    }
    this.options.observe(!isDamaged(native, flags), this.#lastPacket);

    const { coding } = this;
    const stated = Number(native.duration) * coding.tickSeconds;
    const durationSeconds = stated > 0 ? stated : this.#lastPacket!.durationSeconds;
    const seconds = this.#times.place(coding.positionOf(native.pts), coding.positionOf(native.pktDts), durationSeconds);
    return new NativeFrame(
      native,
      this.#format!,
      seconds,
      Math.min(durationSeconds, coding.window.endSeconds - seconds),
    );
  }
}
