import { LONGEST_STILL_SECONDS, SAME_MOMENT_SECONDS } from "../demux/packet.ts";
import { asBioscopeError, type BioscopeError } from "../errors.ts";
import type { Emit } from "../playback/events.ts";
import type { Pipeline } from "../decode/pipeline.ts";
import type { PlaybackOptions, Series } from "../playback/options.ts";
import { type Clock, HeldWork } from "./clock.ts";
import type { FeedContext } from "./feed-context.ts";
import { PictureFeed } from "./picture-feed.ts";
import { SoundFeed } from "./sound-feed.ts";
import { Timeline } from "./timeline.ts";

/** After running dry, this much is gathered before going on, so that a slow source does not stutter. */
const REBUFFER_SECONDS = 1.5;
/** A stream that ends this long before a failed read has ended by itself. */
const OWN_END_SECONDS = 2;
/** A last frame shows no longer than this beyond the stated duration. */
const LONGEST_LAST_FRAME_SECONDS = 1;
const TIME_UPDATE_SECONDS = 0.25;
const NO_TIME_SECONDS = 1e-7;

/** What a scheduler tells its playback. */
export interface SchedulerListener {
  emit: Emit;
  /** More has been read or decoded. */
  onSupply(): void;
  /** The frame at the position asked for is showing. */
  onArrived(): void;
  /** It has looked, so the position or the state may have changed. */
  onLooked(): void;
  /** Playback cannot go further: it has ended, or, with an error, was stopped. */
  onStopped(error: BioscopeError | undefined, cause: "source" | "other"): void;
}

/** One change of position. */
export interface Move {
  seconds: number;
  /** Playback goes on from where it was, with no `seeked` and no frame shown twice. */
  continuing: boolean;
  /** A step back, which rests on the frame's own time. More are likely to follow. */
  back?: boolean;
}

/** Decides, each time that it looks, whether the clock runs, what is due, and when to look again. */
export class Scheduler {
  readonly timeline: Timeline;
  readonly sound: SoundFeed;
  readonly pictures: PictureFeed;
  /** Whether the viewer wants the clock to stand still. */
  paused = true;
  /** While false, it does nothing. */
  #active = false;
  #arriving = true;
  #waiting = false;
  /** The position never reads lower than this, though the sound may steer the timeline back. */
  #floorSeconds = 0;
  /** While paused up to here, no sound is taken, since a further step back would need what came before. */
  #quietUntilSeconds = -Infinity;
  #timeUpdateClockSeconds = 0;
  #cancelTimer: (() => void) | undefined;
  #woken = false;
  /** Whether a change in the pipeline is of interest before the next timer. */
  #listening = true;
  readonly #statistics: Series["statistics"];
  #beforeClock: Series["beforeClock"];
  /** That work, while it is under way. */
  #preparing: Promise<void> | undefined;

  constructor(
    private readonly pipeline: Pipeline,
    private readonly clock: Clock,
    signal: AbortSignal,
    { statistics, beforeClock, gapless }: Series,
    options: PlaybackOptions,
    private readonly listener: SchedulerListener,
  ) {
    const timeline = this.timeline = new Timeline(clock);
    const context = (): FeedContext => ({
      pipeline,
      timeline,
      work: new HeldWork(clock, signal),
      statistics,
      emit: listener.emit,
      wake: () => this.wake(),
      soundAheadSeconds: () => this.sound.aheadSeconds,
    });
    this.sound = new SoundFeed(options.audio, context(), gapless);
    this.pictures = new PictureFeed(options, context());
    this.#statistics = statistics;
    this.#beforeClock = beforeClock;
    pipeline.onChange = () => {
      if (this.#listening) this.wake();
      listener.onSupply();
    };
  }

  get positionSeconds(): number {
    return this.#floorSeconds = Math.max(this.#floorSeconds, this.timeline.positionSeconds);
  }

  /** Stops the clock and all looking, until `activate`. Resolves when the renderer is done with its frame. */
  async suspend(): Promise<void> {
    this.#halt();
    while (this.pictures.busy) await this.pictures.busy;
  }

  /** Moves to a position, while suspended. With `decodingOn`, the pipeline is not started anew. */
  moveTo({ seconds, continuing, back }: Move, decodingOn: boolean = false): void {
    this.#quietUntilSeconds = back ? Math.max(seconds, decodingOn ? this.#quietUntilSeconds : 0) : -Infinity;
    this.sound.reset(seconds, decodingOn);
    this.pictures.reset(continuing);
    this.restAt(seconds);
    this.#arriving = true;
  }

  /** Corrects the position while the clock stands still. */
  restAt(seconds: number): void {
    this.timeline.positionSeconds = this.#floorSeconds = seconds;
  }

  activate(): void {
    this.#active = true;
    this.wake();
  }

  setPaused(paused: boolean): void {
    this.paused = paused;
    if (paused) this.#setRunning(false);
    else {
      this.#quietUntilSeconds = -Infinity;
      this.pipeline.pictures?.keepBehind(0);
    }
    this.wake();
  }

  setRate(rate: number): void {
    this.sound.restart();
    this.timeline.rate = rate;
    this.wake();
  }

  /** Shows the next frame, while paused. */
  step(): void {
    this.sound.restart();
    this.pictures.wanted = "step";
    this.#arriving = true;
    this.wake();
  }

  /** Looks again soon. On a virtual clock that is once all real work is done, which makes runs repeatable. */
  wake(): void {
    if (this.#woken || !this.#active) return;
    this.#woken = true;
    if (this.clock.virtual) this.#lookAt(this.clock.now(), false);
    else queueMicrotask(this.#look);
  }

  #halt(): void {
    this.#active = this.#woken = false;
    this.#cancelTimer?.();
    this.#setRunning(false);
  }

  #lookAt(clockSeconds: number, precise: boolean): void {
    this.#cancelTimer?.();
    this.#cancelTimer = clockSeconds < Infinity ? this.clock.setTimer(clockSeconds, this.#look, precise) : undefined;
  }

  readonly #look = (): void => {
    this.#woken = false;
    if (!this.#active) return;
    try {
      this.#update();
      this.listener.onLooked();
    } catch (error) {
      this.#stop(asBioscopeError(error, "failed", "internal", "Playback failed"), "other");
    }
  };

  #update(): void {
    const { pipeline, pictures, sound, timeline, clock } = this;
    const limit = pipeline.source.limit();
    const limitSeconds = (limit?.seconds ?? Infinity) - SAME_MOMENT_SECONDS;
    // The picture goes first while the clock runs, as it is the one with a deadline.
    let frameClockSeconds = pictures.update(limitSeconds, this.paused);
    if (!this.#active) return;
    const isQuiet = this.paused && timeline.positionSeconds <= this.#quietUntilSeconds;
    if (!pictures.wanted && !isQuiet) sound.update(this.paused);
    if (!this.#active) return;

    const failure = pictures.failure ?? pipeline.faults.wrongKey(pipeline.name);
    if (failure) return this.#stop(failure, "other");
    if (pictures.done && !pictures.busy) return this.#stop(undefined, "other");

    const wasRunning = timeline.running;
    this.#followSupply();
    if (this.#active && timeline.running !== wasRunning) frameClockSeconds = pictures.update(limitSeconds, this.paused);
    if (!this.#active) return;

    const endSeconds = this.#endSeconds();
    const stopSeconds = Math.min(endSeconds, limit?.seconds ?? Infinity);
    const waitsForSound = !pipeline.failure && stopSeconds === endSeconds && !sound.ended;
    const stopping = !pictures.busy && !pictures.wanted && !waitsForSound && (!this.paused || this.#blocked(limit));
    if (stopping && timeline.positionSeconds >= stopSeconds - NO_TIME_SECONDS && frameClockSeconds > clock.now()) {
      this.#setRunning(false);
      // A late timer or a stalled device may have overshot the stop; a seek beyond it stays where it went.
      const beyond = stopSeconds === -Infinity || pipeline.failure || stopSeconds < endSeconds;
      this.restAt(beyond ? Math.max(stopSeconds, sound.startSeconds) : stopSeconds);
      if (limit && (stopSeconds < endSeconds || pipeline.failure?.kind === "locked")) {
        return this.#stop(limit.error, "other");
      }
      return this.#stop(pipeline.failure, pipeline.pictures?.failure ? "other" : "source");
    }

    const now = clock.now();
    this.#listening = !timeline.running || frameClockSeconds === Infinity && !pictures.ended ||
      sound.stall === "pending";
    if (timeline.running && now >= this.#timeUpdateClockSeconds) {
      this.#timeUpdateClockSeconds = now + TIME_UPDATE_SECONDS;
      this.listener.emit("timeupdate");
    }
    if (this.#woken || !this.#active) return;
    if (!timeline.running) return this.#lookAt(pictures.done ? now : Infinity, false);
    const dryClockSeconds = pictures.starved ? timeline.dueAt(pictures.endSeconds) : Infinity;
    const otherClockSeconds = Math.min(
      now + Math.min(sound.patienceSeconds, TIME_UPDATE_SECONDS),
      dryClockSeconds > now ? dryClockSeconds : Infinity,
      stopping ? timeline.dueAt(stopSeconds) : Infinity,
      pictures.done ? now : Infinity,
    );
    this.#lookAt(Math.min(frameClockSeconds, otherClockSeconds), frameClockSeconds <= otherClockSeconds);
  }

  /** Whether nothing can be shown here, which is told even while paused. */
  #blocked(limit: { seconds: number } | undefined): boolean {
    const beyondLimit = this.timeline.positionSeconds >= (limit?.seconds ?? Infinity);
    return beyondLimit || (this.pipeline.failure !== undefined && this.pictures.lastSeconds === undefined);
  }

  /** Starts and stops the clock as the viewer and the supply of media allow. */
  #followSupply(): void {
    const { pipeline, pictures, sound, timeline, listener } = this;
    const picturesDry = pictures.starved && timeline.positionSeconds >= pictures.endSeconds - NO_TIME_SECONDS;
    if (timeline.running) {
      if (!picturesDry && (sound.ready || sound.stall !== "pending")) return;
      if (sound.stall === "pending") this.#statistics.underruns++;
      this.#setRunning(false);
      this.#waiting = true;
      return listener.emit("waiting");
    }
    if (pictures.wanted) return;
    if (this.#arriving) {
      this.#arriving = false;
      const endSeconds = pipeline.failure ? Infinity : this.#endSeconds();
      if (endSeconds >= 0 && endSeconds < timeline.positionSeconds) this.restAt(endSeconds);
      listener.onArrived();
    }
    const queue = pipeline.pictures;
    const picturesReady = !queue || queue.frames.length > 0 || (queue.stall !== undefined && !picturesDry);
    if (this.paused || !this.#active || !sound.ready || !picturesReady) return;
    const fetchedSeconds = (pipeline.source.streaming?.bufferedSeconds ?? -Infinity) - timeline.positionSeconds;
    if (this.#waiting && fetchedSeconds < REBUFFER_SECONDS && !pipeline.buffer!.holds(REBUFFER_SECONDS)) return;
    this.#waiting = false;
    if (pipeline.failure && timeline.positionSeconds >= this.#endSeconds()) return;
    if (!this.#prepared()) return;
    this.#setRunning(true);
    listener.emit("playing");
  }

  /** Starts the work that comes before the clock first runs, and tells whether it is done. */
  #prepared(): boolean {
    this.#preparing ??= this.#beforeClock?.()?.then(() => {
      this.#preparing = undefined;
      this.wake();
    });
    this.#beforeClock = undefined;
    return !this.#preparing;
  }

  /** The position at which the media gives out; Infinity until that is known. */
  #endSeconds(): number {
    const { pipeline, pictures, sound } = this;
    const lastSeconds = pictures.lastSeconds ?? 0;
    const statedSeconds = Math.max(pipeline.info.durationSeconds ?? 0, lastSeconds);
    const pictureEnd = pictures.ended
      ? Math.min(pictures.endSeconds, statedSeconds + LONGEST_LAST_FRAME_SECONDS, lastSeconds + LONGEST_STILL_SECONDS)
      : Infinity;
    const soundEnd = sound.stall === "end" ? sound.endSeconds : Infinity;
    if (!pipeline.failure) return Math.max(pictureEnd, soundEnd);
    // Both must go on from one position later, so the stream that is cut first decides.
    const { video, audio } = pipeline.source.selection;
    const cutSeconds = pipeline.pictures?.failure ? -Infinity : pipeline.buffer!.reachedSeconds - OWN_END_SECONDS;
    const ends = [...video ? [pictureEnd] : [], ...audio ? [soundEnd] : []];
    const cut = ends.filter((seconds) => seconds >= cutSeconds);
    return cut.length > 0 ? Math.min(...cut) : Math.max(...ends);
  }

  #setRunning(running: boolean): void {
    if (running === this.timeline.running) return;
    this.#floorSeconds = this.positionSeconds;
    this.timeline.setRunning(running);
    this.sound.setPlaying(running);
    this.pictures.setPlaying(running);
  }

  #stop(error: BioscopeError | undefined, cause: "source" | "other"): void {
    this.#halt();
    this.sound.restart();
    this.#waiting = false;
    this.listener.onStopped(error, cause);
  }
}
