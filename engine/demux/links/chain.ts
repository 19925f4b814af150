import { toSeconds } from "../../ffmpeg/calls.ts";
import type { Limit, Title } from "../../source/title.ts";
import type { Work } from "../../sync/clock.ts";
import type { Checkpoints } from "../checkpoints.ts";
import type { ContainerOptions } from "../container.ts";
import { Demuxer } from "../demuxer.ts";
import {
  defaultProgram,
  defaultStream,
  type MediaInfo,
  moveCue,
  programOf,
  type StreamInfo,
  streamsOf,
} from "../info.ts";
import type { PacketFormat } from "../packet-format.ts";
import type { FilePackets, Selection } from "../packet-source.ts";
import { type Kind, KINDS, movePacket, type Packet } from "../packet.ts";
import { type Seekable, seekExactly } from "../seek.ts";
import { Lineup } from "./lineup.ts";
import { isUnplayable, type LinkBytes, LinkSource } from "./link-source.ts";
import type { Splitter } from "./splitter.ts";

/** A link whose timestamps go on within this of the last one's keeps its place by them. Frames come out of order. */
const CONTINUOUS_SECONDS = { least: -0.3, most: 10 };
/** A radio station's stream has a link for each song, without end. */
const MOST_KEPT_FORMATS = 256;

interface Link extends LinkBytes {
  /** Its position in the title. */
  startSeconds: number;
  /** Whether its timestamps run on, once that is known. */
  plain?: boolean;
  checkpoints?: Checkpoints;
}

/** The link being read. */
interface Reading {
  link: Link;
  source: LinkSource;
  demuxer: Demuxer;
  /** For each of its streams, the title's. */
  streams: StreamInfo[];
  /** For each of its formats, the title's. */
  formats: Map<PacketFormat, PacketFormat>;
}

/** What is known of a file before it is opened. */
export interface ChainStart {
  splitter(): Splitter;
  /** It looks like one link whose timestamps run on. */
  plain: boolean;
  head: Uint8Array;
}

/**
 * Plays the links of a chained Ogg file, or of a transport stream whose tables change, as one title. Each link has a
 * demuxer of its own. They are found by reading, and a seek beyond the known ones reads on to its target.
 */
export class Chain implements FilePackets, Seekable {
  info!: MediaInfo;
  selection: Selection = {};
  readonly certainEndSeconds = undefined;
  readonly indexed = false;
  /** The links that are known, in order. A stream keeps only the last. */
  #links: Link[] = [];
  #reading!: Reading;
  #damage: FilePackets["damage"];
  readonly #lineup = new Lineup();
  readonly #formats = new Map<string, PacketFormat>();
  /** The format that each of the title's streams starts with. */
  readonly #firstFormats: PacketFormat[] = [];
  /** The length from reading to the end, where no one demuxer can tell it. */
  #measuredSeconds: number | null | undefined;
  /** The programme whose clock the links were placed by. */
  #program: number | undefined;
  #longestSoundSeconds = 0;

  private constructor(
    private readonly title: Title,
    private readonly splitter: () => Splitter,
    private options: ContainerOptions,
    private readonly work: Work,
  ) {}

  static async open(title: Title, start: ChainStart, options: ContainerOptions, work: Work): Promise<Chain> {
    const chain = new Chain(title, start.splitter, options, work);
    const link = { start: 0, prefix: new Uint8Array(), startSeconds: 0, plain: start.plain || undefined };
    chain.#enter(await chain.#openFrom(link, start.head));
    chain.#links = [chain.#reading.link];
    chain.#program = defaultProgram(chain.info)?.number;
    chain.#describe();
    return chain;
  }

  get name(): string {
    return this.#reading.demuxer.name;
  }

  get seekable(): boolean {
    return this.#reading.demuxer.seekable;
  }

  get damage(): FilePackets["damage"] {
    return this.#damage ?? this.#reading.demuxer.damage;
  }

  get atStart(): boolean {
    const { link, demuxer } = this.#reading;
    return link === this.#links[0] && link.startSeconds === 0 && demuxer.atStart;
  }

  get lost(): boolean {
    return this.#reading.demuxer.lost;
  }

  get longestSoundSeconds(): number {
    return Math.max(this.#longestSoundSeconds, this.#reading.demuxer.longestSoundSeconds);
  }

  limit(): Limit | undefined {
    return this.title.limit?.();
  }

  formatOf(stream: StreamInfo): PacketFormat {
    return this.#firstFormats[stream.index];
  }

  select(selection: Selection): void {
    this.selection = selection;
    const program = programOf(this.info, selection.video ?? selection.audio)?.number ?? this.#program;
    if (program !== this.#program) this.#links.length = 1;
    this.#program = program;
    this.#selectInLink();
  }

  async *seek(targetSeconds: number, signal: AbortSignal): AsyncGenerator<Packet, void> {
    const lead = this.selection.video ?? this.selection.audio;
    if (!lead || (this.atStart && targetSeconds <= 0)) return;
    if (this.seekable && this.#reading.demuxer.container.failure) await this.#reading.demuxer.rewind();
    yield* seekExactly(this, lead, targetSeconds, signal);
  }

  async read(): Promise<Packet | undefined> {
    do {
      const { demuxer, link, streams } = this.#reading;
      const { info } = demuxer;
      const packet = await demuxer.read();
      if (demuxer.info.streams.length > streams.length) this.#takeInStreams();
      if (demuxer.info !== info) this.#describe();
      if (packet && !this.selection[packet.kind]) this.#adopt();
      if (packet) return movePacket(packet, link.startSeconds, this.#titleFormat(packet.format));
    } while (await this.#advance());
  }

  async seekNear(stream: StreamInfo, seconds: number): Promise<boolean> {
    const link = this.#links.findLast(({ startSeconds }) => startSeconds <= seconds) ?? this.#links[0];
    await this.#goTo(link);
    const { demuxer } = this.#reading;
    const lead = demuxer.selection[stream.type as Kind] ?? demuxer.selection.audio ?? demuxer.selection.video;
    if (lead && await demuxer.seekNear(lead, seconds - link.startSeconds)) return true;
    if (link === this.#links[0]) return false;
    if (!demuxer.atStart) await demuxer.rewind();
    return true;
  }

  async rewind(): Promise<void> {
    await this.#goTo(this.#links[0]);
    if (!this.#reading.demuxer.atStart) await this.#reading.demuxer.rewind();
  }

  /** Goes back to the start with other options, and keeps what it has learnt. */
  async reopen(options: ContainerOptions): Promise<void> {
    this.options = options;
    this.#enter(await this.#openFrom(this.#links[0]));
  }

  async close(): Promise<void> {
    this.free();
    await this.title.source.close?.();
  }

  free(): void {
    this.#reading.demuxer.free();
    for (const format of [...this.#formats.values(), ...this.#firstFormats]) format.free();
  }

  /** Opens a link, or else the first after it that can be played. Throws the first one's refusal if there is none. */
  async #openFrom(link: Link, atHand?: Uint8Array): Promise<Reading> {
    const { title, work } = this;
    for (let refusal: unknown;;) {
      const source = new LinkSource(title.source, link, this.splitter(), link.plain ?? false, atHand);
      // What a reel says of its title holds for the whole file.
      const { previewSeconds, seekOffset } = link.start === 0 && link.plain ? title : {} as Partial<Title>;
      try {
        const demuxer = await Demuxer.open({ source, previewSeconds, seekOffset }, work, this.options);
        demuxer.suspect = !link.plain;
        demuxer.checkpoints = link.checkpoints ??= demuxer.checkpoints;
        return { link, source, demuxer, streams: [], formats: new Map() };
      } catch (error) {
        if (!isUnplayable(error)) throw error;
        refusal ??= error;
        await source.skipToEnd(work);
        if (!link.end) throw refusal;
        this.#damage ??= "corrupt";
        [link, atHand] = [
          { start: link.end.offset, prefix: link.end.prefix, startSeconds: link.startSeconds },
          source.beyondEnd,
        ];
      }
    }
  }

  #enter(reading: Reading): void {
    const old: Reading | undefined = this.#reading;
    if (old) {
      [this.#damage, this.#longestSoundSeconds] = [this.damage, this.longestSoundSeconds];
      old.demuxer.free();
    }
    this.#reading = reading;
    this.#takeInStreams();
    this.#describe();
    this.#selectInLink();
    this.#adopt();
  }

  async #goTo(link: Link): Promise<void> {
    if (link !== this.#reading.link) this.#enter(await this.#openFrom(link));
  }

  /** Goes on to the next link, at the end of one. False if there is none. */
  async #advance(): Promise<boolean> {
    const { link, source, demuxer } = this.#reading;
    if (!demuxer.suspect) link.plain = !demuxer.jumped;
    const ends = Object.values(demuxer.reached);
    const endSeconds = link.startSeconds + Math.max(0, ...ends.length > 0 ? ends : [demuxer.info.durationSeconds ?? 0]);
    const after = this.#links.indexOf(link) + 1;
    const known = link.end && this.#links[after]?.start >= link.end.offset ? this.#links[after] : undefined;
    const next = link.end && await this.#openFrom(
      known ?? { start: link.end.offset, prefix: link.end.prefix, startSeconds: endSeconds },
      source.beyondEnd,
    ).catch((error) => {
      if (!isUnplayable(error)) throw error;
      this.#damage ??= "corrupt";
    });
    if (!next) {
      const whole = KINDS.every((kind) => demuxer.selection[kind] || !defaultStream(demuxer.info.streams, kind));
      if (link.startSeconds > 0 || link.end || !link.plain) {
        this.#measuredSeconds = whole && !demuxer.lost ? endSeconds : this.#measuredSeconds ?? null;
      }
      this.#describe();
      return false;
    }
    const before = { reached: demuxer.reached, offsetSeconds: link.startSeconds + demuxer.timestampOffsetSeconds };
    if (!known) this.#measuredSeconds = null;
    this.#enter(next);
    if (known) return true;
    next.link.startSeconds = this.#continuedStart(link, before) ?? endSeconds;
    this.#links = this.seekable ? [...this.#links.slice(0, after), next.link] : [next.link];
    return true;
  }

  /** The position of the link just entered by its timestamps, if they go on from those of the link before. */
  #continuedStart(old: Link, before: Pick<Demuxer, "reached"> & { offsetSeconds: number }): number | undefined {
    const { demuxer } = this.#reading;
    const kind = KINDS.find((one) => demuxer.selection[one] && before.reached[one] !== undefined);
    if (!kind || demuxer.info.container !== "mpegts") return undefined;
    const stream = demuxer.selection[kind]!;
    const { tickSeconds, originSeconds } = demuxer.formatOf(stream);
    const first = toSeconds(demuxer.container.streams[stream.index].startTime, tickSeconds) ?? originSeconds;
    const gap = first + before.offsetSeconds - (old.startSeconds + before.reached[kind]!);
    const continuous = gap > CONTINUOUS_SECONDS.least && gap < CONTINUOUS_SECONDS.most;
    return continuous ? originSeconds + before.offsetSeconds : undefined;
  }

  /** Matches the link's streams with the title's. */
  #takeInStreams(): void {
    const { demuxer } = this.#reading;
    const ids = demuxer.container.streams.map(({ id }) => id);
    this.#reading.streams = this.#lineup.match(demuxer.info, ids);
    this.#reading.streams.forEach(({ index }, own) => {
      this.#firstFormats[index] ??= demuxer.formatOf(demuxer.info.streams[own]).copy();
    });
  }

  /** Selects the streams that were awaited and have come. */
  #adopt(): void {
    const { demuxer, streams } = this.#reading;
    for (const kind of this.selection.awaited ?? []) {
      const own = demuxer.selection[kind];
      if (own && !this.selection[kind]) this.selection = { ...this.selection, [kind]: streams[own.index] };
    }
  }

  /** Selects the link's streams that carry on the title's selection, or else the usual ones of their programme. */
  #selectInLink(): void {
    const { demuxer, streams } = this.#reading;
    const { info } = demuxer;
    const wanted = KINDS.filter((kind) => this.selection[kind] || this.selection.awaited?.includes(kind));
    const [video, audio] = KINDS.map((kind) =>
      info.streams[streams.findIndex(({ index }) => index === this.selection[kind]?.index)]
    );
    const program = info.programs?.find(({ number }) => number === this.#program) ?? programOf(info, video ?? audio) ??
      defaultProgram(info);
    const usual = (kind: Kind): StreamInfo | undefined =>
      wanted.includes(kind) ? defaultStream(streamsOf(info, program), kind) : undefined;
    const { onCue } = this.selection;
    demuxer.select({
      video: video ?? usual("video"),
      audio: audio ?? usual("audio"),
      awaited: wanted,
      onCue: onCue && ((cue) => onCue(moveCue(cue, this.#reading.link.startSeconds, streams[cue.stream].index))),
    });
  }

  /** A decoder goes on across links where a PID keeps its codec, since such a change need not come at a key frame. */
  #titleFormat(own: PacketFormat): PacketFormat {
    const { link, demuxer, formats } = this.#reading;
    const mapped = formats.get(own);
    if (mapped) return mapped;
    const { index, codec } = own.info;
    const name = demuxer.info.container === "mpegts"
      ? `${demuxer.container.streams[index].id} ${codec}`
      : `${link.start} ${index}`;
    const format = this.#formats.get(name) ?? own.copy(own.originSeconds - link.startSeconds);
    formats.set(own, format);
    this.#formats.set(name, format);
    // The collector frees one that is dropped here, once no packet has it.
    if (this.#formats.size > MOST_KEPT_FORMATS) this.#formats.delete(this.#formats.keys().next().value!);
    return format;
  }

  #describe(): void {
    const { link, demuxer } = this.#reading;
    const { streams, programs } = this.#lineup;
    const single = this.#measuredSeconds === undefined && !link.end && !demuxer.suspect;
    const durationSeconds = this.title.durationSeconds ?? this.#measuredSeconds ??
      (single ? demuxer.info.durationSeconds : null);
    this.info = { ...this.info ?? demuxer.info, durationSeconds, streams, ...programs && { programs } };
  }
}
