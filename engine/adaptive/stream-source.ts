import type { KeyProvider } from "../decrypt/keys.ts";
import type { MediaInfo, StreamInfo } from "../demux/info.ts";
import type { PacketFormat } from "../demux/packet-format.ts";
import type { PacketSource, Selection } from "../demux/packet-source.ts";
import type { Packet } from "../demux/packet.ts";
import { BioscopeError } from "../errors.ts";
import { packetPool } from "../ffmpeg/calls.ts";
import type { HttpOptions, Source } from "../source/source.ts";
import type { Work } from "../sync/clock.ts";
import { Adaptation, infoOf } from "./abr/adaptation.ts";
import type { RenditionInfo } from "./abr/rule.ts";
import { Anchors } from "./anchors.ts";
import { LiveEdge } from "./live-edge.ts";
import type { Period, TimedMetadata, Track } from "./manifest/presentation.ts";
import { openPresentation, type Presentation } from "./open.ts";
import { SegmentDemuxer, type SegmentStream } from "./segment/demux.ts";
import { type QueueContext, SegmentQueue } from "./segment-queue.ts";
import { StreamKeys } from "./stream-keys.ts";
import {
  counterpart,
  defaultTrack,
  isMuxed,
  type ListedStream,
  listStreams,
  soundFor,
  tracksOf,
} from "./stream-list.ts";
import type { LiveWindow, Playhead, RenditionChoice, Streaming, StreamOptions } from "./streaming.ts";
import { SubtitleReader } from "./subtitle-reader.ts";
import { Timetable } from "./timetable.ts";
import { type ReaderContext, TrackReader } from "./track-reader.ts";
import { childController, idle } from "./waiting.ts";

const BUFFER_SECONDS = 30;
const BUFFER_BYTES = 128 * 1024 * 1024;

/** The options of a playback that a stream goes by. */
export interface StreamSourceOptions extends StreamOptions, HttpOptions {
  keys?: KeyProvider;
  bufferSeconds?: number;
  bufferBytes?: number;
  /** These three tell what to fetch first. */
  startSeconds?: number;
  videoStream?: number | null;
  audioStream?: number | null;
}

/** The packets of an HLS or DASH presentation. */
export class StreamSource implements PacketSource, Streaming {
  readonly name: string;
  readonly seekable = true;
  readonly streaming: Streaming = this;
  readonly keys: StreamKeys;
  selection: Selection = {};
  damage: PacketSource["damage"];
  readonly #queueContext: QueueContext;
  readonly #readerContext: ReaderContext;
  readonly #adaptation: Adaptation;
  readonly #tracks: Track[];
  /** The track that adapts. */
  #main: Track;
  #streams: ListedStream[] = [];
  #info: MediaInfo | undefined;
  #source: Source | undefined;
  readonly #readers = new Map<Track, TrackReader>();
  /** Those of the selected streams, the leading one first. */
  #active: TrackReader[] = [];
  #subtitles: SubtitleReader[] = [];
  /** Aborted when the packets since the last seek are no longer wanted. */
  #run: AbortController | undefined;

  private constructor(
    private readonly presentation: Presentation,
    options: StreamSourceOptions,
    private readonly work: Work,
  ) {
    const { name, manifest, fetcher, instant } = presentation;
    const { bufferSeconds = BUFFER_SECONDS, bufferBytes = BUFFER_BYTES } = options;
    this.name = name;
    this.#adaptation = new Adaptation(options.abr, instant);
    this.#tracks = tracksOf(manifest.periods);
    this.#main = defaultTrack(this.#tracks, "video") ?? defaultTrack(this.#tracks, "audio")!;
    this.choose(options.rendition ?? "auto");
    this.keys = new StreamKeys(name, options.keys, fetcher);
    const edge = new LiveEdge(manifest, work.clock);
    this.#queueContext = { name, manifest, fetcher, edge, bufferSeconds, bufferBytes, playhead: undefined };
    this.#readerContext = {
      manifest,
      work,
      keys: this.keys,
      demuxer: new SegmentDemuxer(),
      anchors: new Anchors(),
      timetable: new Timetable(),
      onDamage: () => this.damage = "corrupt",
    };
  }

  /** Opens the manifest in an open source, and fetches the first segments. Closing it closes the source. */
  static async open(source: Source, options: StreamSourceOptions, work: Work): Promise<StreamSource> {
    const presentation = await openPresentation(source, options, work);
    let stream: StreamSource | undefined;
    try {
      stream = new StreamSource(presentation, options, work);
      await stream.#look(options);
      stream.#source = source;
      return stream;
    } catch (error) {
      presentation.close();
      await stream?.close();
      throw error;
    }
  }

  get info(): MediaInfo {
    const { durationSeconds } = this.#queueContext.edge;
    if (this.#info?.durationSeconds === durationSeconds) return this.#info;
    const { kind: container, live } = this.presentation.manifest;
    const streams = this.#streams.map(({ info }) => info);
    return this.#info = { container, durationSeconds, streams, renditions: this.renditions, live: live !== undefined };
  }

  get certainEndSeconds(): number | undefined {
    return this.#queueContext.edge.durationSeconds ?? undefined;
  }

  get window(): LiveWindow | undefined {
    return this.#queueContext.edge.window;
  }

  get bytes(): number {
    return this.presentation.fetcher.bytes;
  }

  get bufferedSeconds(): number {
    return this.#active.length > 0 ? Math.min(...this.#active.map(({ queue }) => queue.endSeconds)) : 0;
  }

  get renditions(): readonly RenditionInfo[] {
    return this.#main.renditions.map(infoOf);
  }

  get choice(): RenditionChoice {
    return this.#adaptation.choice;
  }

  choose(choice: RenditionChoice): void {
    const count = this.#main.renditions.length;
    const valid = typeof choice === "number"
      ? Number.isInteger(choice) && choice >= 1 && choice <= count
      : ["auto", "highest", "lowest"].includes(choice);
    if (!valid) {
      const message =
        `${this.name} has no rendition ${choice}. Give auto, highest, lowest, or a number from 1 to ${count}.`;
      throw new BioscopeError("usage", "no-such-rendition", message);
    }
    this.#adaptation.choice = choice;
    if (choice !== "auto") this.#readers.get(this.#main)?.queue.outdate();
  }

  follow(playhead: Playhead): void {
    this.#queueContext.playhead = playhead;
    for (const { queue } of this.#active) queue.recheck();
    for (const reader of this.#subtitles) reader.recheck();
  }

  renditionAt(seconds: number): RenditionInfo | undefined {
    return this.#readerContext.timetable.renditionAt(seconds);
  }

  takeMetadata(seconds: number): TimedMetadata[] {
    return this.#readerContext.timetable.takeMetadata(seconds);
  }

  limit(): undefined {}

  select(selection: Selection): void {
    this.selection = selection;
  }

  formatOf(stream: StreamInfo): PacketFormat {
    return this.#streams[stream.index].format ?? this.#readerContext.demuxer.formats.placeholder(stream);
  }

  async *seek(targetSeconds: number, signal: AbortSignal): AsyncGenerator<Packet, void> {
    this.#run?.abort();
    const run = this.#run = childController(signal);
    const { durationSeconds, window } = this.#queueContext.edge;
    const seconds = Math.max(Math.min(targetSeconds, durationSeconds ?? Infinity), window?.startSeconds ?? 0);
    this.#activate();
    this.#readerContext.timetable.reset(targetSeconds);
    for (const reader of this.#active) reader.prepare(seconds);
    try {
      for (const reader of this.#active) await reader.seek(seconds, run.signal);
    } catch (error) {
      if (!run.signal.aborted) throw error;
    }
    const { onCue } = this.selection;
    if (onCue && !run.signal.aborted) { for (const reader of this.#subtitles) reader.read(seconds, onCue, run.signal); }
    const first = this.#active[0]?.packets.shift();
    if (first) yield first;
  }

  async read(): Promise<Packet | undefined> {
    const signal = this.#run?.signal ?? this.work.signal;
    const secondsOf = ({ packets, nextSeconds }: TrackReader): number => packets.first?.orderSeconds ?? nextSeconds;
    while (!signal.aborted && this.#active.length > 0) {
      const earliest = this.#active.reduce((best, reader) => secondsOf(reader) < secondsOf(best) ? reader : best);
      if (earliest.packets.length > 0 || earliest.nextSeconds === Infinity) return earliest.packets.shift();
      try {
        await earliest.advance(signal);
      } catch (error) {
        if (!signal.aborted) throw error;
      }
      for (const reader of this.#subtitles) reader.recheck();
    }
  }

  async close(): Promise<void> {
    this.#run?.abort();
    this.presentation.close();
    for (const reader of this.#readers.values()) reader.release();
    this.#readerContext.demuxer.free();
    await this.#source?.close?.();
  }

  /** Fetches a first segment of the tracks that are likely to be played, to learn what streams there are. */
  async #look({ startSeconds, videoStream, audioStream }: StreamSourceOptions): Promise<void> {
    const { manifest, fetcher } = this.presentation;
    const sound = defaultTrack(this.#tracks, "audio");
    const separate = sound && sound !== this.#main && !isMuxed(sound) && audioStream !== null ? sound : undefined;
    if (separate && videoStream === null) this.#main = separate;
    const tracks = [...new Set([this.#main, separate ?? this.#main])];
    const queues = tracks.map((track) => this.#readerOf(track).queue);
    await idle(this.work, this.#findEdge(tracks));
    fetcher.live = manifest.live !== undefined;
    const { window } = this;
    const seconds = window
      ? Math.max(Math.min(startSeconds || Infinity, window.liveSeconds), window.startSeconds)
      : startSeconds ?? 0;
    for (const queue of queues) queue.moveTo(seconds);
    const seen = new Map<Track, readonly SegmentStream[]>();
    for (const track of tracks) {
      const streams = await this.#streamsOf(track);
      if (streams) seen.set(track, streams);
    }
    this.#streams = listStreams(this.#tracks, seen);
    if (!seen.has(this.#main) || this.#streams.every(({ info }) => info.type === "subtitle")) {
      throw new BioscopeError("input", "no-streams", `${this.name} holds no picture or sound.`);
    }
    this.#subtitles = this.#streams.filter(({ info }) => info.type === "subtitle").map(({ info, track }) => {
      const queue = new SegmentQueue(this.#queueContext, {
        trackIn: (period) => counterpart(track, period),
        chooser: () => 0,
      });
      return new SubtitleReader(info.index, queue, this.#queueContext, this.#readerContext.anchors);
    });
  }

  /** Lists the segments of the renditions to start with, which tells how long the stream is, or where its edge is. */
  async #findEdge([main, ...others]: readonly Track[]): Promise<void> {
    const { manifest } = this.presentation;
    const firstChoice = (track: Track, period: Period) =>
      this.#readerOf(track).queue.firstChoice(counterpart(track, period) ?? period.tracks[0]);
    const periods = manifest.live ? manifest.periods : manifest.periods.slice(0, 1);
    const lists = periods.map((period) => manifest.segments(firstChoice(main, period)));
    for (const track of others) manifest.segments(firstChoice(track, periods.at(-1)!)).catch(() => {});
    // The queue meets the same failure, and knows what to try then.
    const listed = await Promise.all(lists.map((list) => list.catch(() => [])));
    // The first note settles the distance from the edge, so it must hold the whole window, across periods.
    this.#queueContext.edge.note(listed.flat());
  }

  async #streamsOf(track: Track): Promise<readonly SegmentStream[] | undefined> {
    const { queue } = this.#readerOf(track);
    for (let stretch; (stretch = await idle(this.work, queue.next(this.work.signal)));) {
      if (!stretch.media) continue;
      const videoIndex = Math.max(0, this.#tracks.indexOf(track));
      const { streams, samples } = await this.#readerContext.demuxer.demux(stretch.media, videoIndex);
      for (const { native } of samples) packetPool.give(native);
      return streams;
    }
  }

  #readerOf(track: Track): TrackReader {
    const known = this.#readers.get(track);
    if (known) return known;
    const chooser = track === this.#main
      ? this.#adaptation
      : (own: Track): number => soundFor(own, this.#readers.get(this.#main)?.queue.chosen);
    const queue = new SegmentQueue(this.#queueContext, { trackIn: (period) => counterpart(track, period), chooser });
    const reader = new TrackReader(queue, this.#readerContext);
    this.#readers.set(track, reader);
    return reader;
  }

  /** Gives the selected streams their readers, and stops the others. */
  #activate(): void {
    const [video, audio] = [this.selection.video, this.selection.audio].map((info) =>
      info && this.#streams[info.index]
    );
    const tracks = [...new Set([video?.track, audio?.track].filter((track) => track !== undefined))];
    const [main = this.#main] = tracks;
    for (const [track, reader] of this.#readers) {
      if (tracks.includes(track) && (track === main) === (track === this.#main)) continue;
      reader.release();
      reader.queue.clear();
      this.#readers.delete(track);
    }
    this.#main = main;
    this.#active = tracks.map((track) => this.#readerOf(track));
    this.#active.forEach((reader, index) => {
      reader.wanted = {
        video: tracks[index] === video?.track ? video.info.index : undefined,
        audio: tracks[index] === audio?.track ? audio.place : undefined,
        leader: index > 0 ? this.#active[0] : undefined,
      };
    });
  }
}
