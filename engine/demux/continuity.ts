import { LONGEST_STILL_SECONDS } from "./packet.ts";

/** Going back by less than this is reordering or jitter. */
const BACKWARD_JUMP_SECONDS = 2;
/** A broadcast's decoding timestamps never go back, so there a smaller step already is a new start. */
const BROADCAST_BACKWARD_JUMP_SECONDS = 0.1;
/** Going forward by less than this is a pause in the stream. */
const FORWARD_JUMP_SECONDS = 10;
/** Streams within this of one another are at the same place. */
const TOGETHER_SECONDS = 2;

/** Timestamps that come back from straying do so to within this of where they left off, or later. */
const STRAY_OVERLAP_SECONDS = 0.2;

/** From 48 kHz to 8 kHz. A slower pace than that had a gap in it. */
const MOST_RATE_RATIO = 6.5;

interface StreamState {
  offsetSeconds: number;
  lastSeconds: number;
  nextSeconds: number;
  /** The packets since the last that had a timestamp of its own, with that one. */
  packets?: number;
  /** How long each lasted the time before. */
  paceSeconds?: number;
}

/** What a container tells about its timestamps. */
export interface TimestampHabits {
  /** They may start anew anywhere, as in a broadcast. */
  discontinuous: boolean;
  durationSeconds: number | null;
  /** Reading starts at the title's start, and not somewhere after a seek. */
  fromStart: boolean;
  /** What earlier jumps add up to, at the place where reading starts. */
  offsetSeconds?: number;
}

/** Joins timestamps that jump, as in spliced broadcasts and damaged files, into one run of time. */
export class Continuity {
  readonly #streams = new Map<number, StreamState>();
  #latestOffsetSeconds: number;
  /** A stream has run on at an offset, which one stray timestamp does not. */
  #ranOnShifted = false;

  constructor(private readonly habits: TimestampHabits) {
    this.#latestOffsetSeconds = habits.offsetSeconds ?? 0;
  }

  /** What is added to every stream's timestamps; undefined while one has jumped and another has yet to. */
  get commonOffsetSeconds(): number | undefined {
    const latest = this.#latestOffsetSeconds;
    return [...this.#streams.values()].every(({ offsetSeconds }) => offsetSeconds === latest) ? latest : undefined;
  }

  /** Whether positions differ from the file's timestamps, or did for a stretch: jumps may cancel out. */
  get jumped(): boolean {
    return this.#ranOnShifted || [...this.#streams.values()].some(({ offsetSeconds }) => offsetSeconds !== 0);
  }

  /** The seconds to add to the timestamps of a stream's next packet. */
  offsetFor(stream: number, seconds: number, durationSeconds: number): number {
    const state = this.#streams.get(stream) ?? this.#firstState(seconds);
    if (this.#isJump(state, seconds + state.offsetSeconds)) {
      // Back where it was after a stray timestamp, or where another stream has just gone: either keeps the sync.
      const known = [0, this.#latestOffsetSeconds].find((offset) => {
        const gapSeconds = seconds + offset - state.nextSeconds;
        const mostOverlapSeconds = offset === this.#latestOffsetSeconds ? TOGETHER_SECONDS : STRAY_OVERLAP_SECONDS;
        return offset !== state.offsetSeconds && gapSeconds > -mostOverlapSeconds && gapSeconds < TOGETHER_SECONDS;
      });
      state.offsetSeconds = this.#latestOffsetSeconds = known ?? state.nextSeconds - seconds;
    } else {
      this.#ranOnShifted ||= state.offsetSeconds !== 0;
      if (state.packets) state.paceSeconds = (seconds + state.offsetSeconds - state.lastSeconds) / state.packets;
    }
    state.packets = 0;
    state.lastSeconds = seconds + state.offsetSeconds;
    state.nextSeconds = state.lastSeconds + Math.min(durationSeconds, LONGEST_STILL_SECONDS);
    this.#streams.set(stream, state);
    return state.offsetSeconds;
  }

  /** The same for a packet whose timestamp was only counted on from the last, and so is no sign of a jump. */
  offsetForCounted(stream: number, seconds: number, durationSeconds: number): number {
    const state = this.#streams.get(stream);
    if (!state) return this.offsetFor(stream, seconds, durationSeconds);
    // FFmpeg keeps to a stream's first sample rate, so the pace that was seen is the better guide.
    state.packets = (state.packets || 1) + 1;
    const paced = state.paceSeconds !== undefined && state.paceSeconds < MOST_RATE_RATIO * durationSeconds;
    state.nextSeconds = state.lastSeconds + state.packets * (paced ? state.paceSeconds! : durationSeconds);
    return state.offsetSeconds;
  }

  #firstState(seconds: number): StreamState {
    const offsetSeconds = this.#latestOffsetSeconds;
    const [other] = this.#streams.values();
    const nextSeconds = this.habits.fromStart ? other?.nextSeconds ?? 0 : seconds + offsetSeconds;
    return { offsetSeconds, lastSeconds: -Infinity, nextSeconds };
  }

  #isJump(state: StreamState, seconds: number): boolean {
    const { discontinuous, durationSeconds } = this.habits;
    const backwardSeconds = discontinuous ? BROADCAST_BACKWARD_JUMP_SECONDS : BACKWARD_JUMP_SECONDS;
    if (seconds < state.lastSeconds - backwardSeconds) return true;
    if (seconds < state.nextSeconds + FORWARD_JUMP_SECONDS) return false;
    const others = [...this.#streams.values()].filter((other) => other !== state);
    // A stream that was silent while another went on has not jumped.
    if (others.some((other) => seconds < other.nextSeconds + FORWARD_JUMP_SECONDS)) return false;
    // Streams are interleaved: had the time really passed, one that was level with this would have shown it.
    const level = state.lastSeconds > -Infinity &&
      others.some((other) => Math.abs(other.nextSeconds - state.nextSeconds) < TOGETHER_SECONDS);
    return discontinuous || level || seconds > state.nextSeconds + LONGEST_STILL_SECONDS ||
      seconds > (durationSeconds ?? Infinity) + FORWARD_JUMP_SECONDS;
  }
}
