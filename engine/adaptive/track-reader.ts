import type { PacketFormat } from "../demux/packet-format.ts";
import { type Kind, type Packet, releasePacket, SAME_MOMENT_SECONDS } from "../demux/packet.ts";
import { packetPool } from "../ffmpeg/calls.ts";
import type { Work } from "../sync/clock.ts";
import { Queue } from "../util/queue.ts";
import type { Anchors, Previous } from "./anchors.ts";
import { type Manifest, OVERHANG_SECONDS } from "./manifest/presentation.ts";
import type { Sample, SegmentContent, SegmentDemuxer } from "./segment/demux.ts";
import { audioPackets, type Cut, videoPackets } from "./segment/packets.ts";
import type { SegmentQueue, Stretch } from "./segment-queue.ts";
import type { StreamKeys } from "./stream-keys.ts";
import type { Timetable } from "./timetable.ts";
import { idle } from "./waiting.ts";

/** Sound decoders need some packets to settle. */
const SOUND_RUN_UP_SECONDS = 0.25;
const LEAST_RUN_UP_SECONDS = 0.05;
/** A seek looks so many segments back for a key frame. */
const MOST_STEPS_BACK = 16;

/** What the readers of one stream share. */
export interface ReaderContext {
  readonly manifest: Manifest;
  readonly demuxer: SegmentDemuxer;
  readonly anchors: Anchors;
  readonly keys: StreamKeys;
  readonly timetable: Timetable;
  readonly work: Work;
  onDamage(): void;
}

/** What to read of a track's segments. */
export interface Wanted {
  /** The index of the picture's stream in the title. */
  readonly video?: number;
  /** Which of the segments' sounds, from 0. */
  readonly audio?: number;
  /** The reader that says where timestamps lie. Undefined for that one itself. */
  readonly leader?: TrackReader;
}

function extentOf(samples: readonly Sample[]): { startSeconds: number; lastSeconds: number; endSeconds: number } {
  let [startSeconds, lastSeconds, endSeconds] = [Infinity, -Infinity, -Infinity];
  for (const { seconds, durationSeconds } of samples) {
    startSeconds = Math.min(startSeconds, seconds);
    lastSeconds = Math.max(lastSeconds, seconds);
    endSeconds = Math.max(endSeconds, seconds + durationSeconds);
  }
  return { startSeconds, lastSeconds, endSeconds };
}

/** Turns one track's segments into packets on the title's timeline. */
export class TrackReader {
  readonly packets: Queue<Packet> = new Queue();
  wanted: Wanted = {};
  /** Where its next segment starts; Infinity at the end. */
  nextSeconds = 0;
  #stretch: Stretch | undefined;
  #previous: Previous | undefined;
  /** From where each kind is still to be given, and how it was coded. */
  #given: Partial<Record<Kind, { untilSeconds: number; format: PacketFormat }>> = {};

  constructor(readonly queue: SegmentQueue, private readonly context: ReaderContext) {}

  /** Starts fetching for a position. */
  prepare(targetSeconds: number): void {
    this.#moveTo(this.wanted.video === undefined ? Math.max(0, targetSeconds - SOUND_RUN_UP_SECONDS) : targetSeconds);
  }

  /** After `prepare`, leaves the packets that are needed for a position: from the key frame before it. */
  async seek(targetSeconds: number, signal: AbortSignal): Promise<void> {
    const latestSeconds = targetSeconds + SAME_MOMENT_SECONDS;
    const isStart = ({ kind, key, seconds }: Packet): boolean => kind === "video" && key && seconds! <= latestSeconds;
    for (let steps = 0; await this.advance(signal) && targetSeconds > 0 && steps < MOST_STEPS_BACK; steps++) {
      const packets = [...this.packets];
      const sound = packets.find(({ kind }) => kind === "audio");
      const pictureLate = packets.some(({ kind }) => kind === "video") && !packets.some(isStart);
      const soundLate = steps === 0 && sound !== undefined && sound.seconds! > targetSeconds - LEAST_RUN_UP_SECONDS;
      const { first, startSeconds } = this.#stretch!;
      if (first || startSeconds <= 0 || !(pictureLate || soundLate)) break;
      this.#moveTo(startSeconds - LEAST_RUN_UP_SECONDS);
    }
    if (targetSeconds <= 0) return;
    const packets = this.packets.clear();
    const start = packets.findLastIndex(isStart);
    const showingSeconds = packets.reduce(
      (latest, { kind, seconds }) =>
        kind === "video" && seconds! <= latestSeconds ? Math.max(latest, seconds!) : latest,
      -Infinity,
    );
    packets.forEach((packet, index) => {
      const video = packet.kind === "video";
      const early = video
        ? index < start
        : packet.seconds! + packet.durationSeconds < targetSeconds - SOUND_RUN_UP_SECONDS;
      if (early) return releasePacket(packet);
      packet.skippable ||= video && packet.seconds! < showingSeconds;
      this.packets.push(packet);
    });
  }

  /** Adds the packets of the next segment. False at the end. */
  async advance(signal: AbortSignal): Promise<boolean> {
    const { work, demuxer, anchors, onDamage } = this.context;
    const stretch = await idle(work, this.queue.next(signal));
    const { media } = stretch ?? {};
    if (media && media.segment.offsetSeconds === undefined) {
      const { leader } = this.wanted;
      while (leader && !anchors.has(media.segment.discontinuity) && leader.nextSeconds < stretch!.endSeconds) {
        await leader.advance(signal);
      }
    }
    this.nextSeconds = stretch?.endSeconds ?? Infinity;
    if (stretch?.lost) onDamage();
    if (media) this.#add(stretch!, await demuxer.demux(media, this.wanted.video));
    else this.#previous = undefined;
    this.#stretch = stretch ?? this.#stretch;
    return stretch !== undefined;
  }

  release(): void {
    this.packets.clear().forEach(releasePacket);
  }

  #moveTo(seconds: number): void {
    this.release();
    this.#stretch = this.#previous = undefined;
    this.#given = {};
    this.nextSeconds = seconds;
    this.queue.moveTo(seconds);
  }

  #add(stretch: Stretch, { streams, samples, metadata, wraps, damaged }: SegmentContent): void {
    const { anchors, keys, timetable, onDamage } = this.context;
    const { segment, rendition } = stretch.media!;
    const { wanted } = this;
    const samplesOf = (index: number | undefined): Sample[] => samples.filter(({ stream }) => stream === index);
    const picture = streams.find(({ info }) => info.type === "video");
    const sounds = streams.filter(({ info }) => info.type === "audio");
    const sound = sounds[wanted.audio ?? 0] ?? sounds[0];
    const [pictures, audio] = [samplesOf(picture?.info.index), samplesOf(sound?.info.index)];
    const extent = extentOf(pictures.length > 0 ? pictures : audio);
    const empty = extent.startSeconds === Infinity;
    if (damaged) onDamage();
    const offsetSeconds = segment.offsetSeconds ??
      (empty ? 0 : anchors.offsetOf(segment, extent.startSeconds, wraps, !wanted.leader, this.#previous));
    const endSeconds = extent.endSeconds + offsetSeconds;
    this.#previous = empty ? undefined : { discontinuity: segment.discontinuity, endSeconds, offsetSeconds };

    const packets = new Map<Sample, Packet>();
    const take = (kind: Kind, own: Sample[], format: PacketFormat): void => {
      const { startSeconds, lastSeconds, endSeconds } = extentOf(own);
      const cut = this.#cut(stretch, kind, format, startSeconds + offsetSeconds, endSeconds + offsetSeconds);
      const made = (kind === "video" ? videoPackets : audioPackets)(own, format, offsetSeconds, cut);
      if (made.size === 0) return;
      made.forEach((packet, sample) => packets.set(sample, packet));
      const untilSeconds = kind === "video" ? (lastSeconds + endSeconds) / 2 : endSeconds;
      this.#given[kind] = { untilSeconds: untilSeconds + offsetSeconds, format };
      if (wanted.leader || (kind === "audio" && wanted.video !== undefined)) return;
      const { width = rendition.width, height = rendition.height } = format.info;
      timetable.addRendition(Math.max(cut.startSeconds, startSeconds + offsetSeconds), { ...rendition, width, height });
    };
    if (wanted.video !== undefined && picture) take("video", pictures, picture.format!);
    if (wanted.audio !== undefined && sound) take("audio", audio, sound.format!);

    const aliases = new Map<string, string>();
    for (const sample of samples) {
      const packet = packets.get(sample);
      if (!packet) {
        packetPool.give(sample.native);
        continue;
      }
      const { encryption } = packet;
      if (encryption && segment.protection) {
        const alias = aliases.get(encryption.keyId) ?? keys.register(encryption.keyId, segment.protection);
        aliases.set(encryption.keyId, alias);
        encryption.keyId = alias;
      }
      this.packets.push(packet);
    }
    timetable.addMetadata(metadata.map((event) => ({ ...event, startSeconds: event.startSeconds + offsetSeconds })));
    if (!wanted.leader) {
      timetable.addMetadata(stretch.period.events.filter(({ startSeconds }) => startSeconds < stretch.endSeconds));
    }
  }

  /** What is to be played of a segment whose media lies between two positions. */
  #cut({ period, media }: Stretch, kind: Kind, format: PacketFormat, fromSeconds: number, toSeconds: number): Cut {
    const { periods, kind: manifestKind } = this.context.manifest;
    const before = this.#stretch;
    const lenientStart = period.id === periods[0].id &&
      (kind === "audio" || media!.segment.offsetSeconds === period.startSeconds) &&
      fromSeconds > period.startSeconds - OVERHANG_SECONDS;
    const lenientEnd = period.id === periods.at(-1)!.id && toSeconds < period.endSeconds + OVERHANG_SECONDS;
    const startSeconds = manifestKind === "hls" || lenientStart ? -Infinity : period.startSeconds;
    const endSeconds = lenientEnd ? Infinity : period.endSeconds;
    const given = this.#given[kind];
    const switched = before?.period.id === period.id && before.media?.rendition.id !== media!.rendition.id &&
      before.media?.segment.discontinuity === media!.segment.discontinuity;
    if (!switched || !given || given.untilSeconds <= startSeconds) return { startSeconds, endSeconds, seamless: false };
    return { startSeconds: given.untilSeconds, endSeconds, seamless: given.format === format };
  }
}
