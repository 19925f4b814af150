import type { RenditionInfo } from "../adaptive/abr/rule.ts";
import type { LiveWindow, RenditionChoice } from "../adaptive/streaming.ts";
import { BioscopeError } from "../errors.ts";
import type { Input } from "../source/source.ts";
import { within } from "../util/numbers.ts";
import type { Emit, PlaybackEvent, PlaybackEventType } from "./events.ts";
import { type Cue, defaultStream, type MediaInfo, programOf, TEXT_CODECS } from "../demux/info.ts";
import { programAt } from "../decode/choose-streams.ts";
import { Pipeline } from "../decode/pipeline.ts";
import { naturalSize } from "./natural-size.ts";
import { checkOptions, type PlaybackOptions, RATE_LIMITS, type Series } from "./options.ts";
import { Readiness, type TimeRanges, timeRanges } from "./readiness.ts";
import type { Report } from "./report.ts";
import type { Clock } from "../sync/clock.ts";
import { RealClock } from "../sync/real-clock.ts";
import { Statistics } from "./statistics.ts";
import { type AudioTrack, audioTrack, CueTrack, type TextTrack, type TrackList, trackList } from "./tracks.ts";
import { Transport } from "./transport.ts";

async function disposeOutputs({ renderer, audio, keepOutputs }: PlaybackOptions): Promise<void> {
  if (keepOutputs) return;
  try {
    await renderer?.dispose?.();
  } finally {
    await audio?.dispose?.();
  }
}

/** Opens a playback as one of a series. The package does not export it. */
export let openInSeries: (input: Input, options: PlaybackOptions, series: Series) => Promise<Playback>;

/**
 * One title being played. It reads like an `HTMLMediaElement`, and owns its input and outputs.
 *
 * @example
 * ```ts
 * import { makeTestClip, NullAudio, NullRenderer, Playback, VirtualClock } from "bioscope";
 *
 * await using playback = await Playback.open(await makeTestClip({ seconds: 1 }), {
 *   renderer: new NullRenderer(),
 *   audio: new NullAudio(),
 *   clock: new VirtualClock(),
 * });
 * await playback.play();
 * console.log((await playback.finished).video.presented); // 30
 * ```
 */
export class Playback extends EventTarget implements AsyncDisposable {
  readonly #pipeline: Pipeline;
  readonly #transport: Transport;
  readonly #clock: Clock;
  readonly #statistics: Statistics;
  readonly #options: PlaybackOptions;
  readonly #lifetime: AbortController;
  readonly #readiness: Readiness;
  readonly #cancelAnnouncing: () => void;
  readonly #audioTracks = new Map<number, AudioTrack>();
  readonly #textTracks = new Map<number, CueTrack>();
  #finished = Promise.withResolvers<Report>();
  #settled = false;
  #starts: (() => void)[] = [];
  #disposing: Promise<void> | undefined;
  #volume: number;
  #muted: boolean;

  private constructor(
    pipeline: Pipeline,
    clock: Clock,
    series: Series,
    lifetime: AbortController,
    options: PlaybackOptions,
  ) {
    super();
    this.#pipeline = pipeline;
    this.#clock = clock;
    this.#statistics = series.statistics;
    this.#lifetime = lifetime;
    this.#options = options;
    const position = (): number | undefined => this.seeking || this.error ? undefined : this.currentTime;
    this.#readiness = new Readiness(pipeline, position, this.#dispatch);
    this.#cancelAnnouncing = clock.setTimer(clock.now(), () => this.#readiness.announce(), false);
    this.#transport = new Transport(pipeline, clock, lifetime.signal, series, options, this.#emit, {
      onStopped: this.#finish,
      onResumed: () => this.#renewFinished(),
      onSupply: () => this.#readiness.update(),
    });
    this.#transport.scheduler.setRate(options.playbackRate ?? 1);
    this.#volume = options.volume ?? 1;
    this.#muted = options.muted ?? false;
    this.#transport.scheduler.sound.gain = this.#muted ? 0 : this.#volume;
    options.signal?.addEventListener("abort", this.#abort);
  }

  /**
   * Opens a path, URL, bytes, stream or `Source`, paused, and starts decoding. The outputs are not touched until the
   * first `play`, `seek` or `step`, so the next title can be opened while another plays. Rejects with a `BioscopeError`.
   */
  static open(input: Input, options: PlaybackOptions = {}): Promise<Playback> {
    return Playback.#open(input, options);
  }

  static {
    openInSeries = Playback.#open;
  }

  static async #open(input: Input, options: PlaybackOptions, shared?: Series): Promise<Playback> {
    const { clock = new RealClock(), signal } = options;
    const series = shared ?? { statistics: new Statistics(clock) };
    const lifetime = new AbortController();
    const abort = (): void => lifetime.abort(signal?.reason);
    signal?.addEventListener("abort", abort);
    let pipeline: Pipeline | undefined;
    try {
      signal?.throwIfAborted();
      checkOptions(options);
      const decoding = options.audio ? options : { ...options, audioStream: null };
      pipeline = await Pipeline.open(input, decoding, clock, lifetime.signal);
      signal?.throwIfAborted();
      return new Playback(pipeline, clock, series, lifetime, options);
    } catch (error) {
      await pipeline?.close();
      await disposeOutputs(options);
      throw error;
    } finally {
      signal?.removeEventListener("abort", abort);
    }
  }

  /** The container and its streams. */
  get info(): MediaInfo {
    return this.#pipeline.info;
  }

  /** The length in seconds, or Infinity when it is not known ahead. */
  get duration(): number {
    return this.info.durationSeconds ?? Infinity;
  }

  /** The position in seconds. Setting it seeks. */
  get currentTime(): number {
    return this.#transport.positionSeconds;
  }

  set currentTime(seconds: number) {
    this.#checkSeek(seconds);
    this.seek(seconds);
  }

  /** The position, in seconds, up to which the media has been read ahead. */
  get bufferedTime(): number {
    const { source, buffer } = this.#pipeline;
    return Math.max(this.currentTime, source.streaming?.bufferedSeconds ?? buffer?.reachedSeconds ?? 0);
  }

  /** The part of a live HLS or DASH stream that can be sought. Undefined for anything else. */
  get liveWindow(): LiveWindow | undefined {
    return this.#pipeline.source.streaming?.window;
  }

  /** The rendition of HLS or DASH that is showing. */
  get rendition(): RenditionInfo | undefined {
    return this.#transport.follower?.showing;
  }

  /** Which of `info.renditions` has been chosen. */
  get renditionChoice(): RenditionChoice {
    return this.#pipeline.source.streaming?.choice ?? "auto";
  }

  /** What has been read ahead, from the present position on. */
  get buffered(): TimeRanges {
    return timeRanges(this.currentTime, this.seeking ? 0 : Math.min(this.bufferedTime, this.duration));
  }

  /** How much is at hand: 1 the metadata, 2 the present frame, 3 the next ones too, 4 enough to play on. */
  get readyState(): number {
    return this.#readiness.state;
  }

  /** The picture's width as it is shown, in square pixels, or 0 without one. */
  get videoWidth(): number {
    return this.#naturalSize[0];
  }

  /** The picture's height as it is shown, in square pixels, or 0 without one. */
  get videoHeight(): number {
    return this.#naturalSize[1];
  }

  /** The audio streams. Enabling one is `selectAudioStream`. */
  get audioTracks(): TrackList<AudioTrack> {
    const { streams } = this.info;
    for (const stream of streams.filter(({ type, index }) => type === "audio" && !this.#audioTracks.has(index))) {
      const play = (): void => {
        this.#checkSeek(0);
        this.selectAudioStream(stream.index).catch(() => {});
      };
      const isMain = stream === defaultStream(streams, "audio");
      this.#audioTracks.set(stream.index, audioTrack(stream, isMain, () => this.audioStream === stream.index, play));
    }
    return trackList([...this.#audioTracks.values()]);
  }

  /** The streams of text subtitles. Set a track's `mode` to get its cues. */
  get textTracks(): TrackList<TextTrack> {
    for (const stream of this.info.streams) {
      if (stream.type !== "subtitle" || !TEXT_CODECS.has(stream.codec) || this.#textTracks.has(stream.index)) continue;
      this.#textTracks.set(stream.index, new CueTrack(stream, () => this.currentTime, this.#listenForCues));
    }
    return trackList([...this.#textTracks.values()]);
  }

  /** False from `play` until `pause` or the end, also while waiting or locked. */
  get paused(): boolean {
    return this.#transport.scheduler.paused;
  }

  /** Whether a seek is under way. */
  get seeking(): boolean {
    return this.#transport.seeking;
  }

  /** False for a stream, which can only be played from front to back. */
  get seekable(): boolean {
    return this.#transport.seekable;
  }

  /** Whether it stands at the end. */
  get ended(): boolean {
    return this.#transport.stopped?.outcome === "ended";
  }

  /** Why it is locked or has failed. */
  get error(): BioscopeError | undefined {
    return this.#transport.stopped?.error;
  }

  /** Whether it starts again at the end. */
  get loop(): boolean {
    return this.#transport.loop;
  }

  set loop(loop: boolean) {
    this.#live.loop = loop;
  }

  /** The amplitude, from 0 to 1. */
  get volume(): number {
    return this.#volume;
  }

  set volume(volume: number) {
    this.#setGain(within("volume", volume, 0, 1), this.#muted);
  }

  /** Whether the sound is silenced. It still is the master clock. */
  get muted(): boolean {
    return this.#muted;
  }

  set muted(muted: boolean) {
    this.#setGain(this.#volume, muted);
  }

  /** The speed, from 0.25 to 4. The pitch stays. */
  get playbackRate(): number {
    return this.#transport.follower?.rate ?? this.#transport.scheduler.timeline.rate;
  }

  set playbackRate(rate: number) {
    const { scheduler } = this.#live;
    if (within("playbackRate", rate, ...RATE_LIMITS) === this.playbackRate) return;
    scheduler.setRate(rate);
    this.#transport.follower?.hear("ratechange");
    this.#emit("ratechange");
  }

  /** The index of the video stream being played. */
  get videoStream(): number | null {
    return this.#pipeline.source.selection.video?.index ?? null;
  }

  /** The index of the audio stream being played. */
  get audioStream(): number | null {
    return this.#pipeline.source.selection.audio?.index ?? null;
  }

  /** The number of the programme being played, in a broadcast that has several. */
  get program(): number | null {
    const { video, audio } = this.#pipeline.source.selection;
    return programOf(this.info, video ?? audio)?.number ?? null;
  }

  /** The figures so far. */
  get report(): Report {
    const { outcome = "quit", error } = this.#transport.stopped ?? {};
    const renderer = this.#options.renderer;
    return this.#statistics.report(outcome, renderer ? renderer.name ?? "custom" : "none", this.currentTime, error);
  }

  /**
   * Resolves with the report when playback ends, is locked, fails or is disposed; it never rejects. When playback goes
   * on after that, this is a new promise.
   */
  get finished(): Promise<Report> {
    return this.#finished.promise;
  }

  /** Plays; from the start if it had ended. Resolves once the clock runs, or it is clear that it will not. */
  async play(): Promise<void> {
    const transport = this.#live;
    if (this.error) this.retry();
    else if (this.ended && this.seekable) this.seek(0);
    if (transport.stopped || transport.scheduler.timeline.running) return;
    const started = new Promise<void>((resolve) => this.#starts.push(resolve));
    const wasPaused = this.paused;
    transport.play();
    if (wasPaused) this.#emit("play");
    await started;
  }

  /** Stops the clock. */
  pause(): void {
    const { scheduler } = this.#live;
    if (this.paused) return;
    scheduler.setPaused(true);
    this.#transport.follower?.hear("pause");
    this.#emit("pause");
  }

  /** Goes to exactly the frame that shows at a position. Resolves when it does. */
  async seek(seconds: number): Promise<void> {
    this.#checkSeek(seconds);
    await this.#live.seek(seconds);
  }

  /** Pauses, and shows the next frame (1) or the previous one (-1). */
  async step(direction: 1 | -1 = 1): Promise<void> {
    if (direction < 0) this.#checkSeek(0);
    this.pause();
    await this.#live.step(direction > 0);
  }

  /**
   * Changes to another audio stream, by its index in `info.streams`, and goes on from the same frame. The sound of
   * another programme brings that programme's picture.
   */
  async selectAudioStream(index: number): Promise<void> {
    this.#checkSeek(0);
    const stream = this.#pipeline.stream("audio", index);
    if (index === this.audioStream || !this.#options.audio) return;
    const own = this.info.programs?.find(({ number }) => number === this.program);
    const other = own?.streams.includes(index) ? undefined : programOf(this.info, stream);
    await (other
      ? this.#changeProgram(other.number, index)
      : this.#live.resume(() => this.#pipeline.selectAudio(stream)));
    if (this.audioStream === index) this.#emit("streamchange");
  }

  /** Changes to another programme, by its number in `info.programs`, and goes on from the same position. */
  async selectProgram(program: number): Promise<void> {
    this.#checkSeek(0);
    programAt(this.#pipeline, program);
    if (program === this.program) return;
    await this.#changeProgram(program, this.#options.audio ? undefined : null);
    if (this.program === program) this.#emit("streamchange");
  }

  /** Changes to one of `info.renditions`, counted from 1, from the same frame on; or lets `auto` adapt again. */
  async selectRendition(choice: RenditionChoice): Promise<void> {
    const [transport, { streaming }] = [this.#live, this.#pipeline.source];
    if (choice === this.renditionChoice) return;
    if (!streaming) throw new BioscopeError("usage", "no-such-rendition", `${this.#pipeline.name} has no renditions.`);
    streaming.choose(choice);
    if (choice !== "auto" && !transport.stopped) await transport.resume(() => {});
  }

  /** After `locked` or `error`, tries to go on from the same frame: keys are asked for again, the source is reopened. */
  async retry(): Promise<void> {
    const transport = this.#live;
    if (!this.error || !this.seekable) return;
    await transport.resume(() => this.#pipeline.forgetKeys());
  }

  /** Stops, and frees the decoders, the input and the outputs. Any later command throws. */
  dispose(): Promise<void> {
    return this.#disposing ??= this.#dispose();
  }

  /** The same, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  /** Listens for an event. */
  override addEventListener(
    type: PlaybackEventType,
    listener: (event: PlaybackEvent) => void,
    options?: boolean | AddEventListenerOptions,
  ): void;
  /** Listens for an event of your own. */
  override addEventListener(...args: Parameters<EventTarget["addEventListener"]>): void;
  override addEventListener(type: string, listener: unknown, options?: boolean | AddEventListenerOptions): void {
    super.addEventListener(type, listener as EventListener, options);
  }

  /** Stops listening for an event. */
  override removeEventListener(
    type: PlaybackEventType,
    listener: (event: PlaybackEvent) => void,
    options?: boolean | EventListenerOptions,
  ): void;
  /** Stops listening for an event of your own. */
  override removeEventListener(...args: Parameters<EventTarget["removeEventListener"]>): void;
  override removeEventListener(type: string, listener: unknown, options?: boolean | EventListenerOptions): void {
    super.removeEventListener(type, listener as EventListener, options);
  }

  get #live(): Transport {
    if (!this.#lifetime.signal.aborted) return this.#transport;
    throw new BioscopeError("usage", "disposed", "This playback has been disposed. Open a new one.");
  }

  #changeProgram(program: number, audioStream: number | null | undefined): Promise<void> {
    const videoStream = this.#options.videoStream === null ? null : undefined;
    return this.#live.resume(() => this.#pipeline.select({ program, videoStream, audioStream }), "another-picture");
  }

  get #naturalSize(): number[] {
    return naturalSize(this.#transport.scheduler.pictures.lastFormat ?? this.#pipeline.source.selection.video);
  }

  readonly #listenForCues = (onCue: (cue: Cue) => void): void => {
    const { cues, source } = this.#pipeline;
    cues.listeners.add(onCue);
    if (source.selection.onCue) cues.repeat(0, [onCue]);
    else this.#live.resume(() => this.#pipeline.selectCues());
  };

  #checkSeek(seconds: number): void {
    if (!this.#live.seekable) {
      throw new BioscopeError("input", "not-seekable", `${this.#pipeline.name} is a stream: it cannot seek.`);
    }
    within("The position", seconds, -Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
  }

  #setGain(volume: number, muted: boolean): void {
    this.#live.scheduler.sound.gain = muted ? 0 : volume;
    if (volume === this.#volume && muted === this.#muted) return;
    this.#volume = volume;
    this.#muted = muted;
    this.#emit("volumechange");
  }

  readonly #emit: Emit = (type, detail) => {
    if (type === "playing" || type === "pause") this.#settleStarts();
    this.#readiness.before(type);
    if (type === "timeupdate" || type === "seeked" || type === "ended") this.#textTracks.forEach((one) => one.update());
    this.#dispatch(type, detail);
    if (type === "seeked") this.#readiness.update();
  };

  readonly #dispatch: Emit = (type, detail) => {
    if (this.#lifetime.signal.aborted) return;
    this.dispatchEvent(Object.assign(new Event(type), { position: this.currentTime }, detail));
  };

  readonly #finish = (): void => {
    this.#settleStarts();
    this.#settled = true;
    this.#finished.resolve(this.report);
  };

  readonly #abort = (): void => void this.dispose().catch(() => {});

  #settleStarts(): void {
    for (const resolve of this.#starts.splice(0)) resolve();
  }

  #renewFinished(): void {
    if (this.#settled) this.#finished = Promise.withResolvers();
    this.#settled = false;
  }

  async #dispose(): Promise<void> {
    this.#options.signal?.removeEventListener("abort", this.#abort);
    this.#lifetime.abort();
    this.#cancelAnnouncing();
    const release = this.#clock.hold();
    try {
      await this.#transport.close();
      await this.#pipeline.close();
    } finally {
      this.#finish();
      await disposeOutputs(this.#options).finally(release);
    }
  }
}
