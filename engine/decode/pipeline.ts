import { openPacketSource } from "../demux/open.ts";
import type { PacketSource } from "../demux/packet-source.ts";
import type { AudioFormat } from "../output/audio-output.ts";
import { BioscopeError } from "../errors.ts";
import { type Cue, defaultStream, type MediaInfo, type StreamInfo } from "../demux/info.ts";
import type { Input } from "../source/source.ts";
import { AudioDecoder, type Sound } from "./audio-decoder.ts";
import { Decrypter } from "../decrypt/decrypter.ts";
import { type Kind, releasePacket } from "../demux/packet.ts";
import { VideoDecoder } from "./video-decoder.ts";
import { type Clock, HeldWork } from "../sync/clock.ts";
import type { TitleOptions } from "../reel/open-title.ts";
import { type DecodeStep, FrameQueue } from "./frame-queue.ts";
import { FaultCounter } from "./fault-counter.ts";
import { PacketBuffer } from "./packet-buffer.ts";
import type { Stall } from "./stall.ts";

const BUFFER_SECONDS = 6;
const BUFFER_BYTES = 48 * 1024 * 1024;

/** How media is read and decoded. These are part of a playback's options. */
export interface DecodeOptions extends TitleOptions {
  /** The index of the video stream to play, or null for none. The default is the file's. */
  videoStream?: number | null;
  /** The index of the audio stream to play, or null for none. The default is the file's. */
  audioStream?: number | null;
  /** Use FFmpeg's bit-exact decoding, so that frames are the same on every machine. */
  bitexact?: boolean;
  /**
   * How many threads decode the picture, up to 64. The default, 0, follows the cores. Each holds back a frame, so with
   * `decodeCostSeconds` the default is 1, which goes alike on every machine.
   */
  decodeThreads?: number;
  /** How many seconds to read ahead. The default is 6. */
  bufferSeconds?: number;
  /** The most bytes to read ahead. The default is 48 MiB. */
  bufferBytes?: number;
  /** End after so many frames. */
  maxFrames?: number;
  /** Gets the cues of the text subtitle streams as they are read, ahead of their time and again after a seek. */
  onCue?(cue: Cue): void;
  /** Simulates a slow decoder: the seconds, on the playback's clock, that a decoded frame takes. */
  decodeCostSeconds?(step: DecodeStep): number;
}

/** From a source to decoded frames and sound, with no notion of when they are due. */
export class Pipeline {
  /** Called when something that was lacking may have come. */
  onChange: () => void = () => {};
  /** Undefined until the first `seek`. */
  buffer: PacketBuffer | undefined;
  /** Undefined without a picture. */
  pictures: FrameQueue | undefined;
  readonly faults = new FaultCounter();
  readonly #decrypter: Decrypter;
  #video: VideoDecoder | undefined;
  #audio: AudioDecoder | undefined;
  #audioDrained = false;

  private constructor(
    readonly source: PacketSource,
    private readonly work: HeldWork,
    private readonly options: DecodeOptions,
    private readonly direct: boolean,
  ) {
    this.#decrypter = new Decrypter(source, options.keys, work);
  }

  /**
   * Aborting `signal` makes whatever waits on the source give up; the pipeline must still be closed. With `direct`,
   * FFmpeg is called on this thread, which is faster.
   */
  static open(
    input: Input,
    options: DecodeOptions,
    clock: Clock,
    signal: AbortSignal,
    direct: boolean = clock.virtual,
  ): Promise<Pipeline> {
    return new HeldWork(clock, signal).run(async (work) => {
      const source = await openPacketSource(input, { ...options, direct, thorough: !!options.bitexact }, work);
      const pipeline = new Pipeline(source, work, options, direct);
      try {
        pipeline.#openDecoders();
        return pipeline;
      } catch (error) {
        await pipeline.close();
        throw error;
      }
    });
  }

  get info(): MediaInfo {
    return this.source.info;
  }

  /** What messages call the media. */
  get name(): string {
    return this.source.name;
  }

  /** Why the streams end, or will end, before the media does. */
  get failure(): BioscopeError | undefined {
    return this.pictures?.failure ?? this.buffer?.failure;
  }

  /** Stops reading and decoding, and frees what was ready. */
  async stop(): Promise<void> {
    const { pictures, buffer } = this;
    this.pictures = this.buffer = undefined;
    await Promise.all([pictures?.stop(), buffer?.stop()]);
  }

  /** Starts reading and decoding at a position, after `stop`. With `afterSeconds`, pictures start after that one. */
  start(startSeconds: number, afterSeconds?: number): void {
    this.#video?.reset();
    this.#audio?.reset();
    this.#audioDrained = false;
    const { bufferSeconds: seconds = BUFFER_SECONDS, bufferBytes: bytes = BUFFER_BYTES } = this.options;
    this.buffer = new PacketBuffer(this.source, this.#decrypter, this.work, { seconds, bytes }, startSeconds, () => {
      this.pictures?.resume();
      this.onChange();
    });
    this.pictures = this.#video &&
      new FrameQueue(this.#video, this.buffer, new HeldWork(this.work.clock, this.work.signal), {
        startSeconds,
        afterSeconds,
        maxFrames: this.options.maxFrames,
        decodeCostSeconds: this.options.decodeCostSeconds,
        onChange: () => {
          if (this.pictures?.frames.length) this.buffer!.fill();
          this.onChange();
        },
      });
  }

  /** Makes the next `start` ask for keys again, after `stop`. */
  forgetKeys(): void {
    this.#decrypter.forget();
    this.faults.reset();
  }

  /** The stream of a kind with this index, or the default one. */
  stream(kind: Kind, index: number | null | undefined): StreamInfo | undefined {
    if (index === null) return undefined;
    if (index === undefined) return defaultStream(this.info.streams, kind);
    if (this.info.streams[index]?.type === kind) return this.info.streams[index];
    const indexes = this.info.streams.filter(({ type }) => type === kind).map((stream) => stream.index);
    const message = `${this.name} has no ${kind} stream ${index}. It has: ${indexes.join(", ") || "none"}.`;
    throw new BioscopeError("usage", "no-such-stream", message);
  }

  /** Changes the audio stream, after `stop`. */
  selectAudio(audio: StreamInfo | undefined): void {
    const decoder = audio &&
      new AudioDecoder(this.name, this.source.formatOf(audio), {
        bitexact: !!this.options.bitexact,
        observe: this.faults.observe,
      });
    this.#audio?.close();
    this.#audio = decoder;
    this.source.select({ ...this.source.selection, audio });
  }

  /** The format of the next sound. */
  soundFormat(): AudioFormat | Stall {
    return this.#decodeSound() ?? this.#audio!.format;
  }

  /** The next sound, in a format. After a seek it starts a little before the target. */
  nextSound(format: AudioFormat): Sound | Stall {
    while (true) {
      const sound = this.#decodeSound() ?? this.#audio!.take(format);
      if (sound) return sound;
    }
  }

  async close(): Promise<void> {
    await this.stop();
    this.#video?.close();
    this.#audio?.close();
    await this.source.close();
  }

  #openDecoders(): void {
    const { videoStream, audioStream, bitexact = false, decodeThreads, decodeCostSeconds, onCue } = this.options;
    const threads = decodeThreads ?? (decodeCostSeconds ? 1 : 0);
    const video = this.stream("video", videoStream);
    this.source.select({ video, onCue });
    const { direct } = this;
    this.#video = video &&
      new VideoDecoder(this.name, this.source.formatOf(video), {
        bitexact,
        threads,
        direct,
        observe: this.faults.observe,
      });
    this.selectAudio(this.stream("audio", audioStream));
  }

  #decodeSound(): Stall | undefined {
    if (!this.#audio) return "end";
    if (!this.buffer) return "pending";
    while (!this.#audio.ready()) {
      if (this.#audioDrained) return "end";
      const packet = this.buffer.take("audio");
      if (packet === "end") {
        this.#audioDrained = true;
        this.#audio.send(undefined);
      } else if (typeof packet === "string") {
        return packet;
      } else {
        this.#audio.send(packet);
        releasePacket(packet);
      }
    }
  }
}
