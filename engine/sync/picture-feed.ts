import type { FrameFate } from "../playback/statistics.ts";
import { abortable } from "../util/abortable.ts";
import { asBioscopeError, type BioscopeError } from "../errors.ts";
import type { Frame, VideoFormat } from "../decode/frame.ts";
import type { NativeFrame } from "../decode/native-frame.ts";
import { visibleFormat } from "../ffmpeg/crop.ts";
import { type PictureOptions, PictureProcessor } from "../filter/picture-processor.ts";
import { CONVERT_AGAIN, type Renderer } from "../output/renderer.ts";
import { catchUp, decide } from "./decide.ts";
import type { FeedContext } from "./feed-context.ts";

/** A first frame this near the start is shown before the clock runs. */
const POSTER_LEAD_SECONDS = 0.1;

/** How frames are shown. These are part of a playback's options. */
export interface PresentOptions extends PictureOptions {
  /** Shows the frames. Without one, they are still decoded and timed. */
  renderer?: Renderer;
  /** Gets every frame shown or dropped, in display order and as decoded. The frame is lent until it returns. */
  onFrame?(frame: Frame, fate: FrameFate): void;
  /** End after so many frames. */
  maxFrames?: number;
  /** Whether a decoder that is far behind may leave frames out. The default is true. */
  skipWhenLate?: boolean;
}

/** Shows frames when the timeline says so, and drops those that are too late. */
export class PictureFeed {
  /** The frame that is showing, or was the last to be dropped. */
  lastSeconds: number | undefined;
  /** Where that frame ends. */
  endSeconds = -Infinity;
  /** The format of the last frame, as decoded. */
  lastFormat: VideoFormat | undefined;
  failure: BioscopeError | undefined;
  /** Show the next frame at once, although the clock stands still. */
  wanted: "poster" | "step" | undefined;
  /** The renderer or a conversion is at work. */
  busy: Promise<void> | undefined;
  readonly #processor: PictureProcessor;
  /** The first frame of the queue, as the renderer wants it. */
  #prepared: { decoded: NativeFrame; picture: NativeFrame } | undefined;
  #format: VideoFormat | undefined;
  #shownClockSeconds = 0;
  #dropsInARow = 0;
  #count = 0;

  constructor(private readonly options: PresentOptions, private readonly context: FeedContext) {
    this.#processor = new PictureProcessor(options);
  }

  /** Whether `maxFrames` have gone by. */
  get done(): boolean {
    return this.#count >= (this.options.maxFrames ?? Infinity);
  }

  /** Whether every frame has gone by. */
  get ended(): boolean {
    const queue = this.context.pipeline.pictures;
    return !this.busy && (!queue || (queue.stall === "end" && queue.frames.length === 0));
  }

  /** Whether it has nothing to show for want of bytes. */
  get starved(): boolean {
    const queue = this.context.pipeline.pictures;
    return queue?.stall === "pending" && queue.frames.length === 0;
  }

  /** Does what is due, and gives the clock's time of the next frame. Frames from `limitSeconds` on are not shown. */
  update(limitSeconds: number, paused: boolean): number {
    const { pipeline, timeline, work } = this.context;
    const queue = pipeline.pictures;
    while (!this.busy && !this.done && !this.failure) {
      const [frame, next] = queue?.frames ?? [];
      if (!queue || !frame || frame.positionSeconds >= limitSeconds) {
        if (!queue || frame || (queue.stall && queue.stall !== "pending")) this.wanted = undefined;
        break;
      }
      const { positionSeconds, rate } = timeline;
      const leadSeconds = (frame.positionSeconds - positionSeconds) / rate;
      if (this.wanted === "poster" && !paused && leadSeconds > POSTER_LEAD_SECONDS) this.wanted = undefined;
      const nextLead = next && next.positionSeconds < limitSeconds
        ? (next.positionSeconds - positionSeconds) / rate
        : undefined;
      const frozenSeconds = this.#dropsInARow > 0 ? work.clock.now() - this.#shownClockSeconds : 0;
      const decision = this.wanted
        ? "present"
        : timeline.running
        ? decide(leadSeconds, nextLead, frozenSeconds)
        : "wait";

      if (decision === "drop") {
        this.#pass(frame, { presented: false, lateSeconds: -leadSeconds, syncOffsetSeconds: 0 });
        // With no frame to compare it with, the next would be shown however late: let the decoder go first.
        if (queue.frames.length < 2) return work.clock.now();
      } else if (this.#prepared?.decoded !== frame) {
        this.#attempt(this.#prepare(frame, next));
      } else if (decision === "present") {
        this.#present(this.#prepared);
      } else {
        return timeline.running ? timeline.dueAt(frame.positionSeconds) : Infinity;
      }
    }
    return Infinity;
  }

  /** Tells the renderer whether the picture moves. */
  setPlaying(playing: boolean): void {
    this.#attempt(this.#call(() => this.options.renderer?.setPlaying?.(playing)));
  }

  /** Lets go of the frame in hand, once not `busy`. Unless playback is `continuing`, the next frame is a first one. */
  reset(continuing: boolean): void {
    this.#unprepare();
    this.failure = undefined;
    if (continuing && this.lastSeconds !== undefined) return;
    this.lastSeconds = undefined;
    this.endSeconds = -Infinity;
    this.wanted = "poster";
  }

  close(): void {
    this.#unprepare();
    this.#processor[Symbol.dispose]();
  }

  /** Runs steps one after another: at once while they answer at once, which the usual frame does. */
  #call(...steps: (() => unknown)[]): Promise<void> | undefined {
    try {
      for (const [index, step] of steps.entries()) {
        const result = step();
        if (result instanceof Promise) return result.then(() => this.#call(...steps.slice(index + 1)));
      }
    } catch (error) {
      return Promise.reject(error);
    }
  }

  #attempt(pending: Promise<void> | undefined): void {
    if (!pending) return;
    const { work, wake } = this.context;
    const busy = this.busy = work.run(async () => {
      try {
        await pending;
      } catch (error) {
        const failure = asBioscopeError(error, "failed", "renderer-failed", "The renderer failed");
        if (failure.code === CONVERT_AGAIN) this.#unprepare();
        else this.failure = failure;
      }
      if (this.busy === busy) this.busy = undefined;
      wake();
    });
  }

  /** An adapter's answer, which disposing the playback does not wait for. */
  #answer(result: void | Promise<void>): Promise<void> | undefined {
    return result instanceof Promise ? abortable(result, this.context.work.signal) : undefined;
  }

  #prepare(decoded: NativeFrame, next: NativeFrame | undefined): Promise<void> | undefined {
    const { renderer } = this.options;
    this.#unprepare();
    const prepared = this.#prepared = { decoded, picture: decoded };
    return this.#call(
      () => {
        const conversion = renderer?.convert?.(visibleFormat(decoded.format));
        const behind = this.#dropsInARow > 0 || this.context.pipeline.pictures!.hurry;
        return renderer &&
          this.#processor.process(decoded, { conversion, next, behind })?.then((picture) => prepared.picture = picture);
      },
      // A new format waits for its frame's time, since configuring may clear the picture that is showing.
      () => prepared.picture.format === this.#format && this.#answer(renderer?.prepare?.(prepared.picture)),
    );
  }

  #present({ decoded, picture }: { decoded: NativeFrame; picture: NativeFrame }): void {
    const { renderer } = this.options;
    const { timeline, work, emit } = this.context;
    const changed = picture.format !== this.#format;
    const timed = !this.wanted;
    const dueClockSeconds = timeline.dueAt(decoded.positionSeconds);
    this.#attempt(this.#call(
      () => changed && this.#answer(renderer?.configure?.(picture.format)),
      () => changed && this.#answer(renderer?.prepare?.(picture)),
      () => this.#answer(renderer?.present(picture, work)),
      () => {
        this.#format = picture.format;
        if (this.wanted === "step") timeline.positionSeconds = decoded.positionSeconds;
        this.wanted = undefined;
        const lateSeconds = timed ? work.clock.now() - dueClockSeconds : 0;
        const aheadSeconds = timed ? this.context.soundAheadSeconds() : undefined;
        const syncOffsetSeconds = aheadSeconds === undefined ? 0 : lateSeconds + aheadSeconds / timeline.rate;
        this.#pass(decoded, { presented: true, lateSeconds, syncOffsetSeconds });
        if (changed) emit("resize");
      },
    ));
  }

  /** Is done with the first frame of the queue. */
  #pass(frame: NativeFrame, fate: FrameFate): void {
    const { pipeline, timeline, statistics, work } = this.context;
    const queue = pipeline.pictures!;
    if (fate.presented) this.#shownClockSeconds = work.clock.now();
    this.#dropsInARow = fate.presented ? 0 : this.#dropsInARow + 1;
    this.#count++;
    this.lastSeconds = frame.positionSeconds;
    this.lastFormat = frame.format;
    this.endSeconds = frame.positionSeconds + frame.durationSeconds;
    if (this.options.skipWhenLate !== false) {
      const skipping = catchUp(fate.lateSeconds, queue.hurry);
      queue.hurry = skipping !== "none";
      if (skipping === "to-key-frame") queue.skipTo(timeline.positionSeconds);
    }
    statistics.addFrame(fate, queue.skipped);
    queue.skipped = 0;
    this.#unprepare();
    using passed = queue.shift()!;
    this.options.onFrame?.(passed, fate);
  }

  #unprepare(): void {
    if (this.#prepared?.picture !== this.#prepared?.decoded) this.#prepared!.picture.release();
    this.#prepared = undefined;
  }
}
