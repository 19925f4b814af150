import type { BioscopeError } from "../../engine/errors.ts";
import type { Series } from "../../engine/playback/options.ts";
import { openInSeries, Playback } from "../../engine/playback/playback.ts";
import type { Report } from "../../engine/playback/report.ts";
import { Statistics } from "../../engine/playback/statistics.ts";
import type { Clock } from "../../engine/sync/clock.ts";
import { RealClock } from "../../engine/sync/real-clock.ts";
import type { SubtitleAccess } from "../core/embedded-cues.ts";
import type { PlaylistEntry } from "../core/playlist.ts";
import type { OpenRequest, PlaybackPort } from "../core/ports/playback.ts";
import type { PlayerOptions } from "./options.ts";
import { accessTo } from "./subtitle-access.ts";

/** The playback port on the engine: titles one after another on the same outputs, with one report over all of them. */
export class EnginePlayback implements PlaybackPort<Playback> {
  readonly clock: Clock;
  readonly #series: Series;
  /** The title that plays, and then the one that was opened ahead of its turn. */
  readonly #open = new Set<Playback>();

  constructor(private readonly options: PlayerOptions, beforeClock: Series["beforeClock"]) {
    this.clock = options.playback?.clock ?? new RealClock();
    const gapless = { continues: (channels: number) => this.#continues(channels) };
    this.#series = { statistics: new Statistics(this.clock), beforeClock, gapless };
  }

  get framesLeft(): number {
    const maxFrames = this.options.playback?.maxFrames;
    return maxFrames === undefined ? Infinity : maxFrames - this.report("quit", 0, undefined).video.decoded;
  }

  async open(entry: PlaylistEntry, request: OpenRequest): Promise<Playback> {
    const { options: { display: renderer, playback }, clock, framesLeft: maxFrames } = this;
    const options = { renderer, ...playback, clock, ...entry.options, ...request, maxFrames, keepOutputs: true };
    const opened = await openInSeries(entry.input, options, this.#series);
    if (!request.signal.aborted) this.#open.add(opened);
    request.signal.addEventListener("abort", () => this.#open.delete(opened));
    return opened;
  }

  subtitleAccess(entry: PlaylistEntry, request: OpenRequest, playing: Playback): SubtitleAccess | undefined {
    return accessTo(entry, playing, { ...this.options.playback, ...entry.options, ...request }, this.clock);
  }

  report(outcome: Report["outcome"], positionSeconds: number, error: BioscopeError | undefined): Report {
    const renderer = this.options.playback?.renderer ?? this.options.display;
    return this.#series.statistics.report(
      outcome,
      renderer ? renderer.name ?? "custom" : "none",
      positionSeconds,
      error,
    );
  }

  async playSound(bytes: Uint8Array, options: Parameters<PlaybackPort["playSound"]>[1]): Promise<void> {
    const audio = await this.options.openAudio?.();
    if (!audio) return;
    await using sound = await Playback.open(bytes, { ...options, audio, clock: this.clock, videoStream: null });
    await sound.play();
    const { error } = await sound.finished;
    if (error) throw new Error(error.message);
  }

  #continues(channels: number): boolean {
    const [, next] = this.#open;
    return next?.videoStream === null && next.info.streams[next.audioStream ?? -1]?.channels === channels;
  }
}
