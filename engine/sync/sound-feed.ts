import { abortable } from "../util/abortable.ts";
import type { AudioFormat, AudioOutput } from "../output/audio-output.ts";
import { messageOf } from "../errors.ts";
import type { Stall } from "../decode/stall.ts";
import type { FeedContext } from "./feed-context.ts";
import type { Gapless } from "./gapless.ts";
import { type Piece, pieceFrom, silence, SoundWriter } from "./sound-writer.ts";

/** Sound kept queued in the output, beyond its latency. A change of volume is heard this much later. */
const QUEUED_SECONDS = 0.25;
/** The queue is topped up when it is down to this. */
const REFILL_SECONDS = 0.15;
/** An output that plays nothing for this long has stalled. */
const STALL_SECONDS = 0.5;
/** Timestamps may stray this far from the count of samples before silence is inserted or sound is cut. */
const JITTER_SECONDS = 0.035;
/** The same at the start of a run, where only the rounding of timestamps needs allowing for. */
const START_JITTER_SECONDS = 0.01;
const SILENCE_PIECE_SECONDS = 0.1;
const NO_TIME_SECONDS = 1e-6;

/** Keeps an audio output supplied, and steers the timeline by what it has played. */
export class SoundFeed {
  gain = 1;
  /** Why there was no more sound to write, the last time that there was room for it. */
  stall: Stall | undefined = "pending";
  /** Where the sound taken so far ends. */
  endSeconds = -Infinity;
  /** How far the sound was last known to be ahead of the timeline; undefined when none is being heard. */
  aheadSeconds: number | undefined;
  #state: "closed" | "opening" | "working" | "stalled" | "missing" = "closed";
  #format: AudioFormat | undefined;
  /** In the media, before any mixing. */
  #channels = 0;
  #writer: SoundWriter | undefined;
  /** Taken from the decoder, and not written yet. */
  #waiting: Piece[] = [];
  /** Where the last seek went. */
  startSeconds = 0;
  #delaySeconds = 0;
  #latencySeconds = 0;
  #playedSeconds = 0;
  #progressClockSeconds = 0;
  #unconfirmedAheadSeconds: number | undefined;
  /** The output is still playing the end of the title before. */
  #inherited = false;

  constructor(
    private readonly output: AudioOutput | undefined,
    private readonly context: FeedContext,
    private readonly gapless?: Gapless,
  ) {}

  /** Whether playback can start or go on without waiting for sound. */
  get ready(): boolean {
    return this.#state !== "opening" && (this.stall !== "pending" || this.#delaySeconds > this.#latencySeconds);
  }

  /** Whether all sound has been heard. */
  get ended(): boolean {
    if (this.stall !== "end" || this.#waiting.length > 0) return false;
    return this.#state === "working" ? !this.#writer : this.context.timeline.positionSeconds >= this.endSeconds;
  }

  /** How soon the next `update` is needed while playing. */
  get patienceSeconds(): number {
    if (this.ended) return Infinity;
    const { positionSeconds, rate } = this.context.timeline;
    const usual = QUEUED_SECONDS - REFILL_SECONDS;
    const leftSeconds = this.#writer ? this.#delaySeconds : (this.endSeconds - positionSeconds) / rate;
    return this.stall === "end" ? Math.min(usual, Math.max(leftSeconds, 0) + NO_TIME_SECONDS) : usual;
  }

  /** Looks at what the output has played, and tops it up. */
  update(paused: boolean): void {
    if (this.#state === "closed") this.#open(paused);
    if (this.#state === "closed" || this.#state === "opening") return;
    this.#guard(() => {
      if (paused && this.#inherited) this.output!.setPlaying(false);
      this.#listen();
      if (this.#state === "working") this.#fill();
    });
    if (this.#state !== "working") this.#discard();
    else this.#handOver();
  }

  /** Starts or stops the output along with the timeline. */
  setPlaying(playing: boolean): void {
    const { timeline, work } = this.context;
    this.#progressClockSeconds = work.clock.now();
    this.aheadSeconds = this.#unconfirmedAheadSeconds = undefined;
    this.#guard(() => {
      this.output!.setPlaying(playing);
      // The picture waits out the device's latency.
      const heardSeconds = playing && this.#state === "working"
        ? this.#writer?.position(this.#delaySeconds)
        : undefined;
      if (heardSeconds !== undefined && heardSeconds < timeline.positionSeconds) {
        timeline.positionSeconds = heardSeconds;
      }
    });
  }

  /** Takes back what has not been heard, to write it anew: for another rate, or a position a little further on. */
  restart(): void {
    this.#guard(() => {
      this.#closeWriter(this.output!.delaySeconds());
      this.output!.flush();
      this.#delaySeconds = this.#playedSeconds = 0;
      this.#inherited = false;
      if (this.#state === "stalled") this.#state = "working";
    });
  }

  /** Takes back what has not been heard, and tells whether all sound from a position on is then still to come. */
  reaches(seconds: number): boolean {
    this.restart();
    return (this.#waiting[0]?.positionSeconds ?? this.endSeconds) <= seconds + NO_TIME_SECONDS;
  }

  /** Starts at another position. Unless decoding goes on from where it is, all sound is forgotten. */
  reset(startSeconds: number, decodingOn: boolean): void {
    this.restart();
    this.startSeconds = startSeconds;
    if (decodingOn) return;
    this.#waiting = [];
    this.endSeconds = -Infinity;
    this.stall = "pending";
  }

  /** Ends as soon as the last sound is in the output, if the next title can add its own before that has run out. */
  #handOver(): void {
    const { pipeline, timeline } = this.context;
    const isWritten = this.#writer && this.stall === "end" && this.#waiting.length === 0 && timeline.running;
    if (!isWritten || pipeline.pictures || pipeline.failure || !this.gapless?.continues(this.#channels)) return;
    this.gapless.tail = { format: this.#format!, channels: this.#channels, latencySeconds: this.#latencySeconds };
    this.#closeWriter(0);
    this.#state = "closed";
    timeline.positionSeconds = this.endSeconds;
  }

  #open(paused: boolean): void {
    const { pipeline, work, wake } = this.context;
    const source = pipeline.soundFormat();
    if (typeof source === "string") return void (this.stall = source);
    const tail = this.gapless?.tail;
    if (tail) this.gapless!.tail = undefined;
    this.#channels = source.channels;
    this.#inherited = !paused && !pipeline.pictures && tail?.channels === source.channels;
    if (this.#inherited) {
      ({ format: this.#format, latencySeconds: this.#latencySeconds } = tail!);
      return void (this.#state = "working");
    }
    this.#format = source;
    this.#state = "opening";
    work.run(async () => {
      try {
        this.#format = await abortable(this.output!.open(source, work.clock), work.signal);
        this.#state = "working";
        if (this.context.timeline.running) this.setPlaying(true);
      } catch (error) {
        if (!work.signal.aborted) this.#lose(error);
      }
      wake();
    });
  }

  /** Calls the output if it is open. One that throws is given up. */
  #guard(use: () => void): void {
    if (this.#state !== "working" && this.#state !== "stalled") return;
    try {
      use();
    } catch (error) {
      this.#lose(error);
    }
  }

  #lose(error: unknown): void {
    this.#state = "missing";
    this.#closeWriter(this.#delaySeconds);
    this.#delaySeconds = 0;
    this.context.emit("audiolost", { message: `Playing without sound: ${messageOf(error)}` });
  }

  #listen(): void {
    const { timeline, work, emit, statistics } = this.context;
    const previousDelaySeconds = this.#delaySeconds;
    this.#delaySeconds = this.output!.delaySeconds();
    if (this.#state === "stalled") {
      if (this.#delaySeconds > previousDelaySeconds - NO_TIME_SECONDS) return;
      this.restart();
      return emit("audiorestored");
    }
    const writer = this.#writer;
    if (!writer || !timeline.running) return;
    if (this.#delaySeconds <= NO_TIME_SECONDS) {
      if (this.stall === undefined) statistics.underruns++;
      return this.#closeWriter(0);
    }

    const now = work.clock.now();
    const playedSeconds = writer.writtenSeconds - this.#delaySeconds;
    if (playedSeconds > this.#playedSeconds + NO_TIME_SECONDS) {
      this.#playedSeconds = playedSeconds;
      this.#progressClockSeconds = now;
      // A reading counts once the next shows the device still going; else a stall's first moment would drag the picture.
      const confirmed = this.#unconfirmedAheadSeconds;
      if (confirmed !== undefined) timeline.steer(confirmed);
      const ahead = writer.position(this.#delaySeconds)! - timeline.positionSeconds;
      this.#unconfirmedAheadSeconds = ahead;
      this.aheadSeconds = confirmed === undefined || Math.abs(ahead) < Math.abs(confirmed) ? ahead : confirmed;
      this.#count(writer);
    } else if (now > this.#progressClockSeconds + STALL_SECONDS) {
      this.#state = "stalled";
      this.#closeWriter(this.#delaySeconds);
      emit("audiolost", { message: "Playing without sound: the audio device has stalled." });
    } else if (now > this.#progressClockSeconds + REFILL_SECONDS) {
      this.aheadSeconds = this.#unconfirmedAheadSeconds = undefined;
    }
  }

  #fill(): void {
    if (this.#writer && this.#delaySeconds > this.#latencySeconds + REFILL_SECONDS) return;
    while (!this.#writer || this.#delaySeconds < this.#latencySeconds + QUEUED_SECONDS) {
      const piece = this.#nextInLine();
      if (!piece) {
        if (this.stall === "end") this.#writer?.finish();
        this.#delaySeconds = this.output!.delaySeconds();
        return;
      }
      const { timeline, work } = this.context;
      const writer = this.#writer ??= new SoundWriter(this.output!, this.#format!, timeline.rate, () => this.gain);
      const beforeSeconds = writer.writtenSeconds;
      writer.write(piece);
      this.#delaySeconds += writer.writtenSeconds - beforeSeconds;
      if (beforeSeconds === 0) {
        this.#delaySeconds = this.output!.delaySeconds();
        if (writer.writtenSeconds > 0 && !this.#inherited) {
          this.#latencySeconds = Math.max(0, this.#delaySeconds - writer.writtenSeconds);
        }
        this.#playedSeconds = writer.writtenSeconds - this.#delaySeconds;
        this.#progressClockSeconds = work.clock.now();
      }
    }
  }

  /** The piece that follows what has been written: silence over a gap, and nothing of an overlap. */
  #nextInLine(): Piece | undefined {
    const { timeline } = this.context;
    const format = this.#format!;
    const written = this.#writer?.endSeconds;
    const leadSeconds = timeline.running ? this.#latencySeconds * timeline.rate : 0;
    const atSeconds = written ?? Math.max(this.startSeconds, timeline.positionSeconds + leadSeconds);
    for (let piece; (piece = this.#take());) {
      const gapSeconds = piece.positionSeconds - atSeconds;
      if (gapSeconds > (written === undefined ? START_JITTER_SECONDS : JITTER_SECONDS)) {
        this.#waiting.unshift(piece);
        // The last piece of a long gap is never so short that it would pass for jitter.
        return silence(atSeconds, gapSeconds > 2 * SILENCE_PIECE_SECONDS ? SILENCE_PIECE_SECONDS : gapSeconds, format);
      }
      if (gapSeconds >= (written === undefined ? 0 : -JITTER_SECONDS)) return piece;
      const rest = pieceFrom(piece, -gapSeconds, format);
      this.#countUnheard(piece, piece.durationSeconds - rest.durationSeconds);
      if (rest.samples.length > 0) return rest;
    }
  }

  /** With no output to play it, sound is passed over as its time goes by. */
  #discard(): void {
    const { positionSeconds, rate } = this.context.timeline;
    for (let piece; (piece = this.#take());) {
      // A little ahead, so that the end is known before it comes.
      if (piece.positionSeconds > positionSeconds + REFILL_SECONDS * rate) return void this.#waiting.unshift(piece);
      this.#countUnheard(piece, piece.durationSeconds);
    }
  }

  #take(): Piece | undefined {
    const waiting = this.#waiting.shift();
    if (waiting) return waiting;
    const sound = this.context.pipeline.nextSound(this.#format!);
    this.stall = typeof sound === "string" ? sound : undefined;
    if (typeof sound === "string") return undefined;
    this.endSeconds = sound.positionSeconds + sound.durationSeconds;
    return { ...sound, decoded: true };
  }

  /** Counts the first seconds of a piece as decoded, unless they only lead up to a seek's target. */
  #countUnheard({ positionSeconds, decoded }: Piece, seconds: number): void {
    const runUpSeconds = this.startSeconds > 0 ? Math.max(0, this.startSeconds - positionSeconds) : 0;
    if (decoded) this.context.statistics.audioSeconds += Math.max(0, seconds - runUpSeconds);
  }

  #count(writer: SoundWriter): void {
    this.context.statistics.audioSeconds += writer.heardSeconds;
    writer.heardSeconds = 0;
  }

  #closeWriter(delaySeconds: number): void {
    const writer = this.#writer;
    this.#writer = this.aheadSeconds = this.#unconfirmedAheadSeconds = undefined;
    if (!writer) return;
    this.#waiting.unshift(...writer.close(delaySeconds));
    this.#count(writer);
  }
}
