import type { Pipeline } from "../decode/pipeline.ts";
import type { Emit, PlaybackEventType } from "./events.ts";

/** The values of `readyState`, and the events that tell of reaching them. */
const [METADATA, CURRENT_DATA, FUTURE_DATA, ENOUGH_DATA] = [1, 2, 3, 4];
const EVENTS: Record<number, PlaybackEventType> = { 2: "loadeddata", 3: "canplay", 4: "canplaythrough" };
const ENOUGH_SECONDS = 1.5;

/** A stretch of positions, or none, in the shape of the web's `TimeRanges`. */
export interface TimeRanges {
  /** How many stretches there are. */
  readonly length: number;
  /** Where one starts, in seconds. */
  start(index: number): number;
  /** Where one ends, in seconds. */
  end(index: number): number;
}

/** The ranges that hold just one stretch, unless that is empty. */
export function timeRanges(startSeconds: number, endSeconds: number): TimeRanges {
  const length = endSeconds > startSeconds ? 1 : 0;
  const edge = (seconds: number) => (index: number): number => {
    if (index === 0 && length === 1) return seconds;
    throw new DOMException(`There is no range ${index}: the length is ${length}.`, "IndexSizeError");
  };
  return { length, start: edge(startSeconds), end: edge(endSeconds) };
}

/** Keeps `readyState`, and tells of loading as an `HTMLMediaElement` does. */
export class Readiness {
  state: number = METADATA;
  #announced = false;
  #everLoaded = false;
  /** It then goes on only with enough in hand. */
  #ranDry = false;
  #durationSeconds: number | null | undefined;

  /** `position` is undefined while the pipeline has nothing for it: during a seek, and after a failure. */
  constructor(
    private readonly pipeline: Pipeline,
    private readonly position: () => number | undefined,
    private readonly dispatch: Emit,
  ) {}

  /** Tells what opening has found out. Until this, whoever opened the playback has had no chance to listen. */
  announce(): void {
    if (this.#announced) return;
    this.#announced = true;
    this.#tellDuration();
    this.dispatch("loadedmetadata");
    this.update();
  }

  /** Comes before each of the playback's own events, so that the state and the order of events agree with it. */
  before(type: PlaybackEventType): void {
    this.announce();
    this.#tellDuration();
    if (type === "seeking" || type === "waiting") this.#ranDry = type === "waiting";
    if (type === "seeking") this.state = METADATA;
    else if (type === "waiting") this.state = Math.min(this.state, CURRENT_DATA);
    else if (type === "seeked") this.#rise(CURRENT_DATA);
    else if (type === "playing") this.#rise(FUTURE_DATA);
  }

  /** Looks at what has been read and decoded. */
  update(): void {
    if (!this.#announced) return;
    this.#tellDuration();
    const seconds = this.state < ENOUGH_DATA ? this.position() : undefined;
    const { buffer, pictures } = this.pipeline;
    if (seconds === undefined || !buffer) return;
    const aheadSeconds = buffer.reachedSeconds - seconds;
    if (pictures ? pictures.frames.length === 0 : aheadSeconds <= 0) return;
    const isEnough = aheadSeconds >= ENOUGH_SECONDS || buffer.isFull;
    if (isEnough || !this.#ranDry) this.#rise(isEnough ? ENOUGH_DATA : FUTURE_DATA);
  }

  #rise(state: number): void {
    while (this.state < state) {
      const reached = ++this.state;
      const isNews = reached > CURRENT_DATA || !this.#everLoaded;
      this.#everLoaded = true;
      if (isNews) this.dispatch(EVENTS[reached]);
      // A listener may have sought.
      if (this.state < reached) return;
    }
  }

  #tellDuration(): void {
    const { durationSeconds } = this.pipeline.info;
    if (durationSeconds === this.#durationSeconds) return;
    this.#durationSeconds = durationSeconds;
    this.dispatch("durationchange");
  }
}
