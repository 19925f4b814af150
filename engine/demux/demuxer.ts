import type { Limit, Title } from "../source/title.ts";
import { type EncryptionReader, encryptionReader } from "./encryption.ts";
import type { MediaInfo, StreamInfo } from "./info.ts";
import type { Work } from "../sync/clock.ts";
import { Continuity } from "./continuity.ts";
import { cueContent } from "./cues.ts";
import { av, type Packet as AvPacket } from "../ffmpeg/av.ts";
import { Container, type ContainerOptions } from "./container.ts";
import { packetPool, toSeconds } from "../ffmpeg/calls.ts";
import { PacketFormat } from "./packet-format.ts";
import type { PacketSource, Selection } from "./packet-source.ts";
import type { Kind, Packet } from "./packet.ts";
import { type Seekable, seekExactly } from "./seek.ts";

const TEXT_CODECS = new Set(["subrip", "ass", "ssa", "mov_text", "webvtt", "text"]);
/** FFmpeg can often go on after an error; after this many in a row, the rest of the file is lost. */
const MOST_ERRORS_IN_A_ROW = 64;
/** Containers whose stated duration is exact, so that ending well before it means that the file is cut short. */
const EXACT_DURATION = new Set(["mov", "matroska", "flv", "flac"]);
/** In others, the stated duration can be a guess, and no reason to stop a seek short. */
const CERTAIN_END = new Set(["mov", "matroska"]);
/** Containers with an index, where the key frame that FFmpeg finds is as a rule the last before the target. */
const INDEXED = new Set(["mov", "matroska", "avi"]);
/** Containers with no index, which FFmpeg searches from end to end. They can be entered at any byte. */
const SEARCHED = new Set(["mpeg", "mpegts", "ogg", "flac"]);
/** After a seek in Ogg, FFmpeg guesses the times of these until their page ends, up to a second wrong. */
const UNTIMED_IN_OGG = new Set(["flac", "speex"]);
const CUT_SHORT_SECONDS = 1;
/** A presentation time further than this from its decoding time is damaged. */
const MOST_REORDERED_FRAMES = 32;
const USUAL_FRAME_RATE = 25;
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
}

/** The packets of a media file. */
export class Demuxer implements PacketSource, Seekable {
  readonly info: MediaInfo;
  selection: Selection = {};
  damage: PacketSource["damage"];
  atStart = true;
  readonly startSeconds: number;
  #tracks: (Track | undefined)[] = [];
  #continuity!: Continuity;
  #everJumped = false;
  /** Where the last packet ended, in a file that is watched for holes. */
  #endByte: number | undefined;
  readonly #formats = new Map<number, PacketFormat>();

  private constructor(
    public container: Container,
    readonly title: Title,
    private readonly work: Work,
    private readonly options: ContainerOptions,
  ) {
    this.info = { ...container.info, durationSeconds: title.durationSeconds ?? container.info.durationSeconds };
    this.startSeconds = container.startSeconds;
  }

  static async open(title: Title, work: Work, options: ContainerOptions): Promise<Demuxer> {
    const demuxer = new Demuxer(await Container.open(title.source, work, options), title, work, options);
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
    return CERTAIN_END.has(this.info.container) ? this.info.durationSeconds ?? undefined : undefined;
  }

  get indexed(): boolean {
    return INDEXED.has(this.info.container);
  }

  get jumped(): boolean {
    return this.#everJumped || this.#continuity.jumped;
  }

  limit(): Limit | undefined {
    return this.title.limit?.();
  }

  formatOf(stream: StreamInfo): PacketFormat {
    const { index } = stream;
    const format = this.#formats.get(index) ??
      new PacketFormat(this.container.streams[index], stream, this.startSeconds);
    this.#formats.set(index, format);
    return format;
  }

  select(selection: Selection): void {
    this.selection = selection;
    this.#endByte = undefined;
    this.#everJumped ||= this.#continuity?.jumped ?? false;
    const { discontinuous } = this.container;
    const { durationSeconds } = this.info;
    this.#continuity = new Continuity({ discontinuous, durationSeconds, fromStart: this.atStart });
    this.#tracks = this.container.streams.map((stream, index) => {
      const info = this.info.streams[index];
      const cued = selection.onCue && info?.type === "subtitle" && TEXT_CODECS.has(info.codec);
      const kind = cued ? "cue" : (["video", "audio"] as const).find((one) => selection[one]?.index === index);
      stream.discard = kind ? av.AVDISCARD_DEFAULT : av.AVDISCARD_ALL;
      if (!kind) return undefined;
      const usualSeconds = kind === "video" ? 1 / (info.frameRate ?? USUAL_FRAME_RATE) : 0;
      const encryptionOf = encryptionReader(this.container, index);
      return { kind, format: this.formatOf(info), encryptionOf, usualSeconds, nextSeconds: 0 };
    });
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
    return undefined;
  }

  async seekNear(stream: StreamInfo, seconds: number): Promise<boolean> {
    if (this.info.container === "ogg" && UNTIMED_IN_OGG.has(this.selection.audio?.codec ?? "")) return false;
    this.atStart = false;
    const offset = SEARCHED.has(this.info.container) ? this.title.seekOffset?.(seconds) : undefined;
    const seek = seconds < (this.title.previewSeconds ?? 0) ? "seekWhereFree" : "seek";
    const done = offset === undefined
      ? await this.container[seek](stream.index, seconds + this.startSeconds)
      : await this.container.seekToByte(offset);
    if (this.container.failure) throw this.container.failure;
    this.select(this.selection);
    return done;
  }

  /** Opens the file anew: the only sure way back to its very first packet, and out of a failed read. */
  async rewind(): Promise<void> {
    if (this.container.failure) await this.title.source.open?.(this.work);
    const fresh = await Container.open(this.title.source, this.work, this.options);
    this.container.close();
    this.container = fresh;
    await this.#recoverFromProbing();
    this.atStart = true;
    this.select(this.selection);
  }

  async close(): Promise<void> {
    this.free();
    await this.title.source.close?.();
  }

  /** Frees what FFmpeg holds, and leaves the source open. */
  free(): void {
    this.container.close();
    this.#formats.forEach((format) => format.free());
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
    const track = this.#tracks[index];
    if (!track) return undefined;
    const { kind, format, format: { tickSeconds } } = track;
    let pts = toSeconds(native.pts, tickSeconds);
    const dts = toSeconds(native.dts, tickSeconds);
    const durationSeconds = Math.max(0, Number(native.duration) * tickSeconds) || track.usualSeconds;
    if (kind === "cue") return void this.#cue(native, index, (pts ?? 0) - this.startSeconds, durationSeconds);

    if (pts !== undefined && dts !== undefined && Math.abs(pts - dts) > MOST_REORDERED_FRAMES * durationSeconds + 2) {
      native.pts = av.AV_NOPTS_VALUE;
      pts = undefined;
    }
    const stamp = dts ?? pts;
    const offset = stamp === undefined
      ? 0
      : this.#continuity.offsetFor(index, stamp - this.startSeconds, durationSeconds);
    if (offset !== 0) {
      const ticks = BigInt(Math.round(offset / tickSeconds));
      if (pts !== undefined) native.pts += ticks;
      if (dts !== undefined) native.dts += ticks;
    }
    const shift = offset - this.startSeconds;
    const seconds = pts === undefined ? undefined : pts + shift;
    const orderSeconds = stamp === undefined ? track.nextSeconds : stamp + shift;
    const { flags, size: bytes } = native;
    if (this.info.container === "matroska") this.#noticeHole(Number(native.pos), bytes, orderSeconds);
    track.nextSeconds = Math.max(orderSeconds, seconds ?? -Infinity) + durationSeconds;
    if (flags & av.AV_PKT_FLAG_CORRUPT) this.damage ??= "corrupt";
    const key = (flags & av.AV_PKT_FLAG_KEY) !== 0;
    const timed = stamp !== undefined;
    const encryption = track.encryptionOf?.(native);
    return {
      native,
      kind,
      format,
      seconds,
      orderSeconds,
      timed,
      durationSeconds,
      bytes,
      key,
      encryption,
      skippable: false,
    };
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
    const content = cueContent(native, this.#tracks[stream]!.format.info.codec);
    if (content) {
      this.selection.onCue!({ stream, startSeconds, endSeconds: startSeconds + durationSeconds, ...content });
    }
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
