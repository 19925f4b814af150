/// <reference lib="dom" />
import { defaultStream, type MediaInfo } from "../../../engine/demux/info.ts";
import { BioscopeError } from "../../../engine/errors.ts";
import type { EventDetail, PlaybackEventType } from "../../../engine/playback/events.ts";
import type { TitleSource } from "../../../engine/reel/title-source.ts";
import { realWork } from "../../../engine/sync/real-clock.ts";
import type { PlaylistEntry } from "../../core/playlist.ts";
import type { OpenRequest, Playable, Settings } from "../../core/ports/playback.ts";
import { Buffers, isSupported } from "./buffers.ts";
import { demux, type Demuxed, unplayable } from "./demux.ts";
import { Feed, type Lane } from "./feed.ts";
import { packagingOf } from "./segments.ts";
import { TitleReader } from "./title-reader.ts";

/** How much is read ahead: before the viewer has played anything, where a key may cost them a play, and otherwise. */
const AHEAD_SECONDS = { unplayed: 0.5, metered: 6, usual: 20 };
/** Containers round their times to this. */
const TICK_SECONDS = 0.001;
/** A browser stalls at a hole in a track that is longer than a frame or two. */
const GAP_CHECK_MS = 250;
const HALTS = new Set<PlaybackEventType>(["pause", "seeking", "waiting", "ended", "error", "locked"]);

/** The media element, which titles use in turn. */
export interface Outlet {
  readonly video: HTMLVideoElement;
  /** The browser will not play until the viewer presses something. */
  onRefused(): void;
  /** The element's figures are about to start again from nothing. */
  onDetach(): void;
}

/** From one start or seek to the next. */
interface Run {
  readonly over: AbortController;
  /** There once the element has been sent to the run's start. */
  feed?: Feed;
  /** How feeding ended. The element may still have much to play. */
  outcome?: "complete" | BioscopeError;
}

/** Only the text of a browser's error tells a missing sound device from media that it cannot decode. */
function mediaError(reason = ""): BioscopeError {
  if (!/MediaSinkAudio|AUDIO_RENDERER/.test(reason)) return unplayable("this title", reason);
  return new BioscopeError(
    "unavailable",
    "no-audio",
    "The sound cannot be played. Connect loudspeakers or headphones.",
  );
}

/** One title, played by a `<video>` through `MediaSource`. The browser decodes, keeps sync, and changes the speed. */
export class MediaPlayback implements Playable {
  readonly duration: number;
  readonly seekable = true;
  readonly videoStream: number | null;
  audioStream: number | null;
  paused = true;
  seeking = false;
  ended = false;
  loop = false;
  readonly #settings: Omit<Settings, "loop">;
  readonly #listeners: [PlaybackEventType, (event: EventDetail) => void][] = [];
  readonly #disposed = new AbortController();
  readonly #metered: boolean;
  #media: Demuxed;
  #buffers: Buffers | undefined;
  /** The position, while the element's own is not to be believed. */
  #heldSeconds: number | undefined;
  #run: Run | undefined;
  /** Runs take turns on the buffers. */
  #turn: Promise<unknown> = Promise.resolve();
  #arrival = Promise.withResolvers<void>();
  #stopped = false;
  #hasPlayed = false;
  #toldPlaying = false;
  #needsDemux = false;

  private constructor(
    private readonly outlet: Outlet,
    private readonly reader: TitleReader,
    media: Demuxed,
    entry: PlaylistEntry,
    { volume, muted, playbackRate, startSeconds }: OpenRequest,
  ) {
    this.#media = media;
    this.#settings = { volume, muted, playbackRate };
    this.duration = entry.title!.durationSeconds;
    this.#metered = entry.title!.access === "online";
    this.#heldSeconds = Math.min(startSeconds, this.duration);
    this.videoStream = defaultStream(media.info.streams, "video")?.index ?? null;
    this.audioStream = defaultStream(media.info.streams, "audio")?.index ?? null;
  }

  /** Reads a title's headers. The element is left alone until the first command. */
  static async open(outlet: Outlet, entry: PlaylistEntry, request: OpenRequest): Promise<MediaPlayback> {
    const reader = new TitleReader(entry.input as TitleSource, request.keys, realWork(request.signal));
    return new MediaPlayback(outlet, reader, await demux(reader, entry.title!.durationSeconds), entry, request);
  }

  get info(): MediaInfo {
    return this.#media.info;
  }

  get currentTime(): number {
    return this.#heldSeconds ??
      Math.max(0, Math.min(this.duration, this.#video.currentTime - this.#media.prerollSeconds));
  }

  get volume(): number {
    return this.#settings.volume;
  }

  set volume(volume: number) {
    this.#set("volume", volume, "volumechange");
  }

  get muted(): boolean {
    return this.#settings.muted;
  }

  set muted(muted: boolean) {
    this.#set("muted", muted, "volumechange");
  }

  get playbackRate(): number {
    return this.#settings.playbackRate;
  }

  set playbackRate(rate: number) {
    this.#set("playbackRate", rate, "ratechange");
  }

  addEventListener(type: PlaybackEventType, listener: (event: EventDetail) => void): void {
    this.#listeners.push([type, listener]);
  }

  async play(): Promise<void> {
    const wasPaused = this.paused;
    this.paused = false;
    this.#hasPlayed = true;
    if (wasPaused) this.#emit("play");
    if (this.ended) return await this.seek(0);
    if (this.#stopped || !this.#run) return await this.retry();
    this.#follow();
  }

  pause(): void {
    if (this.paused) return;
    this.paused = true;
    this.#follow();
    this.#emit("pause");
  }

  seek(seconds: number): Promise<void> {
    const target = Math.max(0, Math.min(seconds, this.duration));
    // Showing the first frame is no seek.
    if (!this.#run && target === this.currentTime) return this.retry();
    const { feed, outcome } = this.#run ?? {};
    const at = target + this.#media.prerollSeconds;
    const isBuffered = feed && !this.#stopped && at >= feed.keptSeconds && at < feed.fedSeconds - 0.5 &&
      at < this.#buffers!.endSeconds && !(outcome instanceof BioscopeError);
    this.#heldSeconds = target;
    this.seeking = true;
    this.ended = false;
    this.reader.forget();
    if (isBuffered) this.#video.currentTime = at;
    else this.#restart();
    this.#emit("seeking");
    return this.#arrival.promise;
  }

  async step(direction: 1 | -1): Promise<void> {
    this.pause();
    const { tracks, originSeconds } = this.#media;
    const frame = await tracks[this.videoStream ?? -1]?.frameAt(this.currentTime + originSeconds + TICK_SECONDS);
    if (!frame) return;
    const next = direction > 0
      ? frame.timestamp + frame.duration
      : (await tracks[this.videoStream!].frameAt(frame.timestamp - 2 * TICK_SECONDS) ?? frame).timestamp;
    if (next - originSeconds < this.duration) await this.seek(next - originSeconds + TICK_SECONDS);
  }

  async selectAudioStream(index: number): Promise<void> {
    if (index === this.audioStream) return;
    await packagingOf(this.#media.tracks[index], isSupported);
    this.audioStream = index;
    if (this.#run && !this.#stopped && !this.ended) this.#restart();
    this.#emit("streamchange");
  }

  retry(): Promise<void> {
    if (this.#run && !this.#stopped) return Promise.resolve();
    this.#restart();
    return this.#arrival.promise;
  }

  dispose(): Promise<void> {
    this.#heldSeconds = this.currentTime;
    this.#disposed.abort();
    this.#arrival.resolve();
    if (this.#run) {
      this.#run.over.abort();
      this.outlet.onDetach();
      this.#video.removeAttribute("src");
      this.#video.load();
    }
    return Promise.resolve();
  }

  get #video(): HTMLVideoElement {
    return this.outlet.video;
  }

  #emit(type: PlaybackEventType, detail: EventDetail = {}): void {
    // The element tells this again after each change to its buffers.
    if (type === "playing" && this.#toldPlaying) return;
    if (type === "playing" || HALTS.has(type)) this.#toldPlaying = type === "playing";
    for (const [wanted, listener] of this.#listeners) {
      if (wanted === type && !this.#disposed.signal.aborted) listener(detail);
    }
  }

  #set<Name extends keyof Omit<Settings, "loop">>(name: Name, value: Settings[Name], type: PlaybackEventType): void {
    if (this.#settings[name] === value) return;
    this.#settings[name] = value;
    if (this.#run) Object.assign(this.#video, { [name]: value });
    this.#emit(type);
  }

  /** Makes the element play or stand still. */
  #follow(): void {
    const video = this.#video;
    if (!this.#run) return;
    if (this.paused || this.#stopped) return video.pause();
    if (!this.#run.feed) return;
    if (video.ended && !video.seeking) return this.#ranOut();
    video.play().catch(({ name }) => {
      if (name !== "NotAllowedError" || this.#disposed.signal.aborted) return;
      this.pause();
      this.outlet.onRefused();
    });
  }

  #listen(): void {
    const video = this.#video;
    const { signal } = this.#disposed;
    const on = (type: string, listener: () => unknown): void => video.addEventListener(type, listener, { signal });
    const isLive = (): boolean => this.#heldSeconds === undefined;
    const arrive = (): void => {
      if (isLive() || !this.#run?.feed || this.#stopped || this.ended || video.seeking || video.readyState < 2) return;
      const wasSeeking = this.seeking;
      this.#heldSeconds = undefined;
      this.seeking = false;
      this.#settle();
      this.#emit(wasSeeking ? "seeked" : "timeupdate");
      if (video.ended || video.paused) this.#follow();
      else if (video.readyState > 2) this.#emit("playing");
    };
    on("seeked", arrive);
    on("loadeddata", arrive);
    on("canplay", arrive);
    for (const type of ["playing", "timeupdate", "waiting"] as const) {
      on(type, () => isLive() && !this.paused && this.#emit(type));
    }
    on("resize", () => this.#emit("resize"));
    on("ended", () => isLive() && !this.paused && video.ended && this.#ranOut());
    on("error", () => this.#stop(mediaError(video.error?.message)));
    // The browser has controls of its own: on a picture-in-picture window, and an iPhone's full screen.
    on("pause", () => isLive() && video.paused && !video.ended && this.pause());
    on("play", () => isLive() && !video.paused && this.paused && this.play());
    const timer = setInterval(() => this.#jumpGap(), GAP_CHECK_MS);
    signal.addEventListener("abort", () => clearInterval(timer));
  }

  #jumpGap(): void {
    const { buffered, currentTime, readyState, paused, seeking } = this.#video;
    if (!this.#run?.feed || this.#stopped || readyState > 2 || (paused && !seeking && readyState > 1)) return;
    for (let index = 0; index < buffered.length; index++) {
      if (buffered.start(index) > currentTime) {
        return void (this.#video.currentTime = buffered.start(index) + TICK_SECONDS);
      }
      if (buffered.end(index) > currentTime + 0.5) return;
    }
  }

  #settle(): void {
    this.#arrival.resolve();
    this.#arrival = Promise.withResolvers();
  }

  /** Starts feeding anew from the present position. */
  #restart(): void {
    if (this.#disposed.signal.aborted) return;
    if (!this.#run) this.#listen();
    const seconds = this.#heldSeconds = this.currentTime;
    this.#run?.over.abort();
    this.#stopped = false;
    this.#video.pause();
    const run: Run = this.#run = { over: new AbortController() };
    this.#turn = this.#turn.then(() => this.#feed(run, seconds)).then(() => "complete" as const, (error) => {
      // A demuxer that has met a refusal may have kept something of it.
      this.#needsDemux ||= !run.over.signal.aborted || this.reader.padded !== undefined;
      return error instanceof BioscopeError ? error : unplayable("this title", error);
    }).then((outcome) => {
      if (run.over.signal.aborted) return;
      run.outcome = outcome;
      const leftSeconds = run.feed ? this.#buffers!.endSeconds - this.#media.prerollSeconds - this.currentTime : 0;
      const isAtLimit = this.currentTime >= this.reader.limitSeconds - TICK_SECONDS;
      if (outcome !== "complete" && (leftSeconds <= TICK_SECONDS || isAtLimit)) this.#stop(outcome);
      else this.#buffers!.end();
    });
  }

  async #feed(run: Run, seconds: number): Promise<void> {
    const { over: { signal } } = run;
    const { reader, outlet } = this;
    const video = this.#video;
    signal.throwIfAborted();
    if (this.#needsDemux) this.#media = await demux(reader, this.duration);
    this.#needsDemux = false;
    const { tracks, originSeconds, prerollSeconds } = this.#media;
    const lanes: Lane[] = [];
    for (const track of [tracks[this.videoStream ?? -1], tracks[this.audioStream ?? -1]]) {
      if (track) lanes.push({ track, packaging: await packagingOf(track, isSupported) });
    }
    signal.throwIfAborted();
    const types = lanes.map(({ packaging }) => packaging.type);
    if (video.error || String(types) !== String(this.#buffers?.types)) {
      outlet.onDetach();
      this.#buffers = undefined;
      this.#buffers = await Buffers.attach(video, types, signal);
    }
    const buffers = this.#buffers!;
    await buffers.reset(this.duration + prerollSeconds);
    signal.throwIfAborted();
    Object.assign(video, this.#settings, { currentTime: seconds + prerollSeconds });
    run.feed = new Feed(
      {
        video,
        buffers,
        reader,
        packetShiftSeconds: prerollSeconds - originSeconds,
        titleShiftSeconds: prerollSeconds,
        position: () => this.currentTime + prerollSeconds,
        aheadSeconds: () =>
          AHEAD_SECONDS[!this.#hasPlayed ? "unplayed" : this.#metered ? "metered" : "usual"] *
          Math.max(1, this.playbackRate),
      },
      seconds + prerollSeconds,
      signal,
    );
    if (!this.paused) this.#follow();
    await run.feed.run(lanes);
  }

  /** The element has played all that it was given. */
  #ranOut(): void {
    const { outcome } = this.#run!;
    if (outcome !== "complete") {
      // What was refused a while ago may be there now: a code was given, or the connection is back.
      this.#heldSeconds = Math.min(this.currentTime, this.reader.limitSeconds);
      if (this.reader.limitSeconds - this.#heldSeconds < 0.5) this.#heldSeconds = this.reader.limitSeconds;
      return this.#restart();
    }
    if (this.loop) return void this.seek(0);
    this.#heldSeconds = this.duration;
    this.ended = this.paused = true;
    this.#emit("timeupdate");
    this.#emit("ended");
  }

  #stop(error: BioscopeError): void {
    if (this.#stopped) return;
    this.#heldSeconds = this.currentTime;
    this.#stopped = true;
    this.seeking = false;
    this.#run?.over.abort();
    this.#video.pause();
    this.#settle();
    this.#emit(error.kind === "locked" ? "locked" : "error", { message: error.message, error });
  }
}
