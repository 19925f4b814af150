import { asBioscopeError, type BioscopeError } from "../errors.ts";
import type { NativeFrame } from "./native-frame.ts";
import { type Packet, releasePacket, SAME_MOMENT_SECONDS } from "../demux/packet.ts";
import type { VideoDecoder } from "./video-decoder.ts";
import type { HeldWork } from "../sync/clock.ts";
import type { PacketBuffer } from "./packet-buffer.ts";
import type { Stall } from "./stall.ts";

/** Decoded frames kept ready. More would hide longer hiccups, at 3 MB each for 1080p. */
const READY_FRAMES = 3;

/** What a simulated decoder knows about a packet. */
export interface DecodeStep {
  /** Its place in decoding order. */
  readonly positionSeconds: number;
  /** Its size. */
  readonly bytes: number;
  /** Whether it is a key frame. */
  readonly key: boolean;
}

/** Where a queue starts, and whom it tells. */
export interface FrameQueueOptions {
  startSeconds: number;
  /** The frame already showing, when playback goes on from where it was: start after it. */
  afterSeconds: number | undefined;
  /** No frame after so many will be asked for. */
  maxFrames: number | undefined;
  decodeCostSeconds: ((step: DecodeStep) => number) | undefined;
  onChange(): void;
}

/** Keeps a few frames decoded ahead, from the one that shows at a position on. A seek makes a new one. */
export class FrameQueue {
  readonly #frames: NativeFrame[] = [];
  /** In display order. Take them with `shift`. */
  readonly frames: readonly NativeFrame[] = this.#frames;
  /** Why no more frames are being made, while there is room for them. */
  stall: Stall | undefined;
  failure: BioscopeError | undefined;
  /** While true, frames that no other refers to are not decoded. */
  hurry = false;
  /** Frames left undecoded to catch up. Its reader takes them off as it counts them. */
  skipped = 0;
  /** The last frame at or before the start, until a later one proves that it is the one that shows then. */
  #candidate: NativeFrame | undefined;
  #started = false;
  #taken = 0;
  #inDecoder = false;
  /** The positions of hurried packets whose frame has not come out yet. */
  #hurried: number[] = [];
  #decoding: Promise<void> | undefined;
  #stopped = false;

  constructor(
    private readonly decoder: VideoDecoder,
    private readonly buffer: PacketBuffer,
    private readonly work: HeldWork,
    private readonly options: FrameQueueOptions,
  ) {
    this.resume();
  }

  /** Takes the first frame, which the caller releases. */
  shift(): NativeFrame | undefined {
    const frame = this.#frames.shift();
    if (frame) this.#taken++;
    this.resume();
    return frame;
  }

  /** Goes on decoding, if there is room and reason. */
  resume(): void {
    if (this.#decoding || this.#stopped || this.stall === "end" || !this.#hasRoom) return;
    this.#decoding = this.work.run(this.#decode);
  }

  /** Leaves out everything before the last key frame that is already due. */
  skipTo(seconds: number): void {
    this.skipped += this.buffer.skipToKeyFrame(seconds);
  }

  /** Stops decoding and frees the frames. The decoder is free for another once this resolves. */
  async stop(): Promise<void> {
    this.#stopped = true;
    await this.#decoding;
    this.#candidate?.release();
    for (const frame of this.#frames.splice(0)) frame.release();
  }

  get #hasRoom(): boolean {
    return this.#frames.length < Math.min(READY_FRAMES, (this.options.maxFrames ?? Infinity) - this.#taken);
  }

  readonly #decode = async (): Promise<void> => {
    // Whoever took a frame shows it first.
    await undefined;
    const before = this.stall;
    try {
      while (!this.#stopped && this.#hasRoom) {
        const packet = this.buffer.take("video");
        if (typeof packet !== "string") {
          this.stall = undefined;
          await this.#decodePacket(packet);
        } else if (packet !== "pending" && this.#inDecoder) {
          this.#inDecoder = false;
          this.#accept(await this.decoder.drain(this.buffer.failure !== undefined));
        } else {
          if (packet !== "pending") this.#start();
          this.stall = packet;
          break;
        }
      }
    } catch (error) {
      if (!this.work.signal.aborted) this.failure = asBioscopeError(error, "failed", "internal", "Decoding failed");
      this.stall = "end";
    }
    this.#decoding = undefined;
    if (this.stall !== before && !this.#stopped) this.options.onChange();
  };

  async #decodePacket(packet: Packet): Promise<void> {
    const hurried = this.hurry && this.#started;
    if (hurried) this.#hurried.push(packet.seconds ?? packet.orderSeconds);
    this.#inDecoder = true;
    const skip = hurried || packet.skippable;
    let frames: NativeFrame[];
    try {
      frames = await this.decoder.decode(packet, skip);
    } finally {
      releasePacket(packet);
    }
    const { orderSeconds: positionSeconds, bytes, key } = packet;
    try {
      // A frame that the decoder holds back has cost its time; one that it has left out has not.
      const costSeconds = (frames.length > 0 || !skip) &&
        this.options.decodeCostSeconds?.({ positionSeconds, bytes, key });
      if (costSeconds) await this.work.sleep(costSeconds);
    } finally {
      this.#accept(frames);
    }
  }

  #accept(frames: NativeFrame[]): void {
    const { startSeconds, afterSeconds = -Infinity } = this.options;
    const before = this.#frames.length;
    for (const frame of frames) {
      const seconds = frame.positionSeconds;
      if (this.#hurried.length > 0) this.#countSkipped(seconds);
      if (seconds <= afterSeconds + SAME_MOMENT_SECONDS) {
        frame.release();
      } else if (!this.#started && afterSeconds === -Infinity && seconds <= startSeconds + SAME_MOMENT_SECONDS) {
        // Before the title's start nothing is passed over: every frame of the file is shown or dropped.
        if (startSeconds <= 0) this.#frames.push(frame);
        else this.#propose(frame);
      } else {
        this.#start();
        this.#frames.push(frame);
      }
    }
    if (this.#frames.length > before && !this.#stopped) this.options.onChange();
  }

  #propose(frame: NativeFrame): void {
    this.#candidate?.release();
    this.#candidate = frame;
  }

  #start(): void {
    if (this.#candidate) this.#frames.push(this.#candidate);
    this.#candidate = undefined;
    this.#started = true;
  }

  #countSkipped(decodedSeconds: number): void {
    this.skipped += this.#hurried.filter((seconds) => seconds < decodedSeconds - SAME_MOMENT_SECONDS).length;
    this.#hurried = this.#hurried.filter((seconds) => seconds > decodedSeconds + SAME_MOMENT_SECONDS);
  }
}
