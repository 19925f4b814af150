import { clockTime } from "../util/clock-time.ts";
import { asBioscopeError, BioscopeError } from "../errors.ts";
import type { Emit } from "./events.ts";
import { FURTHEST_SECONDS } from "../demux/packet.ts";
import type { Pipeline } from "../decode/pipeline.ts";
import type { PlaybackOptions, Series } from "./options.ts";
import type { Report } from "./report.ts";
import { StreamFollower } from "./stream-follower.ts";
import type { Clock } from "../sync/clock.ts";
import { type Move, Scheduler } from "../sync/scheduler.ts";

/** Seeking this far before a frame lands on the one before it. */
const BEFORE_A_FRAME_SECONDS = 0.0008;
/** A failed read is tried once more, unannounced, if playback has come this far since it last started. */
const PROGRESS_SECONDS = 0.5;

/** A playback's state: where it is going, and whether and why it has stopped. */
export class Transport {
  readonly scheduler: Scheduler;
  /** For HLS and DASH. */
  readonly follower: StreamFollower | undefined;
  loop: boolean;
  seeking = false;
  /** Undefined while it can go on. */
  stopped: { outcome: Report["outcome"]; error?: BioscopeError } | undefined;
  /** The position being moved to, if any. */
  targetSeconds: number | undefined;
  /** Only the latest of several waiting moves is carried out. */
  #move: Move | undefined;
  #lastMove: Move;
  /** Changes to make to the pipeline once it has stopped. */
  #changes: (() => void)[] = [];
  #moving: Promise<void> | undefined;
  #arrivals: (() => void)[] = [];
  /** The failure being retried unannounced. */
  #retrying: BioscopeError | undefined;
  #steps: { last: Promise<void> } | undefined;
  #warned = false;
  #anythingPlayed = false;

  constructor(
    private readonly pipeline: Pipeline,
    clock: Clock,
    private readonly signal: AbortSignal,
    series: Series,
    options: PlaybackOptions,
    private readonly tell: Emit,
    private readonly listener: { onStopped(): void; onResumed(): void; onSupply(): void },
  ) {
    this.loop = options.loop ?? false;
    this.scheduler = new Scheduler(pipeline, clock, signal, series, options, {
      emit: (type, detail) => {
        if (type === "timeupdate") this.#warnOfDamage();
        this.#emit(type, detail);
      },
      onLooked: () => this.follower?.update(),
      onSupply: listener.onSupply,
      onArrived: () => this.#arrive(),
      onStopped: (error, cause) => this.#stop(error, cause),
    });
    const { streaming } = pipeline.source;
    const startSeconds = options.startSeconds || (streaming?.window?.liveSeconds ?? 0);
    this.#lastMove = { seconds: this.#clamp(startSeconds), continuing: false };
    this.scheduler.moveTo(this.#lastMove);
    this.follower = streaming && new StreamFollower(streaming, this, clock, series.statistics.streaming, tell);
    pipeline.start(this.#lastMove.seconds);
  }

  get positionSeconds(): number {
    return this.targetSeconds ?? this.scheduler.positionSeconds;
  }

  get seekable(): boolean {
    return this.pipeline.source.seekable;
  }

  /** Resolves when the frame at the position is showing, or playback has stopped short of it. */
  seek(seconds: number): Promise<void> {
    this.#steps = undefined;
    return this.#seek(seconds, false);
  }

  /** Reads and decodes anew from the present position, after making a change. */
  resume(change: () => void, picture?: "another-picture"): Promise<void> {
    this.#changes.push(change);
    const move = this.#move ?? { seconds: this.positionSeconds, continuing: !this.seeking };
    return this.#go({ ...move, continuing: move.continuing && !picture });
  }

  /** Shows the next or the previous frame. Steps wait their turn, and lapse when something else is asked for. */
  step(forward: boolean): Promise<void> {
    const steps = this.#steps ??= { last: Promise.resolve() };
    return steps.last = steps.last.then(async () => {
      if (this.#moving || this.seeking) await this.#arrival();
      if (steps !== this.#steps || this.signal.aborted) return;
      const shownSeconds = this.scheduler.pictures.lastSeconds;
      if (!forward) return this.#seek((shownSeconds ?? this.positionSeconds) - BEFORE_A_FRAME_SECONDS, true);
      if (this.stopped) return;
      const arrived = this.#arrival();
      this.scheduler.step();
      this.#activate();
      return arrived;
    });
  }

  /** Lets the clock run. */
  play(): void {
    this.#steps = undefined;
    this.scheduler.setPaused(false);
    this.#activate();
  }

  /** Resolves when nothing is under way any more. The signal must be aborted first. */
  async close(): Promise<void> {
    this.stopped ??= { outcome: "quit" };
    this.follower?.hear("pause");
    const suspended = this.scheduler.suspend();
    this.scheduler.sound.restart();
    this.#settle();
    await suspended;
    await this.#moving;
    this.scheduler.pictures.close();
  }

  #seek(seconds: number, back: boolean): Promise<void> {
    const arrived = this.#go({ seconds: this.#clamp(seconds), continuing: false, back });
    this.seeking = true;
    this.#emit("seeking");
    return arrived;
  }

  #clamp(seconds: number): number {
    const { streaming, certainEndSeconds = FURTHEST_SECONDS } = this.pipeline.source;
    const { startSeconds = 0, liveSeconds = certainEndSeconds } = streaming?.window ?? {};
    return Math.max(startSeconds, Math.min(seconds, liveSeconds));
  }

  readonly #emit: Emit = (type, detail) => {
    this.follower?.hear(type);
    this.tell(type, detail);
  };

  /** Lets the scheduler use the outputs, unless it has stopped or is about to be moved. */
  #activate(): void {
    if (!this.stopped && !this.#moving) this.scheduler.activate();
  }

  #arrival(): Promise<void> {
    if (this.signal.aborted) return Promise.resolve();
    return new Promise((resolve) => this.#arrivals.push(resolve));
  }

  #settle(): void {
    for (const resolve of this.#arrivals.splice(0)) resolve();
  }

  #go(move: Move): Promise<void> {
    this.#move = move;
    this.targetSeconds = move.seconds;
    this.stopped = undefined;
    this.listener.onResumed();
    this.#moving ??= this.#carryOut();
    return this.#arrival();
  }

  async #carryOut(): Promise<void> {
    const { pipeline, scheduler } = this;
    await scheduler.suspend();
    const approaching = this.#mayDecodeOn(this.#move!) && pipeline.approach(this.#move!.seconds);
    if (approaching) await approaching;
    const isNear = this.#isNear(this.#move!);
    if (!isNear) await pipeline.stop();
    const move = this.#lastMove = this.#move!;
    this.#move = this.#moving = this.targetSeconds = undefined;
    if (this.signal.aborted) return;
    let failure: BioscopeError | undefined;
    for (const change of this.#changes.splice(0)) {
      try {
        change();
      } catch (error) {
        failure = asBioscopeError(error, "failed", "internal", "Playback failed");
      }
    }
    scheduler.moveTo(move, isNear);
    if (failure) return this.#stop(failure, "other");
    if (isNear) pipeline.moveTo(move.seconds, !!move.back);
    else if (move.back) pipeline.startBehind(move.seconds);
    else pipeline.start(move.seconds, scheduler.pictures.lastSeconds);
    scheduler.activate();
  }

  #mayDecodeOn({ continuing }: Move): boolean {
    return !continuing && this.#changes.length === 0 && !this.signal.aborted;
  }

  /** Whether a move needs nothing to be read or decoded again. */
  #isNear(move: Move): boolean {
    return this.#mayDecodeOn(move) && this.pipeline.reaches(move.seconds) && this.scheduler.sound.reaches(move.seconds);
  }

  #arrive(): void {
    const { lastSeconds } = this.scheduler.pictures;
    if (this.#lastMove.back && lastSeconds !== undefined) this.scheduler.restAt(lastSeconds);
    this.#lastMove.back = false;
    this.#settle();
    if (!this.seeking) return;
    this.seeking = false;
    this.#emit("seeked");
  }

  #stop(error: BioscopeError | undefined, cause: "source" | "other"): void {
    const { scheduler, pipeline } = this;
    this.follower?.update();
    const progressed = scheduler.positionSeconds > this.#lastMove.seconds + PROGRESS_SECONDS;
    this.#anythingPlayed ||= scheduler.pictures.lastSeconds !== undefined || scheduler.sound.endSeconds > -Infinity;
    // The read failed seconds ago, when it was ahead; the key, the network or the medium may be back by now.
    if (
      error && cause === "source" && error.kind !== "damaged" && error.code !== "live-stalled" && progressed &&
      this.seekable
    ) {
      this.#retrying = error;
      this.resume(() => {});
      return this.#emit("waiting");
    }
    const first = progressed || error?.kind === "locked" ? undefined : this.#retrying;
    this.#retrying = undefined;
    error = error ? first ?? error : this.#nothingToPlay();
    if (!error) this.#warnOfDamage();
    if (!error && this.loop && cause === "source" && this.seekable && scheduler.positionSeconds > 0) {
      return void this.seek(0);
    }

    if (error?.kind === "input" && cause === "source" && pipeline.failure) {
      const message = `${error.message.replace(/\.?$/, ".")} Playback stopped at ${clockTime(this.positionSeconds)}.`;
      error = new BioscopeError(error.kind, error.code, message, { cause: error });
    }
    const outcome = !error ? "ended" : error.kind === "locked" ? "locked" : "failed";
    this.stopped = { outcome, error };
    this.seeking = false;
    if (!error) scheduler.paused = true;
    this.#settle();
    this.listener.onStopped();
    this.#emit(
      !error ? "ended" : outcome === "locked" ? "locked" : "error",
      error && { error, message: error.message },
    );
  }

  #nothingToPlay(): BioscopeError | undefined {
    const { video, audio } = this.pipeline.source.selection;
    if (this.#anythingPlayed || (!video && !audio) || (!video && this.#lastMove.seconds > 0)) return undefined;
    const message = `${this.pipeline.name} cannot be played: none of its ${
      video ? "picture" : "sound"
    } can be decoded.`;
    return new BioscopeError("input", "undecodable", message);
  }

  #warnOfDamage(): void {
    const { source, faults, name } = this.pipeline;
    if (this.#warned || (!source.damage && faults.count === 0)) return;
    this.#warned = true;
    const what = source.damage === "truncated" ? "is cut short" : "is damaged or cut short";
    this.#emit("warning", { message: `${name} ${what}; playing what can be played.` });
  }
}
