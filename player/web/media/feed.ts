/// <reference lib="dom" />
import type { EncodedPacket } from "mediabunny";
import { type Buffers, nextEvent } from "./buffers.ts";
import type { Track } from "./demux.ts";
import type { Packaging, Sample, Segmenter } from "./segments.ts";
import type { TitleReader } from "./title-reader.ts";

/** The first batch is short, so that the first frame comes soon. */
const [FIRST_BATCH_SECONDS, BATCH_SECONDS] = [0.6, 2];
const MOST_BATCH_BYTES = 4 * 1024 * 1024;
/** WebM counts a block's time from its cluster's in 16 bits of milliseconds. */
const MOST_BATCH_SECONDS = 30;
const MOST_AHEAD_BYTES = 48 * 1024 * 1024;
const KEPT_BEHIND_SECONDS = 10;
const EVICT_EVERY_SECONDS = 10;
/** A sound's decoder needs a few packets to settle. */
const SOUND_PREROLL_SECONDS = 0.1;
/** Up to 1.9 s after a preview are free, for demuxers' sake. Only reading beyond them tells whether they may show. */
const PREVIEW_SPILL_SECONDS = 2.1;
/** Frames are stored out of order by less than this. */
const REORDER_SECONDS = 0.5;

/** A track, and how this browser takes it. */
export interface Lane {
  readonly track: Track;
  readonly packaging: Packaging;
}

/** What a feed needs of its playback. Times are those of the media element. */
export interface FeedTarget {
  readonly video: HTMLVideoElement;
  readonly buffers: Buffers;
  readonly reader: TitleReader;
  /** What to add to a packet's time. */
  readonly packetShiftSeconds: number;
  /** What to add to a position in the title. */
  readonly titleShiftSeconds: number;
  position(): number;
  aheadSeconds(): number;
}

interface Cursor extends Lane {
  next: EncodedPacket | null;
  segmenter?: Segmenter;
  batch: Sample[];
}

/** One run of packets into the buffers: from a position until the title ends, a read fails, or the signal is aborted. */
export class Feed {
  /** All that is before this, from where the run started, has been appended. */
  fedSeconds: number;
  /** Where the run's data starts, after what was dropped behind. */
  keptSeconds: number;
  readonly #batches: { endSeconds: number; bytes: number }[] = [];
  readonly #keySeconds: number[] = [];
  #cursors: Cursor[] = [];

  constructor(
    private readonly target: FeedTarget,
    private readonly startSeconds: number,
    private readonly signal: AbortSignal,
  ) {
    this.fedSeconds = this.keptSeconds = startSeconds;
  }

  /** Resolves at the title's end. If it rejects, all that could be read has been appended. */
  async run(lanes: readonly Lane[]): Promise<void> {
    const { target: { buffers, packetShiftSeconds }, signal } = this;
    for (const lane of lanes) {
      const preroll = lane.track.info.type === "audio" ? SOUND_PREROLL_SECONDS : 0;
      const next = await lane.track.keyPacket(this.startSeconds - packetShiftSeconds - preroll);
      signal.throwIfAborted();
      this.#cursors.push({ ...lane, next, segmenter: next ? await lane.packaging.start(next) : undefined, batch: [] });
    }
    for (let seconds = FIRST_BATCH_SECONDS; this.#earliest(); seconds = BATCH_SECONDS) {
      await this.#evict();
      try {
        await this.#collect(Math.max(this.fedSeconds, this.startSeconds) + seconds);
      } catch (error) {
        this.#cutAtLimit();
        await this.#append();
        throw error;
      }
      await this.#append();
      // Otherwise the element would wait for more of a track that has ended.
      if (this.#cursors.some(({ next }) => !next)) buffers.end();
      while (this.#earliest() && this.#isFull()) await this.#wait();
    }
  }

  #earliest(): Cursor | undefined {
    let earliest: Cursor | undefined;
    for (const cursor of this.#cursors) {
      if (cursor.next && (!earliest || cursor.next.timestamp < earliest.next!.timestamp)) earliest = cursor;
    }
    return earliest;
  }

  /** Reads the tracks in step, which is nearly the file's own order. */
  async #collect(horizonSeconds: number): Promise<void> {
    const { reader, packetShiftSeconds, titleShiftSeconds } = this.target;
    const previewSeconds = (reader.previewSeconds ?? Infinity) + titleShiftSeconds;
    let [bytes, firstSeconds, isUnproven] = [0, NaN, false];
    for (let cursor; (cursor = this.#earliest());) {
      const { data, timestamp, duration: durationSeconds, type } = cursor.next!;
      const seconds = timestamp + packetShiftSeconds;
      if (bytes === 0) firstSeconds = seconds;
      const isEnough = seconds >= horizonSeconds || bytes > MOST_BATCH_BYTES ||
        seconds > firstSeconds + MOST_BATCH_SECONDS;
      const mustProve = isUnproven && seconds < previewSeconds + PREVIEW_SPILL_SECONDS;
      if (isEnough && bytes > 0 && !mustProve) break;
      isUnproven ||= seconds >= previewSeconds - REORDER_SECONDS;
      // Sound before the start only primes its decoder.
      if (seconds > -1e-6) {
        cursor.batch.push({ data, seconds: Math.max(0, seconds), durationSeconds, isKey: type === "key" });
      }
      if (type === "key" && cursor === this.#cursors[0]) this.#keySeconds.push(seconds);
      bytes += data.length + 1;
      cursor.next = await cursor.track.after(cursor.next!);
      this.signal.throwIfAborted();
    }
    const next = this.#earliest()?.next;
    this.#batches.push({ endSeconds: next ? next.timestamp + packetShiftSeconds : Infinity, bytes });
  }

  #cutAtLimit(): void {
    const limitSeconds = this.target.reader.limitSeconds + this.target.titleShiftSeconds;
    for (const { batch } of this.#cursors) {
      const first = batch.findIndex(({ seconds }) => seconds >= limitSeconds - 1e-6);
      if (first >= 0) batch.length = first;
    }
  }

  async #append(): Promise<void> {
    this.signal.throwIfAborted();
    const appended = await Promise.allSettled(this.#cursors.map(async (cursor, index) => {
      const samples = cursor.batch.splice(0);
      if (samples.length === 0) return;
      const { header, untimed, segment } = cursor.segmenter!;
      const parts = [...header.splice(0), ...segment(samples)];
      while (!await this.target.buffers.append(index, parts, untimed ? samples[0].seconds : undefined)) {
        await this.#wait();
      }
    }));
    for (const result of appended) if (result.status === "rejected") throw result.reason;
    this.signal.throwIfAborted();
    this.fedSeconds = this.#batches.at(-1)?.endSeconds ?? this.fedSeconds;
  }

  #isFull(): boolean {
    const position = this.target.position();
    while (this.#batches.length > 1 && this.#batches[0].endSeconds < position) this.#batches.shift();
    const bytes = this.#batches.reduce((sum, batch) => sum + batch.bytes, 0);
    const ahead = this.fedSeconds - position;
    return ahead >= this.target.aheadSeconds() || (bytes > MOST_AHEAD_BYTES && ahead > FIRST_BATCH_SECONDS);
  }

  /** A browser drops the frames that depend on one that is removed, so the cut is at a key frame. */
  async #evict(): Promise<void> {
    const index = this.#keySeconds.findLastIndex((seconds) => seconds < this.target.position() - KEPT_BEHIND_SECONDS);
    if (index < 0 || this.#keySeconds[index] < this.keptSeconds + EVICT_EVERY_SECONDS) return;
    this.keptSeconds = this.#keySeconds[index];
    this.#keySeconds.splice(0, index);
    await this.target.buffers.remove(this.keptSeconds - 0.001);
  }

  /** On the element's events and no timer, since those of a tab in the background are slowed down. */
  #wait(): Promise<void> {
    const { signal, target: { video } } = this;
    return nextEvent(video, signal, "timeupdate", "waiting", "seeking", "play", "ratechange");
  }
}
