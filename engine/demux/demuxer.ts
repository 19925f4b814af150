import type { Limit, Title } from "../source/title.ts";
import { type EncryptionReader, encryptionReader } from "./encryption.ts";
import { type MediaInfo, programOf, type StreamInfo, streamsOf, USUAL_FRAME_RATE } from "./info.ts";
import { type Block, isInBlocks, SoundStamps } from "./sound-stamps.ts";
import { StreamFormats } from "./stream-formats.ts";
import {
  CERTAIN_END,
  EXACT_DURATION,
  INDEXED,
  RECONFIGURED,
  REENTERED,
  SEARCHED,
  SPARSELY_STAMPED,
  UNTIMED_IN_OGG,
} from "./container-traits.ts";
import { Checkpoints } from "./checkpoints.ts";
import type { Work } from "../sync/clock.ts";
import { Continuity } from "./continuity.ts";
import { cueOf, hasCues } from "./cues.ts";
import { av, type Packet as AvPacket } from "../ffmpeg/av.ts";
import { Container, type ContainerOptions } from "./container.ts";
import { MOST_ERRORS_IN_A_ROW, packetPool, toSeconds } from "../ffmpeg/calls.ts";
import type { PacketFormat } from "./packet-format.ts";
import type { PacketSource, Selection } from "./packet-source.ts";
import { type Kind, KINDS, type Packet, releasePacket, shiftTimestamps } from "./packet.ts";
import { type Seekable, seekExactly } from "./seek.ts";

const CUT_SHORT_SECONDS = 1;
/** A stated duration within two packets of sound of what was read stands: it may allow for an encoder's padding. */
const PADDING_PACKETS = 2;
const ROUNDING_SECONDS = 0.02;
/** A presentation time further than this from its decoding time is damaged. */
const MOST_REORDERED_FRAMES = 32;
/** More than the structure between two of Matroska's packets takes. */
const HOLE_BYTES = 2048;
const HOLE_SECONDS = 0.1;

interface Track {
  kind: Kind | "cue";
  format: PacketFormat;
  encryptionOf: EncryptionReader | undefined;
  usualSeconds: number;
  /** Where its next packet is expected. */
  nextSeconds: number;
  soundStamps: SoundStamps | undefined;
}

/** The packets of a media file. */
export class Demuxer implements PacketSource, Seekable {
  info: MediaInfo;
  selection: Selection = {};
  damage: PacketSource["damage"];
  atStart = true;
  /** Timestamps may jump in what has not been read yet, so they cannot be searched. */
  suspect = false;
  /** Where the packets read since the last move end. */
  reached: Partial<Record<Kind, number>> = {};
  longestSoundSeconds = 0;
  checkpoints: Checkpoints = new Checkpoints();
  #tracks: (Track | undefined)[] = [];
  #continuity!: Continuity;
  #everJumped = false;
  /** Reading has come from the start or from a checkpoint, and so has seen every jump. */
  #anchored = true;
  /** Where the last packet ended, in a file that is watched for holes. */
  #endByte: number | undefined;
  readonly #formats = new StreamFormats(() => this.container);
  /** In a file of equal blocks, the first. */
  #firstBlock: Block | undefined;

  private constructor(
    public container: Container,
    readonly title: Title,
    private readonly work: Work,
    private readonly options: ContainerOptions,
  ) {
    this.info = { ...container.info, durationSeconds: title.durationSeconds ?? container.info.durationSeconds };
  }

  static async open(title: Title, work: Work, options: ContainerOptions): Promise<Demuxer> {
    const container = await Container.open(title.source, work, options);
    const demuxer = new Demuxer(container, title, work, { ...options, head: undefined });
    if (options.strict && container.failure?.kind === "damaged") {
      container.close();
      throw container.failure;
    }
    await demuxer.#recoverFromProbing();
    return demuxer;
  }

  get name(): string {
    return this.container.name;
  }

  get seekable(): boolean {
    return this.title.source.seekable !== false;
  }

  get certainEndSeconds(): number | undefined {
    return CERTAIN_END.has(this.info.container) && !this.#durationIsGuess
      ? this.info.durationSeconds ?? undefined
      : undefined;
  }

  get indexed(): boolean {
    return INDEXED.has(this.info.container);
  }

  /** Whether positions have been seen to differ from the file's timestamps. */
  get jumped(): boolean {
    return this.#everJumped ||= this.#continuity?.jumped ?? false;
  }

  get lost(): boolean {
    return !this.#anchored && this.jumped;
  }

  /** What is added to the selected streams' timestamps to give positions, at the place being read. */
  get timestampOffsetSeconds(): number {
    const lead = this.selection.video ?? this.selection.audio;
    return (this.#continuity.commonOffsetSeconds ?? 0) - (lead ? this.formatOf(lead).originSeconds : 0);
  }

  /** Takes over what another demuxer has learnt by reading the same file to its end. */
  learnFrom(other: Demuxer): void {
    this.info = { ...this.info, durationSeconds: other.info.durationSeconds };
    [this.suspect, this.#everJumped, this.checkpoints] = [other.suspect, other.jumped, other.checkpoints];
  }

  limit(): Limit | undefined {
    return this.title.limit?.();
  }

  formatOf(stream: StreamInfo): PacketFormat {
    return this.#formats.first(stream);
  }

  select(selection: Selection): void {
    this.selection = selection;
    this.#startRun(0);
  }

  async *seek(targetSeconds: number, signal: AbortSignal): AsyncGenerator<Packet, void> {
    const lead = this.selection.video ?? this.selection.audio;
    if (!lead || (this.atStart && targetSeconds <= 0)) return;
    if (this.seekable && this.container.failure) await this.rewind();
    yield* seekExactly(this, lead, targetSeconds, signal);
  }

  async read(): Promise<Packet | undefined> {
    this.atStart = false;
    for (let errors = 0; errors < MOST_ERRORS_IN_A_ROW;) {
      const native = packetPool.take();
      const reading = this.container.read(native);
      const result = typeof reading === "number" ? reading : await reading;
      const failure = this.container.failure;
      let packet: Packet | undefined;
      try {
        if (result >= 0 && !failure) packet = this.#accept(native);
      } finally {
        if (!packet) packetPool.give(native);
      }
      if (packet) return packet;
      if (failure) throw failure;
      if (result === av.AVERROR_EOF) break;
      if (result < 0) this.damage ??= "corrupt";
      errors = result < 0 ? errors + 1 : 0;
    }
    if (this.#endedEarly()) this.damage = "truncated";
    if (this.#anchored) this.suspect = false;
    this.#settleDuration();
    return undefined;
  }

  async seekNear(stream: StreamInfo, seconds: number): Promise<boolean> {
    if (this.info.container === "ogg" && UNTIMED_IN_OGG.has(this.selection.audio?.codec ?? "")) return false;
    if (this.suspect || this.jumped) return this.#seekToCheckpoint(stream, seconds);
    // A stream that starts late is unknown again after a rewind.
    if (!this.container.streams[stream.index]) return false;
    if (this.atStart && isInBlocks(this.info.container, stream.codec)) await this.#readFirstBlock();
    this.atStart = this.#anchored = false;
    const offset = SEARCHED.has(this.info.container) ? this.title.seekOffset?.(seconds) : undefined;
    const seek = seconds < (this.title.previewSeconds ?? 0) ? "seekWhereFree" : "seek";
    const done = offset === undefined
      ? await this.container[seek](stream.index, seconds + this.formatOf(stream).originSeconds)
      : await this.container.seekToByte(offset);
    if (this.container.failure) throw this.container.failure;
    this.#startRun(0);
    return done;
  }

  /** Opens the file anew: the only sure way back to its very first packet, and out of a failed read. */
  async rewind(): Promise<void> {
    if (this.container.failure) await this.title.source.open?.(this.work);
    const fresh = await Container.open(this.title.source, this.work, this.options);
    this.container.close();
    this.container = fresh;
    this.#formats.rewind();
    await this.#recoverFromProbing();
    this.atStart = this.#anchored = true;
    this.#startRun(0);
  }

  async close(): Promise<void> {
    this.free();
    await this.title.source.close?.();
  }

  /** Frees what FFmpeg holds, and leaves the source open. */
  free(): void {
    this.container.close();
    this.#formats.free();
  }

  /** Forgets what was read before. `offsetSeconds` is what jumps add up to at this place. */
  #startRun(offsetSeconds: number): void {
    this.#endByte = undefined;
    this.#everJumped = this.jumped;
    this.reached = {};
    const { container: { discontinuous }, info: { durationSeconds }, atStart: fromStart } = this;
    this.#continuity = new Continuity({ discontinuous, durationSeconds, fromStart, offsetSeconds });
    this.#tracks = this.container.streams.map((_, index) => this.#track(index));
  }

  /** How a stream is read, if it is. FFmpeg is told to pass over the others. */
  #track(index: number): Track | undefined {
    const { selection } = this;
    const info = this.info.streams[index];
    const cued = selection.onCue && info?.type === "subtitle" && hasCues(info.codec);
    const kind = cued ? "cue" : KINDS.find((one) => selection[one]?.index === index);
    this.container.streams[index].discard = kind ? av.AVDISCARD_DEFAULT : av.AVDISCARD_ALL;
    if (!kind) return undefined;
    const usualSeconds = kind === "video" ? 1 / (info.frameRate ?? USUAL_FRAME_RATE) : 0;
    const encryptionOf = encryptionReader(this.container, index);
    const format = this.#formats.current(info);
    const soundStamps = kind === "audio" ? SoundStamps.for(this.info.container, format, this.#firstBlock) : undefined;
    return { kind, format, encryptionOf, usualSeconds, nextSeconds: 0, soundStamps };
  }

  /** Takes in streams that start in mid-file, as they may where no header lists them. */
  #discoverStreams(): void {
    this.container.refresh();
    const { streams, programs } = this.container.info;
    if (streams.length > this.info.streams.length) {
      const known = this.info.streams;
      this.info = { ...this.info, streams: [...known, ...streams.slice(known.length)], ...programs && { programs } };
    }
    const { video, audio, awaited = [] } = this.selection;
    const fresh = streamsOf(this.info, programOf(this.info, video ?? audio))
      .filter(({ index }) => index >= this.#tracks.length && index < streams.length);
    for (const kind of awaited) {
      this.selection = { ...this.selection, [kind]: this.selection[kind] ?? fresh.find(({ type }) => type === kind) };
    }
    while (this.#tracks.length < streams.length) this.#tracks.push(this.#track(this.#tracks.length));
  }

  async #readFirstBlock(): Promise<void> {
    const packet = await this.read();
    if (packet) releasePacket(packet);
  }

  async #seekToCheckpoint(stream: StreamInfo, seconds: number): Promise<boolean> {
    const checkpoint = this.checkpoints.before(stream.index, seconds);
    if (!checkpoint || !await this.container.seekToByte(checkpoint.byte)) return false;
    [this.atStart, this.#anchored] = [false, true];
    this.#startRun(checkpoint.offsetSeconds);
    return true;
  }

  /** Whether the stated duration gives way to what is read. */
  get #durationIsGuess(): boolean {
    const { container, durationSeconds } = this.info;
    return this.title.durationSeconds === undefined &&
      (!EXACT_DURATION.has(container) || durationSeconds === null || (this.jumped && container !== "mov"));
  }

  /** At the end, the duration is what was read, if that was all there is to play. */
  #settleDuration(): void {
    const { info, selection } = this;
    const streams = streamsOf(info, programOf(info, selection.video ?? selection.audio));
    const whole = KINDS.every((kind) => selection[kind] || !streams.some(({ type }) => type === kind));
    const seconds = Math.max(...Object.values(this.reached));
    const slackSeconds = ROUNDING_SECONDS + PADDING_PACKETS * this.longestSoundSeconds;
    const stands = Math.abs(seconds - (info.durationSeconds ?? Infinity)) < slackSeconds;
    if (whole && seconds > 0 && !stands && !this.lost && this.#durationIsGuess) {
      this.info = { ...info, durationSeconds: seconds };
    }
  }

  /** Probing reads far, even to the file's end. A failure there matters only if playback gets there too. */
  async #recoverFromProbing(): Promise<void> {
    const container = this.container;
    if (!container.failure || !this.seekable) return;
    container.clearFailure();
    const first = container.info.streams.find(({ type }) => type === "video" || type === "audio")!;
    if (SEARCHED.has(container.info.container)) await container.seekToByte(0);
    else await container.seekWhereFree(first.index, Math.max(0, container.startSeconds));
  }

  #accept(native: AvPacket): Packet | undefined {
    const index = native.streamIndex;
    if (index >= this.#tracks.length) this.#discoverStreams();
    const track = this.#tracks[index];
    if (!track) return undefined;
    const { container } = this.info;
    const { kind, format: { tickSeconds, originSeconds } } = track;
    const counted = kind === "audio" && SPARSELY_STAMPED.has(container) && native.pos < 0n;
    const { soundStamps } = track;
    const follows = kind === "audio" && this.reached.audio !== undefined;
    const ownSeconds = soundStamps?.mend(native, follows ? track.nextSeconds : undefined);
    if (soundStamps?.retimed) this.#everJumped = true;
    this.#firstBlock ??= soundStamps?.firstBlock;
    const durationSeconds = ownSeconds ?? (Math.max(0, Number(native.duration) * tickSeconds) || track.usualSeconds);
    let pts = toSeconds(native.pts, tickSeconds);
    const dts = toSeconds(native.dts, tickSeconds);
    if (kind === "cue") return void this.#cue(native, index, (pts ?? 0) - originSeconds, durationSeconds);

    if (pts !== undefined && dts !== undefined && Math.abs(pts - dts) > MOST_REORDERED_FRAMES * durationSeconds + 2) {
      native.pts = av.AV_NOPTS_VALUE;
      pts = undefined;
    }
    const stamp = dts ?? pts;
    let offset = stamp === undefined
      ? 0
      : this.#continuity[counted ? "offsetForCounted" : "offsetFor"](index, stamp - originSeconds, durationSeconds);
    if (counted && follows && ownSeconds && stamp !== undefined) {
      offset = track.nextSeconds - (stamp - originSeconds);
    }
    if (offset !== 0) shiftTimestamps(native, offset, tickSeconds);
    const shift = offset - originSeconds;
    const seconds = pts === undefined ? undefined : pts + shift;
    const orderSeconds = stamp === undefined ? track.nextSeconds : stamp + shift;
    const { flags, size: bytes } = native;
    if (container === "matroska") this.#noticeHole(Number(native.pos), bytes, orderSeconds);
    track.nextSeconds = Math.max(orderSeconds, seconds ?? -Infinity) + durationSeconds;
    if (flags & av.AV_PKT_FLAG_CORRUPT) this.damage ??= "corrupt";
    const key = (flags & av.AV_PKT_FLAG_KEY) !== 0;
    if (key && RECONFIGURED.has(container)) track.format = this.#formats.follow(native, track.format);
    const timed = stamp !== undefined;
    const packet: Packet = {
      native,
      kind,
      format: track.format,
      seconds,
      orderSeconds,
      timed,
      counted,
      durationSeconds,
      bytes,
      key,
      encryption: track.encryptionOf?.(native),
      skippable: false,
    };
    this.#note(packet, index, track.nextSeconds);
    return packet;
  }

  /** Keeps what later seeks and the duration need to know of a packet. */
  #note({ native, kind, key, seconds, durationSeconds }: Packet, index: number, endSeconds: number): void {
    this.reached[kind] = Math.max(this.reached[kind] ?? -Infinity, endSeconds);
    if (kind === "audio") this.longestSoundSeconds = Math.max(this.longestSoundSeconds, durationSeconds);
    if (endSeconds > (this.info.durationSeconds ?? Infinity) + CUT_SHORT_SECONDS && this.#durationIsGuess) {
      this.info = { ...this.info, durationSeconds: null };
    }
    if (!key || seconds === undefined || !this.#anchored || !REENTERED.has(this.info.container)) return;
    if (!this.checkpoints.wants(index, seconds) || native.pos < 0n) return;
    const offsetSeconds = this.#continuity.commonOffsetSeconds;
    if (offsetSeconds !== undefined) this.checkpoints.add(index, { seconds, byte: Number(native.pos), offsetSeconds });
  }

  /** FFmpeg passes over a damaged part of a Matroska file without a word. Both bytes and time are missing there. */
  #noticeHole(offset: number, bytes: number, seconds: number): void {
    const skippedBytes = offset - (this.#endByte ?? offset);
    this.#endByte = offset + bytes;
    if (skippedBytes < HOLE_BYTES) return;
    const interrupted = ({ index, type }: StreamInfo): boolean =>
      (type !== "video" && type !== "audio") || seconds > (this.#tracks[index]?.nextSeconds ?? Infinity) + HOLE_SECONDS;
    if (this.info.streams.every(interrupted)) this.damage ??= "corrupt";
  }

  #cue(native: AvPacket, stream: number, startSeconds: number, durationSeconds: number): void {
    const cue = cueOf(native, this.#tracks[stream]!.format.info, startSeconds, durationSeconds);
    if (cue) this.selection.onCue!(cue);
  }

  #endedEarly(): boolean {
    if (!EXACT_DURATION.has(this.info.container)) return false;
    const all = this.info.streams.every(({ index, type }) =>
      this.#tracks[index] || type === "cover" || type === "data"
    );
    let [reachedSeconds, statedSeconds] = [0, 0];
    this.#tracks.forEach((track, index) => {
      if (!track) return;
      reachedSeconds = Math.max(reachedSeconds, track.nextSeconds);
      const whole = all && !this.#tracks.some((other) => other?.kind === "cue") ? this.info.durationSeconds : null;
      if (track.kind !== "cue") {
        statedSeconds = Math.max(statedSeconds, this.container.endSecondsOf(index) ?? whole ?? 0);
      }
    });
    return reachedSeconds > 0 && reachedSeconds < statedSeconds - CUT_SHORT_SECONDS;
  }
}
