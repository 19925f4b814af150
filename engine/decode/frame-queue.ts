import { asBioscopeError, type BioscopeError } from "../errors.ts";
import type { NativeFrame } from "./native-frame.ts";
import { type Packet, releasePacket, SAME_MOMENT_SECONDS } from "../demux/packet.ts";
import type { VideoDecoder } from "./video-decoder.ts";
import type { HeldWork } from "../sync/clock.ts";
import type { PacketBuffer } from "./packet-buffer.ts";
import type { Stall } from "./stall.ts";

/** Decoded frames kept ready. More would hide longer hiccups, at 3 MB each for 1080p. */
const READY_FRAMES = 3;
/** No codec shows a picture further from its place in decoding order. */
const REORDERED_PACKETS = 16;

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

/** Keeps a few frames decoded ahead, from the one that shows at a position on. A far seek makes a new one. */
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
  /** Rising positions. Up to the last, frames that show at none of them are decoded only if others refer to them. */
  goals: readonly number[] = [];
  #startSeconds: number;
  #afterSeconds: number;
  /** The frames just before the first, kept for steps back. */
  readonly #behind: NativeFrame[] = [];
  #mostBehind = 0;
  /** When the last packets given to the decoder show. */
  readonly #sentSeconds: (number | undefined)[] = [];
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
    this.#startSeconds = options.startSeconds;
    this.#afterSeconds = options.afterSeconds ?? -Infinity;
    this.resume();
  }

  /** Takes the first frame, which the caller releases. */
  shift(): NativeFrame | undefined {
    const frame = this.#frames.shift();
    if (frame) this.#taken++;
    if (frame && this.#mostBehind > 0) this.#leave(frame.clone());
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

  /** From now on, keeps so many of the frames that have gone by. */
  keepBehind(count: number): void {
    this.#mostBehind = count;
    while (this.#behind.length > count) this.#behind.shift()!.release();
  }

  /** Whether the frame at a position is at hand, or decoding on is the quickest way to it. */
  reaches(seconds: number): boolean {
    if (this.failure || this.hurry || this.#hurried.length > 0) return false;
    const earliestSeconds = (this.#behind[0] ?? this.#frames[0])?.positionSeconds ??
      (this.#candidate ? this.#startSeconds : Infinity);
    if (earliestSeconds > seconds + SAME_MOMENT_SECONDS) return false;
    return seconds < (this.#frames.at(-1)?.positionSeconds ?? -Infinity) || !!this.buffer.leadsTo(seconds);
  }

  /** Makes the frame that shows at a position the first, where it `reaches` that, or nothing is decoded yet. */
  moveTo(seconds: number, back: boolean): void {
    const held = [...this.#behind.splice(0), ...this.#candidate ? [this.#candidate] : [], ...this.#frames.splice(0)];
    [this.#startSeconds, this.#afterSeconds, this.#started, this.#candidate] = [seconds, -Infinity, false, undefined];
    this.goals = back ? [] : [seconds];
    if (!back) this.#mostBehind = 0;
    this.buffer.aimAt(seconds);
    if (this.stall !== "end") this.stall = undefined;
    this.#accept(held);
    if (this.stall === "end") this.#start();
    this.resume();
  }

  /** Stops decoding and frees the frames. The decoder is free for another once this resolves. */
  async stop(): Promise<void> {
    this.#stopped = true;
    await this.#decoding;
    this.#candidate?.release();
    this.keepBehind(0);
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
    const skip = hurried || packet.skippable || this.#showsAtNoGoal(packet);
    const isFirst = this.#sentSeconds.length === 0 && this.#startSeconds <= 0 && this.#afterSeconds === -Infinity;
    if (this.#sentSeconds.push(packet.seconds) > REORDERED_PACKETS) this.#sentSeconds.shift();
    let frames: NativeFrame[];
    try {
      frames = await (isFirst && !skip
        ? this.decoder.decodeFirst(packet, () =>
          this.#showsFirst(packet))
        : this.decoder.decode(packet, skip));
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

  /** Pictures that show before a key frame come right after it. */
  #showsFirst({ seconds }: Packet): boolean {
    const next = this.buffer.nextPictureSeconds(REORDERED_PACKETS);
    return next.length > 0 && next.every((other) => other !== undefined && other > seconds!);
  }

  /** Whether another picture is known to replace a packet's before the next goal. */
  #showsAtNoGoal({ seconds = Infinity }: Packet): boolean {
    const goalSeconds = this.goals.find((goal) => goal + SAME_MOMENT_SECONDS >= seconds);
    if (goalSeconds === undefined) return false;
    const replaces = (other: number | undefined = Infinity): boolean =>
      other > seconds && other <= goalSeconds + SAME_MOMENT_SECONDS;
    return this.#sentSeconds.some(replaces) || this.buffer.nextPictureSeconds(REORDERED_PACKETS).some(replaces);
  }

  #accept(frames: NativeFrame[]): void {
    const [startSeconds, afterSeconds] = [this.#startSeconds, this.#afterSeconds];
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
    if (this.#candidate) this.#leave(this.#candidate);
    this.#candidate = frame;
  }

  /** Frames before the place where decoding was started may be wrong, or have others missing between them. */
  #leave(frame: NativeFrame): void {
    if (frame.positionSeconds < this.options.startSeconds - SAME_MOMENT_SECONDS) return frame.release();
    this.#behind.push(frame);
    this.keepBehind(this.#mostBehind);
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
