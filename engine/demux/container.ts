import { Buffer } from "node:buffer";
import { BioscopeError } from "../errors.ts";
import { type MediaInfo, type ProgramInfo, programOf, type StreamInfo } from "./info.ts";
import type { Service } from "./links/splitter.ts";
import type { Source } from "../source/source.ts";
import type { Work } from "../sync/clock.ts";
import {
  av,
  Dictionary,
  FFmpegError,
  FormatContext,
  InputFormat,
  type Packet as AvPacket,
  Rational,
  type Stream,
} from "../ffmpeg/av.ts";
import { packetPool, ratio, silenceFfmpeg, toSeconds } from "../ffmpeg/calls.ts";
import { withholdDecoders } from "../ffmpeg/withheld-decoders.ts";
import { type KeyFinder, keyFinder } from "./sample-keys.ts";
import { flacHeader } from "./frame-headers.ts";
import { tailOf } from "../source/tail.ts";
import type { Followed, FragmentFollower } from "./fragment-follower.ts";
import { SourceIo } from "./source-io.ts";
import { describeStream, webmKeyId } from "./stream-info.ts";
import { checkPictureSize } from "../ffmpeg/video-format.ts";

/** Demuxers that read nothing but the bytes they are given. */
const ALLOWED_DEMUXERS = "aac,ac3,aiff,amr,ape,apng,asf,au,av1,avi,caf,dsf,dts,dtshd,dv,eac3,flac,flv,gif,h263,h264," +
  "hevc,ivf,live_flv,loas,m4v,matroska,mlp,mov,mp3,mpc,mpc8,mpeg,mpegts,mpegvideo,mxf,nut,obu,ogg,rm,swf,tak," +
  "truehd,tta,voc,vvc,w64,wav,wtv,wv,yuv4mpegpipe";
const PLAYLIST = /^(\ufeff?#EXTM3U|ffconcat version|\[playlist\]|v=0\s)|<(MPD|asx|smil|playlist)\b/i;
/** Codecs that their container describes fully, so that no trial decoding is needed. */
const SELF_DESCRIBING = new Set(["hevc", "av1", "vp8", "vp9", "aac", "opus", "vorbis", "flac"]);
const MOST_PACKETS_TO_FIND_START = 64;
const MOST_PACKETS_OF_PRE_ROLL = 1000;
const MICROSECOND = 1e-6;

/** How to open a container. */
export interface ContainerOptions {
  /** Call FFmpeg and the source synchronously, if the source can be read that way. */
  direct: boolean;
  /** Always decode a little to learn about the streams, as `ffmpeg` does. It delays the first frame. */
  thorough: boolean;
  /** Read only the header, for a look at timestamps. The streams are then not fully described. */
  headerOnly?: boolean;
  /** Damage to a reel that is met while probing is an error, although playback might never reach it. */
  strict?: boolean;
  /** The source's first bytes, if they have been read already. */
  head?: Uint8Array;
}

/** An open media file: FFmpeg's demuxer on a `Source`. Make one call at a time. */
export class Container {
  info!: MediaInfo;
  streams: Stream[] = [];
  /** The timestamp of the earliest stream's start, from which positions count. */
  startSeconds = 0;
  /** Whether its header tells how long it is. Otherwise FFmpeg estimates that. */
  statesDuration = false;
  /** For an encrypted MP4 file. */
  keyAt: KeyFinder | undefined;
  #context = new FormatContext();
  #io: SourceIo;
  #follower: FragmentFollower | undefined;
  readonly #direct: boolean;
  /** Where streams end whose stated duration includes what an edit list leaves out. */
  readonly #editedEnds = new Map<number, number>();
  /** Packets that were read to find the start. */
  #readEarly: AvPacket[] = [];

  private constructor(private readonly source: Source, private readonly work: Work, direct: boolean) {
    this.#direct = direct && source.readSync !== undefined;
    this.#io = new SourceIo(source, work, this.#direct);
  }

  static async open(source: Source, work: Work, options: ContainerOptions): Promise<Container> {
    silenceFfmpeg();
    const container = new Container(source, work, options.direct);
    if (options.head) container.#io.keepHead(options.head);
    try {
      container.#io.setProbing(true);
      await container.#open(work, options);
      container.#io.setProbing(false);
      return container;
    } catch (error) {
      container.#io.setProbing(false);
      container.close();
      work.signal.throwIfAborted();
      throw error;
    }
  }

  /** What messages call it. */
  get name(): string {
    return this.source.name ?? "The input";
  }

  /** Why the source could not be read. What FFmpeg gave since is cut short, and must not be used. */
  get failure(): BioscopeError | undefined {
    return this.#io.failure;
  }

  /** Whether timestamps may start anew anywhere, as in a broadcast. */
  get discontinuous(): boolean {
    return (this.#context.iformat!.flags & av.AVFMT_TS_DISCONT) !== 0;
  }

  /** Reads the next packet into an empty one, and gives FFmpeg's result. */
  read(packet: AvPacket): number | Promise<number> {
    const early = this.#readEarly.shift();
    if (!early) return this.#readNext(packet);
    const result = packet.ref(early);
    packetPool.give(early);
    return result;
  }

  /** Goes to about the last key frame at or before a timestamp of a stream. False when that is not possible. */
  seek(streamIndex: number, seconds: number): Promise<boolean> {
    const ticks = Math.floor(seconds / (ratio(this.streams[streamIndex].timeBase) ?? 1) + 1e-3);
    return this.#seek(streamIndex, BigInt(ticks), av.AVSEEK_FLAG_BACKWARD);
  }

  /** The same to a place that is free in a reel's title. FFmpeg may look beyond it, where that is locked. */
  async seekWhereFree(streamIndex: number, seconds: number): Promise<boolean> {
    this.#io.setProbing(true);
    const done = await this.seek(streamIndex, seconds).finally(() => this.#io.setProbing(false));
    if (this.failure?.kind === "locked") this.clearFailure();
    return done;
  }

  /** Goes to a byte offset. */
  seekToByte(offset: number): Promise<boolean> {
    return this.#seek(-1, BigInt(offset), av.AVSEEK_FLAG_BYTE);
  }

  close(): void {
    this.#dropEarly();
    this.#context.closeInputSync();
    this.#io.free();
  }

  #readNext(packet: AvPacket): number | Promise<number> {
    if (this.#direct) return this.#context.readFrameSync(packet);
    if (this.#follower) return this.#follower.read(this.#followed, packet);
    return this.#io.isAtHand
      ? this.#io.onThisThread(() => this.#context.readFrameSync(packet))
      : this.#context.readFrame(packet);
  }

  readonly #followed: Followed = {
    read: (packet) => this.#context.readFrame(packet),
    reopen: async (ticks) => {
      const options = { direct: false, thorough: false };
      const fresh = !this.failure && await Container.open(this.source, this.work, options).catch(() => undefined);
      if (!fresh) return false;
      if (fresh.streams.length !== this.streams.length) return fresh.close(), false;
      fresh.streams.forEach((stream, index) => stream.discard = this.streams[index].discard);
      const seconds = ([index, dts]: [number, bigint]): number => Number(dts) * ratio(this.streams[index].timeBase)!;
      const [earliest] = [...ticks].sort((a, b) => seconds(a) - seconds(b));
      await fresh.seek(earliest[0], seconds(earliest));
      this.#context.closeInputSync();
      this.#io.free();
      [this.#context, this.#io, this.streams, this.keyAt] = [fresh.#context, fresh.#io, fresh.streams, fresh.keyAt];
      return true;
    },
  };

  async #seek(...args: [number, bigint, av.AVSeekFlag]): Promise<boolean> {
    this.#dropEarly();
    this.#follower?.reset();
    return (this.#direct ? this.#context.seekFrameSync(...args) : await this.#context.seekFrame(...args)) >= 0;
  }

  #dropEarly(): void {
    for (const packet of this.#readEarly.splice(0)) packetPool.give(packet);
  }

  async #open(work: Work, { thorough, headerOnly }: ContainerOptions): Promise<void> {
    const [context, listedBytes] = [this.#context, this.source.size!];
    context.allocContext();
    context.pb = this.#io.context;
    using options = Dictionary.fromObject({ format_whitelist: ALLOWED_DEMUXERS, protocol_whitelist: "none" });
    const hint = `media${/\.\w{1,5}$/.exec(this.name)?.[0] ?? ""}`;
    const result = this.#direct
      ? context.openInputSync(hint, null, options)
      : await context.openInput(hint, null, options);
    if (result < 0) throw this.failure ?? await this.#refusal(result, work);

    const container = context.iformat!.name!.split(",")[0];
    this.#io.hops = container === "mov";
    let streams = this.#describe();
    if (headerOnly) return void (this.info = { container, durationSeconds: null, streams });
    this.keyAt = await keyFinder(this.#io.tap);
    // FFmpeg's parsers would cut encrypted frames apart, wherever the ciphertext looks like a header.
    if (this.keyAt || this.streams.some(webmKeyId)) context.setFlags(av.AVFMT_FLAG_NOPARSE);
    withholdDecoders(context);
    if (!this.#direct && this.#io.tap.fragmented && tailOf(this.source)) {
      this.#follower = new (await import("./fragment-follower.ts")).FragmentFollower(this.source, work, listedBytes);
    }
    const cutShort = this.failure;
    this.statesDuration = this.streams.some(({ duration }) => duration > 0n);
    if (thorough || !this.#selfDescribing(container, streams)) {
      if (this.#direct) context.findStreamInfoSync(null);
      else await context.findStreamInfo(null);
      streams = this.#describe(streams);
      this.startSeconds = toSeconds(context.startTime, MICROSECOND) ?? 0;
      if (container === "mov" && this.startSeconds < 0) await this.#leaveOutPreRoll();
      if (container === "flac") await this.#mendFlacStart();
    } else {
      this.startSeconds = await this.#findStart(streams);
    }
    if (!streams.some(isPlayed)) {
      throw cutShort ?? this.failure ??
        new BioscopeError("input", "no-streams", `${this.name} holds no picture or sound.`);
    }
    // Ogg keeps its tags with the stream.
    const tags = container === "ogg" && !streams.some(({ type }) => type === "video")
      ? this.streams[0].metadata
      : context.metadata;
    const [title, album] = [tags?.get("title"), tags?.get("album")];
    const artist = tags?.get("artist") || tags?.get("album_artist");
    this.info = {
      container,
      durationSeconds: this.#duration(container),
      ...title && { title },
      ...artist && { artist },
      ...album && { album },
      streams,
    };
    this.#groupPrograms();
  }

  /** Takes in the streams that have turned up since opening. */
  refresh(): void {
    const known = this.info.streams;
    this.info = { ...this.info, streams: [...known, ...this.#describe().slice(known.length)] };
    this.#groupPrograms();
  }

  /** The timestamp from which a stream's positions count. Each programme of a broadcast has a clock of its own. */
  originSecondsOf(streamIndex: number): number {
    const { info, streams } = this;
    const starts = (programOf(info, info.streams[streamIndex])?.streams ?? [])
      .filter((index) => isPlayed(info.streams[index]))
      .flatMap((index) => toSeconds(streams[index].startTime, ratio(streams[index].timeBase) ?? 0) ?? []);
    return starts.length > 0 ? Math.min(...starts) : this.startSeconds;
  }

  /** node-av does not give FFmpeg's programmes, so they come from a source that reads the tables itself. */
  #groupPrograms(): void {
    const programs = ((this.source as { services?: Service[] }).services ?? [])
      .map(({ number, name, ids }): ProgramInfo => ({
        number,
        ...name && { name },
        streams: this.streams.filter(({ id }) => ids.includes(id)).map(({ index }) => index),
      }))
      .filter(({ streams }) => streams.some((index) => isPlayed(this.info.streams[index])));
    if (programs.length > 1) this.info = { ...this.info, programs };
  }

  /**
   * FLAC's timestamps count samples. Where it starts in mid-frame, FFmpeg takes noise for a first frame, and the unit
   * and start of time from that.
   */
  async #mendFlacStart(): Promise<void> {
    const stream = this.streams.find(({ codecpar }) => codecpar.codecType === av.AVMEDIA_TYPE_AUDIO);
    if (!stream?.codecpar.sampleRate || stream.codecpar.extradataSize > 0) return;
    stream.timeBase = new Rational(1, stream.codecpar.sampleRate);
    for (let packet, count = 0; count < MOST_PACKETS_TO_FIND_START && (packet = await this.#readAhead()); count++) {
      if (flacHeader(packet.data ?? new Uint8Array())) {
        this.startSeconds = toSeconds(packet.pts, 1 / stream.codecpar.sampleRate) ?? 0;
        return;
      }
      packetPool.give(this.#readEarly.pop()!);
    }
  }

  /**
   * In a fragmented MP4 file, FFmpeg follows an edit list only by moving what it leaves out before zero, and counts that
   * in the start and the durations.
   */
  async #leaveOutPreRoll(): Promise<void> {
    this.startSeconds = 0;
    const unseen = new Set(this.#describe().filter(isPlayed).map(({ index }) => index));
    for (let packet; unseen.size > 0 && this.#readEarly.length < MOST_PACKETS_OF_PRE_ROLL;) {
      if (!(packet = await this.#readAhead())) break;
      if (!unseen.delete(packet.streamIndex) || packet.pts >= 0n || packet.pts === av.AV_NOPTS_VALUE) continue;
      const { duration, timeBase } = this.streams[packet.streamIndex];
      this.#editedEnds.set(packet.streamIndex, Math.max(0, Number(duration + packet.pts) * (ratio(timeBase) ?? 0)));
    }
  }

  /** Reads a packet, and keeps it for `read`. */
  async #readAhead(): Promise<AvPacket | undefined> {
    const packet = packetPool.take();
    if (await this.#readNext(packet) < 0 || this.failure) return void packetPool.give(packet);
    this.#readEarly.push(packet);
    return packet;
  }

  /** Forgets a failure. Only a seek makes the demuxer sound again after it. */
  clearFailure(): void {
    this.#io.failure = undefined;
  }

  #describe(stated: readonly StreamInfo[] = []): StreamInfo[] {
    this.streams = this.#context.streams;
    const streams = this.streams.map((stream, index) => describeStream(stream, stated[index]));
    for (const { type, width, height } of streams) if (type === "video") checkPictureSize(this.name, width!, height!);
    return streams;
  }

  #selfDescribing(container: string, streams: StreamInfo[]): boolean {
    if (container !== "mov" && container !== "matroska") return false;
    // H.264's reordering depth is known only from a whole sample table, which a fragmented file lacks.
    const tabled = ({ index }: StreamInfo): boolean => container === "mov" && this.streams[index].nbFrames > 0n;
    return streams.filter(isPlayed).every((stream) =>
      (stream.width || stream.sampleRate) && (container === "matroska" || tabled(stream)) &&
      (SELF_DESCRIBING.has(stream.codec) || (stream.codec === "h264" && tabled(stream)))
    );
  }

  async #findStart(streams: StreamInfo[]): Promise<number> {
    const tick = (index: number): number => ratio(this.streams[index].timeBase) ?? 0;
    const starts = new Map(
      streams.filter(isPlayed).map(({ index }) => [index, toSeconds(this.streams[index].startTime, tick(index))]),
    );
    while ([...starts.values()].includes(undefined) && this.#readEarly.length < MOST_PACKETS_TO_FIND_START) {
      const packet = await this.#readAhead();
      if (!packet) break;
      const index = packet.streamIndex;
      if (starts.has(index)) starts.set(index, starts.get(index) ?? toSeconds(packet.pts, tick(index)));
    }
    const earliest = Math.min(...[...starts.values()].filter((start) => start !== undefined));
    // What lies before zero is an encoder's run-up, which the decoder cuts.
    return Number.isFinite(earliest) ? Math.max(0, earliest) : 0;
  }

  #duration(container: string): number | null {
    const stated = toSeconds(this.#context.duration, MICROSECOND);
    if (stated !== undefined && stated > 0 && this.#editedEnds.size === 0) {
      // Matroska states where it ends, not how long it is.
      return container === "matroska" && stated > this.startSeconds ? stated - Math.max(0, this.startSeconds) : stated;
    }
    const longest = Math.max(...this.streams.map((_, index) => this.endSecondsOf(index) ?? 0));
    return longest > 0 ? longest : null;
  }

  /** The position at which a stream says that it ends. */
  endSecondsOf(streamIndex: number): number | undefined {
    if (this.#editedEnds.has(streamIndex)) return this.#editedEnds.get(streamIndex);
    const { timeBase, startTime, duration } = this.streams[streamIndex];
    const tick = ratio(timeBase) ?? 0;
    const length = toSeconds(duration, tick);
    return length && (toSeconds(startTime, tick) ?? this.startSeconds) + length - this.startSeconds;
  }

  async #refusal(result: number, work: Work): Promise<BioscopeError> {
    const refuse = (code: string, what: string): BioscopeError =>
      new BioscopeError("input", code, `${this.name} ${what}`);
    const head = await this.source.read(0, 4096, work).catch(() => undefined);
    if (head?.length === 0) return refuse("empty", "is empty.");
    if (PLAYLIST.test(new TextDecoder().decode(head))) {
      return refuse("playlist", "is a playlist. Media may not open other files or URLs: give the files themselves.");
    }
    const format = head && InputFormat.probe(Buffer.from(head));
    if (!format) return refuse("not-media", "is not a media file, or its beginning is damaged.");
    if (!ALLOWED_DEMUXERS.split(",").includes(format.name!.split(",")[0])) {
      return refuse("unsupported-format", `is in a format that is not played: ${format.longName ?? format.name}.`);
    }
    const cause = result === av.AVERROR_INVALIDDATA || result === av.AVERROR_EOF
      ? "its header or index is missing, damaged or cut short"
      : FFmpegError.strerror(result).toLowerCase();
    return refuse("damaged-header", `cannot be played: ${cause}.`);
  }
}

function isPlayed({ type }: StreamInfo): boolean {
  return type === "video" || type === "audio";
}
