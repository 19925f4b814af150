import { closedCaptionFinder } from "./closed-captions.ts";
import { openPacketSource } from "../demux/open.ts";
import type { PacketFormat } from "../demux/packet-format.ts";
import type { PacketSource } from "../demux/packet-source.ts";
import type { AudioFormat } from "../output/audio-output.ts";
import type { BioscopeError } from "../errors.ts";
import { type Cue, type MediaInfo, type StreamInfo, USUAL_FRAME_RATE } from "../demux/info.ts";
import { chooseStreams, streamAt } from "./choose-streams.ts";
import type { Input } from "../source/source.ts";
import { AudioDecoder, type Sound } from "./audio-decoder.ts";
import { Decrypter } from "../decrypt/decrypter.ts";
import { type Kind, type Packet, releasePacket } from "../demux/packet.ts";
import { CueRelay } from "./cue-relay.ts";
import { VideoDecoder } from "./video-decoder.ts";
import { type Clock, HeldWork } from "../sync/clock.ts";
import type { TitleOptions } from "../reel/open-title.ts";
import { type DecodeStep, FrameQueue } from "./frame-queue.ts";
import { FaultCounter } from "./fault-counter.ts";
import { PacketBuffer } from "./packet-buffer.ts";
import type { Stall } from "./stall.ts";

const BUFFER_SECONDS = 6;
const BUFFER_BYTES = 48 * 1024 * 1024;
/** A step back keeps frames for the next ones: so many at most, with so many pixels in all. That is 19 of 1080p. */
const [MOST_FRAMES_BEHIND, PIXELS_BEHIND] = [32, 40e6];
const APPROACH_SECONDS = 2;

/** How media is read and decoded. These are part of a playback's options. */
export interface DecodeOptions extends TitleOptions {
  /** The index of the video stream to play, or null for none. The default is the file's. */
  videoStream?: number | null;
  /** The index of the audio stream to play, or null for none. The default is the file's. */
  audioStream?: number | null;
  /** The number of the programme to play, in a broadcast that has several. The default is that of the picture. */
  program?: number;
  /** Use FFmpeg's bit-exact decoding, so that frames are the same on every machine. */
  bitexact?: boolean;
  /**
   * How many threads decode the picture, up to 64. The default, 0, follows the cores. Each holds back a frame, so with
   * `decodeCostSeconds` or `network` the default is 1, which goes alike on every machine.
   */
  decodeThreads?: number;
  /** How many seconds to read ahead. The default is 6, and 30 for HLS and DASH. */
  bufferSeconds?: number;
  /** The most bytes to read ahead. The default is 48 MiB, and 128 MiB for HLS and DASH. */
  bufferBytes?: number;
  /** End after so many frames. */
  maxFrames?: number;
  /** Gets the cues of the text subtitle streams as they are read, ahead of their time and again after a seek. */
  onCue?(cue: Cue): void;
  /** `onCue` also gets PGS and DVD pictures and CEA-608 closed captions, undecoded. */
  codedCues?: boolean;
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
  readonly cues: CueRelay = new CueRelay(() => (this.buffer?.reachedSeconds ?? 0) - this.#cueLeadSeconds);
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
    this.#decrypter = new Decrypter(source, source.streaming?.keys ?? options.keys, work);
    if (options.onCue) this.cues.listeners.add((cue) => options.onCue!(cue));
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
        pipeline.select(options);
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
    this.cues.clear();
    const { bufferSeconds: seconds = BUFFER_SECONDS, bufferBytes: bytes = BUFFER_BYTES, onCue, codedCues } =
      this.options;
    const findCaptions = codedCues && onCue && closedCaptionFinder(this.cues.add);
    const onPacket = (packet: Packet): void => {
      if (findCaptions) findCaptions(packet);
      // A stream may turn up in mid-play.
      if (packet.kind === "audio") this.#audio ??= this.#audioDecoder(packet.format);
      else this.#video ??= this.#videoDecoder(packet.format);
      this.pictures ??= this.#video && this.#frameQueue(this.#video, startSeconds, afterSeconds);
    };
    const onChange = (): void => {
      this.pictures?.resume();
      this.onChange();
    };
    // A stream keeps its own buffer, of whole segments.
    const limits = { seconds: this.source.streaming ? Math.min(seconds, BUFFER_SECONDS) : seconds, bytes };
    this.buffer = new PacketBuffer(this.source, this.#decrypter, this.work, limits, startSeconds, onPacket, onChange);
    this.pictures = this.#video && this.#frameQueue(this.#video, startSeconds, afterSeconds);
  }

  /** Like `start`, for a step back: the frames just before the position are kept for further steps. */
  startBehind(seconds: number): void {
    const { width = 0, height = 0, frameRate = USUAL_FRAME_RATE } = this.source.selection.video ?? {};
    const count = this.#video && width ? Math.min(MOST_FRAMES_BEHIND, Math.floor(PIXELS_BEHIND / (width * height))) : 0;
    this.start(Math.max(0, seconds - count / Math.max(frameRate, USUAL_FRAME_RATE / 2)));
    this.pictures?.keepBehind(count);
    this.pictures?.moveTo(seconds, true);
  }

  /** Reads on to a position just beyond what has been read, as it is right after a seek, so that `reaches` can tell. */
  approach(seconds: number): Promise<void> | undefined {
    const { buffer, pictures } = this;
    const isClose = pictures?.frames.length && seconds < buffer!.reachedSeconds + APPROACH_SECONDS;
    return isClose && buffer!.leadsTo(seconds) === undefined ? buffer!.readTo(seconds) : undefined;
  }

  /** Whether `moveTo` can go to a position, and is the quickest way there. */
  reaches(seconds: number): boolean {
    return !this.failure && this.faults.count === 0 && !!this.pictures?.reaches(seconds);
  }

  /** Goes to a position from where decoding is. Unless it is a step `back`, no frames are kept for one. */
  moveTo(seconds: number, back: boolean): void {
    this.pictures!.moveTo(seconds, back);
    this.cues.repeat(seconds);
  }

  /** Makes the next `start` ask for keys again, after `stop`. */
  forgetKeys(): void {
    this.#decrypter.forget();
    this.faults.reset();
  }

  /** The stream of a kind with this index. */
  stream(kind: Kind, index: number): StreamInfo {
    return streamAt(this.source, kind, index);
  }

  /** Chooses both streams, before `start` or after `stop`. */
  select(choice: Pick<DecodeOptions, "videoStream" | "audioStream" | "program">): void {
    const { video, audio, awaited } = chooseStreams(this.source, choice);
    const decoder = video && this.#videoDecoder(this.source.formatOf(video));
    this.#video?.close();
    this.#video = decoder;
    this.source.select({ video, awaited });
    this.selectCues();
    this.selectAudio(audio);
  }

  /** Reads cues if anyone listens, after `stop`. A stream's are always read, as it cannot go back for them. */
  selectCues(): void {
    if (this.cues.listeners.size === 0 && this.source.seekable) return;
    const onCue = (cue: Cue): void => void ((this.options.codedCues || !cue.bytes) && this.cues.add(cue));
    this.source.select({ ...this.source.selection, onCue });
  }

  /** Changes the audio stream, after `stop`. */
  selectAudio(audio: StreamInfo | undefined): void {
    const decoder = audio && this.#audioDecoder(this.source.formatOf(audio));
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

  /** Reading is never further ahead of playback than this. */
  get #cueLeadSeconds(): number {
    return 2 * (this.options.bufferSeconds ?? BUFFER_SECONDS) + 60;
  }

  #videoDecoder(format: PacketFormat): VideoDecoder {
    const { bitexact = false, decodeThreads, decodeCostSeconds, network } = this.options;
    const threads = decodeThreads ?? (decodeCostSeconds || (network && this.work.clock.virtual) ? 1 : 0);
    return new VideoDecoder(this.name, format, {
      bitexact,
      threads,
      direct: this.direct,
      observe: this.faults.observe,
    });
  }

  #audioDecoder(format: PacketFormat): AudioDecoder {
    return new AudioDecoder(this.name, format, { bitexact: !!this.options.bitexact, observe: this.faults.observe });
  }

  #frameQueue(decoder: VideoDecoder, startSeconds: number, afterSeconds: number | undefined): FrameQueue {
    return new FrameQueue(decoder, this.buffer!, new HeldWork(this.work.clock, this.work.signal), {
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
