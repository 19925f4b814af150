import { BioscopeError } from "../errors.ts";
import { sleep } from "../sync/clock.ts";
import type { Adaptation, BufferState } from "./abr/adaptation.ts";
import type { Fetcher } from "./load/fetcher.ts";
import {
  endOf,
  type Manifest,
  type Period,
  type Rendition,
  type Segment,
  type Track,
} from "./manifest/presentation.ts";
import type { SegmentBytes } from "./segment/demux.ts";
import { loadSegment } from "./segment/load-segment.ts";
import type { LiveEdge } from "./live-edge.ts";
import type { Playhead } from "./streaming.ts";
import { childController, Conditions } from "./waiting.ts";
import { watchedDownload } from "./watched-download.ts";

/** Renditions state the same boundary a little differently. */
const BOUNDARY_SECONDS = 0.02;
const USUAL_SEGMENT_SECONDS = 4;
/** A rendition that has failed is left alone for so long, while there are others. */
const SHUNNED_SECONDS = 10;
/** So many other renditions are tried for one segment. */
const MOST_STAND_INS = 8;
/** A live stream goes on without a segment that cannot be had, but not without more than so many in a row. */
const MOST_LOST_IN_A_ROW = 2;
/** A live stream has stopped when nothing new has come for so long, and for so many segments. */
const STALLED_SECONDS = 30;
const STALLED_SEGMENTS = 4;
/** Failures that no other rendition would get past. */
const FINAL_CODES = ["invalid-abr", "forbidden-address"];

/** A stretch of a track. One with no `media` is a hole: a gap, a lost segment, or a period without the track. */
export interface Stretch {
  readonly startSeconds: number;
  readonly endSeconds: number;
  readonly period: Period;
  /** Nothing comes before it, as far as the manifest lists. */
  readonly first?: boolean;
  readonly lost?: boolean;
  readonly media?: SegmentBytes & { readonly segment: Segment; readonly rendition: Rendition };
}

/** What the queues of one stream share. */
export interface QueueContext {
  readonly name: string;
  readonly manifest: Manifest;
  readonly fetcher: Fetcher;
  readonly edge: LiveEdge;
  readonly bufferSeconds: number;
  readonly bufferBytes: number;
  /** Undefined where nothing is played: a queue then goes by what has been taken from it. */
  playhead: Playhead | undefined;
}

/** What a queue fetches. */
export interface QueuePlan {
  trackIn(period: Period): Track | undefined;
  /** The leading track adapts. Another gives the index of the rendition that goes with it. */
  readonly chooser: Adaptation | ((track: Track) => number);
}

/** Fetches one track's segments in order, ahead of playback. */
export class SegmentQueue {
  /** The rendition that was last chosen, and its ladder. */
  chosen: { readonly index: number; readonly ladder: readonly Rendition[] } | undefined;
  /** Where what has been fetched ends. */
  endSeconds = 0;
  #stretches: Stretch[] = [];
  /** How many of them have been taken. They are kept until they have been played, for a seek that stays nearby. */
  #taken = 0;
  #startSeconds = 0;
  #last: Stretch | undefined;
  #segmentSeconds = USUAL_SEGMENT_SECONDS;
  #run: AbortController | undefined;
  #outcome: { failure?: unknown } | undefined;
  #awaited = false;
  #outdated = false;
  #lostInARow = 0;
  readonly #conditions = new Conditions();
  readonly #failedClockSeconds = new Map<string, number>();

  constructor(private readonly context: QueueContext, private readonly plan: QueuePlan) {}

  /** Makes `next` give the stretch that holds a position. What has been fetched from there on is kept. */
  moveTo(seconds: number): void {
    if (this.#outdated) this.clear();
    const index = this.#stretches.findIndex(({ startSeconds, endSeconds, first }) =>
      (first || startSeconds <= seconds + BOUNDARY_SECONDS) && seconds + BOUNDARY_SECONDS < endSeconds
    );
    const underWay = this.#run && !this.#last && seconds === this.#startSeconds;
    this.#taken = Math.max(0, index);
    if (index < 0 && !underWay) {
      this.clear();
      this.#startSeconds = this.endSeconds = seconds;
    }
    if (this.#run && !this.#outcome?.failure) return;
    const run = this.#run = childController(this.context.fetcher.signal);
    this.#outcome = undefined;
    this.#fill(run.signal).then(() => ({}), (failure) => ({ failure })).then((outcome) => {
      if (run === this.#run) this.#outcome = outcome;
      run.abort();
      this.recheck();
    });
  }

  /** Stops fetching, and forgets what has been fetched. */
  clear(): void {
    this.#run?.abort();
    this.#run = this.#last = this.#outcome = undefined;
    this.#stretches = [];
    this.#taken = this.#lostInARow = 0;
    this.#outdated = false;
  }

  /** Makes the next `moveTo` fetch anew. */
  outdate(): void {
    this.#outdated = true;
  }

  /** Whether `next` would answer at once. */
  get ready(): boolean {
    return this.#taken < this.#stretches.length || this.#outcome !== undefined;
  }

  /** The next stretch, or undefined at the end. */
  async next(signal: AbortSignal): Promise<Stretch | undefined> {
    this.#awaited = true;
    this.recheck();
    await this.#conditions.until(() => this.ready, signal).finally(() => this.#awaited = false);
    if (this.#taken === this.#stretches.length) {
      if (this.#outcome!.failure) throw this.#outcome!.failure;
      return undefined;
    }
    const stretch = this.#stretches[this.#taken++];
    while (this.#taken > 2 && this.#stretches[1].endSeconds < this.#positionSeconds) {
      this.#stretches.shift();
      this.#taken--;
    }
    this.recheck();
    return stretch;
  }

  /** Looks whether there is room for another segment now. */
  recheck(): void {
    this.#conditions.recheck();
  }

  /** The rendition to start with. */
  firstChoice(track: Track): Rendition {
    return track.renditions[this.#choose(track)];
  }

  get #positionSeconds(): number {
    return this.context.playhead?.positionSeconds ?? this.#stretches[this.#taken - 1]?.startSeconds ??
      this.#startSeconds;
  }

  #hasRoom(): boolean {
    const { playhead, bufferSeconds, bufferBytes } = this.context;
    if (!this.#last || (this.#awaited && !this.ready && (playhead?.starved ?? true))) return true;
    if (!playhead && this.ready) return false;
    const seconds = this.#segmentSeconds;
    const aheadSeconds = this.endSeconds - this.#positionSeconds;
    if (playhead && aheadSeconds > Math.max(bufferSeconds - seconds, Math.min(bufferSeconds, seconds) / 2) + 1e-6) {
      return false;
    }
    return this.#stretches.slice(this.#taken).reduce((sum, { media }) => sum + (media?.bytes.length ?? 0), 0) <
      bufferBytes;
  }

  #bufferState(): BufferState {
    const { playhead, bufferSeconds, edge } = this.context;
    const [positionSeconds, rate] = [Math.max(this.#positionSeconds, this.#startSeconds), playhead?.rate ?? 1];
    const toEdgeSeconds = (edge.window?.endSeconds ?? Infinity) - positionSeconds;
    return {
      bufferSeconds: Math.max(0, this.endSeconds - positionSeconds) / rate,
      maxBufferSeconds: Math.max(this.#segmentSeconds, Math.min(bufferSeconds, toEdgeSeconds)) / rate,
      segmentSeconds: this.#segmentSeconds,
      fetchedSeconds: this.endSeconds - this.#startSeconds,
      remainingSeconds: Math.max(0, (edge.durationSeconds ?? Infinity) - this.endSeconds),
    };
  }

  #choose(track: Track): number {
    const { chooser } = this.plan;
    const index = typeof chooser === "function"
      ? chooser(track)
      : chooser.choose(track.renditions, this.#bufferState());
    this.chosen = { index, ladder: track.renditions };
    return index;
  }

  async #fill(signal: AbortSignal): Promise<void> {
    const { manifest, fetcher: { clock }, name } = this.context;
    let newClockSeconds = clock.now();
    while (true) {
      await this.#conditions.until(() => this.#hasRoom(), signal);
      const seconds = this.endSeconds + BOUNDARY_SECONDS;
      const lastPeriod = this.#last?.media && manifest.periods.find(({ id }) => id === this.#last!.period.id);
      const period = lastPeriod && this.endSeconds < lastPeriod.endSeconds - 1e-3
        ? lastPeriod
        : manifest.periods.find(({ endSeconds }) => seconds < endSeconds) ?? manifest.periods.at(-1)!;
      const track = this.plan.trackIn(period);
      const found = track && await this.#fetchFrom(track, period, signal);
      signal.throwIfAborted();
      const stretch = typeof found === "object" ? found : await this.#restOf(period, track === undefined);
      signal.throwIfAborted();
      if (stretch) {
        this.#stretches.push(this.#last = stretch);
        this.endSeconds = stretch.endSeconds;
        newClockSeconds = clock.now();
        this.recheck();
        continue;
      }
      const waitedSeconds = clock.now() - newClockSeconds;
      // One playlist may say that the stream has ended a moment before another does.
      if (!manifest.live && (found !== "not-yet" || waitedSeconds > 2 * this.#segmentSeconds)) return;
      if (waitedSeconds > Math.max(STALLED_SECONDS, STALLED_SEGMENTS * this.#segmentSeconds)) {
        const message = `${name} is live, but has had no new segment for ${Math.round(waitedSeconds)} s.`;
        throw new BioscopeError("input", "live-stalled", message);
      }
      await sleep(clock, manifest.live?.refreshSeconds ?? 0.5, signal);
    }
  }

  /** The hole up to the next period, once nothing more is to come in this one. */
  async #restOf(period: Period, absent: boolean): Promise<Stretch | undefined> {
    const { manifest, edge } = this.context;
    const next = manifest.periods.find(({ startSeconds }) => startSeconds > period.startSeconds);
    const hole = (endSeconds: number): Stretch => ({ startSeconds: this.endSeconds, endSeconds, period });
    if (next && (!manifest.live || (await manifest.segments(next.tracks[0].renditions[0])).length > 0)) {
      return hole(Math.max(next.startSeconds, this.endSeconds + BOUNDARY_SECONDS));
    }
    const edgeSeconds = edge.window?.endSeconds ?? 0;
    return absent && edgeSeconds > this.endSeconds + this.#segmentSeconds ? hole(edgeSeconds) : undefined;
  }

  /** Fetches the next segment from the chosen rendition, or else from one that stands in for it. */
  async #fetchFrom(track: Track, period: Period, signal: AbortSignal): Promise<Stretch | "over" | "not-yet"> {
    const { manifest, fetcher: { clock }, edge } = this.context;
    const ladder = track.renditions;
    let candidates = this.#candidates(ladder, this.#choose(track));
    let [failure, missed]: [unknown?, Segment?] = [];
    for (let candidate; (candidate = candidates.shift());) {
      const { index, rendition } = candidate;
      try {
        const segments = await manifest.segments(rendition);
        signal.throwIfAborted();
        if (track.kind !== "text" && typeof this.plan.chooser !== "function") edge.note(segments);
        const segment = this.#following(segments, rendition, period);
        if (!segment && failure) continue;
        if (!segment) return manifest.isComplete(rendition) ? "over" : "not-yet";
        missed ??= segment;
        if (segment.gap) continue;
        if (segment.durationSeconds < Infinity) {
          this.#segmentSeconds = Math.max(segment.durationSeconds, this.#last ? this.#segmentSeconds / 2 : 0);
        }
        const loaded = await this.#download(segment, track, index, signal, failure === undefined);
        if (typeof loaded === "number") {
          candidates = this.#candidates(ladder, loaded);
          continue;
        }
        this.#lostInARow = 0;
        const first = segment === segments[0] && period.id === manifest.periods[0].id;
        const family = `${period.id} ${rendition.id} ${segment.discontinuity}`;
        return { ...spanOf(segment, period), first, media: { ...loaded, family, segment, rendition: ladder[index] } };
      } catch (error) {
        signal.throwIfAborted();
        if (!(error instanceof BioscopeError) || FINAL_CODES.includes(error.code)) throw error;
        this.#failedClockSeconds.set(rendition.id, clock.now());
        failure ??= error;
      }
    }
    const passable = manifest.live && (failure as BioscopeError)?.kind === "input" &&
      ++this.#lostInARow <= MOST_LOST_IN_A_ROW;
    if (missed && (missed.gap || passable)) return { ...spanOf(missed, period), lost: !missed.gap };
    throw failure;
  }

  /** A rendition and its backups, and then, unless the viewer has chosen it, lower ones before higher ones. */
  #candidates(ladder: readonly Rendition[], chosen: number): { index: number; rendition: Rendition }[] {
    const { chooser } = this.plan;
    const indexes = [...ladder.keys()];
    const fixed = typeof chooser !== "function" && chooser.choice !== "auto";
    const others = fixed ? [] : [...indexes.slice(0, chosen).reverse(), ...indexes.slice(chosen + 1)];
    const nowSeconds = this.context.fetcher.clock.now();
    const shunned = ({ id }: Rendition): number =>
      Number(nowSeconds < (this.#failedClockSeconds.get(id) ?? -Infinity) + SHUNNED_SECONDS);
    return [chosen, ...others.slice(0, MOST_STAND_INS)]
      .flatMap((index) => [ladder[index], ...ladder[index].backups ?? []].map((rendition) => ({ index, rendition })))
      .sort((a, b) => shunned(a.rendition) - shunned(b.rendition));
  }

  #following(segments: readonly Segment[], rendition: Rendition, period: Period): Segment | undefined {
    const last = this.#last?.media;
    if (last?.rendition.id === rendition.id && this.#last!.period.id === period.id) {
      const { startSeconds, durationSeconds } = last.segment;
      return firstWhere(segments, (segment) => segment.startSeconds > startSeconds + durationSeconds / 2);
    }
    const seconds = this.endSeconds + BOUNDARY_SECONDS;
    const found = firstWhere(segments, (segment) => Math.min(endOf(segment), period.endSeconds) > seconds);
    // A seek beyond the last segment shows its last frame.
    return found ?? (this.#last || this.context.manifest.live ? undefined : segments.at(-1));
  }

  /** A segment's bytes, or the index of the lower rendition for which the rule has given it up. */
  #download(
    segment: Segment,
    { kind, renditions: ladder }: Track,
    index: number,
    signal: AbortSignal,
    retry: boolean,
  ): Promise<Omit<SegmentBytes, "family"> | number> {
    const [{ fetcher }, { chooser }] = [this.context, this.plan];
    if (typeof chooser === "function") return loadSegment(segment, fetcher, { signal, retry, text: kind === "text" });
    return watchedDownload((options) => loadSegment(segment, fetcher, { ...options, retry }), {
      clock: fetcher.clock,
      signal,
      rendition: index,
      likelyBytes: segment.resource.range?.length ?? ladder[index].bandwidth * segment.durationSeconds / 8,
      abandon: (progress) => chooser.abandon(ladder, this.#bufferState(), progress),
      record: (download) => chooser.record(ladder, download),
    });
  }
}

function spanOf(segment: Segment, period: Period): Stretch {
  const startSeconds = Math.max(segment.startSeconds, period.startSeconds);
  return { startSeconds, endSeconds: Math.min(endOf(segment), period.endSeconds), period };
}

/** The first item for which something holds that also holds for all later ones. */
function firstWhere<T>(items: readonly T[], holds: (item: T) => boolean): T | undefined {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (holds(items[middle])) high = middle;
    else low = middle + 1;
  }
  return items[low];
}
