import type { Cue } from "../demux/info.ts";
import { manifestText } from "../demux/manifest-kind.ts";
import { packetPool } from "../ffmpeg/calls.ts";
import { HeldWork } from "../sync/clock.ts";
import type { Anchors } from "./anchors.ts";
import { SegmentDemuxer } from "./segment/demux.ts";
import { containerOf } from "./segment/sniff.ts";
import { parseWebVtt, parseWvtt, type TextCue } from "./segment/webvtt.ts";
import type { QueueContext, SegmentQueue, Stretch } from "./segment-queue.ts";
import { Conditions } from "./waiting.ts";

/** Cues whose mapped times lie further than this from their segment are not timed by the media's timestamps. */
const MOST_STRAY_SECONDS = 60;
/** In a title that starts so near to timestamp 0, cues with no map are timed by its timestamps, as RFC 8216 has it. */
const NO_OFFSET_SECONDS = 0.5;

/** Fetches a track of WebVTT beside the media, which never waits for it. */
export class SubtitleReader {
  readonly #conditions = new Conditions();

  constructor(
    private readonly stream: number,
    private readonly queue: SegmentQueue,
    private readonly context: QueueContext,
    private readonly anchors: Anchors,
  ) {}

  /** Gives the cues from a position on, until the signal is aborted. Subtitles that cannot be had are left out. */
  async read(fromSeconds: number, onCue: (cue: Cue) => void, signal: AbortSignal): Promise<void> {
    const { queue, stream } = this;
    let demuxer: SegmentDemuxer | undefined;
    let before = new Set<string>();
    try {
      queue.moveTo(fromSeconds);
      for (let stretch; (stretch = await queue.next(signal));) {
        const { media, period } = stretch;
        if (!media) continue;
        const inMp4 = containerOf(media.header ?? media.bytes) === "mov";
        const { cues, shiftSeconds } = inMp4
          ? await this.#demux(stretch, demuxer ??= new SegmentDemuxer(), signal)
          : parseWebVtt(manifestText(media.bytes));
        const offsetSeconds = cues.length > 0 ? await this.#offsetOf(stretch, cues[0], shiftSeconds, signal) : 0;
        signal.throwIfAborted();
        // A cue that spans two segments is in both.
        const fresh = cues.filter((cue) => !before.has(JSON.stringify([period.id, media.segment.discontinuity, cue])));
        before = new Set(cues.map((cue) => JSON.stringify([period.id, media.segment.discontinuity, cue])));
        for (const cue of fresh) {
          const startSeconds = Math.max(cue.startSeconds + offsetSeconds, period.startSeconds);
          const endSeconds = Math.min(
            cue.endSeconds + offsetSeconds,
            period === this.context.manifest.periods.at(-1) ? Infinity : period.endSeconds,
          );
          if (endSeconds > startSeconds) onCue({ ...cue, stream, startSeconds, endSeconds });
        }
        const { endSeconds } = stretch;
        await this.#conditions.until(
          () => endSeconds < (this.context.playhead?.positionSeconds ?? Infinity) + this.context.bufferSeconds,
          signal,
        );
      }
    } catch {
      /* Playback goes on without them. */
    } finally {
      demuxer?.free();
    }
  }

  /** Call it when playback has moved, or more of the media has been read. */
  recheck(): void {
    this.queue.recheck();
    this.#conditions.recheck();
  }

  #demux(
    { media }: Stretch,
    demuxer: SegmentDemuxer,
    signal: AbortSignal,
  ): Promise<{ cues: TextCue[]; shiftSeconds: number }> {
    return new HeldWork(this.context.fetcher.clock, signal).run(async () => {
      const { samples } = await demuxer.demux(media!);
      const cues = samples.flatMap(({ native, seconds, durationSeconds }) => {
        const { data } = native;
        packetPool.give(native);
        return data ? parseWvtt(data, seconds, seconds + durationSeconds) : [];
      });
      return { cues, shiftSeconds: 0 };
    });
  }

  async #offsetOf(
    { media }: Stretch,
    cue: TextCue,
    shiftSeconds: number | undefined,
    signal: AbortSignal,
  ): Promise<number> {
    const { segment } = media!;
    if (segment.offsetSeconds !== undefined) return segment.offsetSeconds;
    await this.#conditions.until(() => this.anchors.has(segment.discontinuity), signal);
    const mapped = (shiftSeconds ?? 0) + this.anchors.known(segment, cue.startSeconds + (shiftSeconds ?? 0))!;
    const fits = (offsetSeconds: number): boolean =>
      cue.endSeconds + offsetSeconds > segment.startSeconds - MOST_STRAY_SECONDS &&
      cue.startSeconds + offsetSeconds < segment.startSeconds + segment.durationSeconds + MOST_STRAY_SECONDS;
    // FFmpeg writes no map, times its cues from the start, and starts its transport streams at 1.4 s.
    const unmapped = shiftSeconds === undefined && Math.abs(mapped) > NO_OFFSET_SECONDS && !this.context.manifest.live;
    return (unmapped ? [0, mapped] : [mapped, 0]).find(fits) ?? segment.startSeconds - cue.startSeconds;
  }
}
