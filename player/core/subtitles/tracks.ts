import { BioscopeError, messageOf } from "../../../engine/errors.ts";
import { programOf, type StreamInfo } from "../../../engine/demux/info.ts";
import type { PlayerApi } from "../api.ts";
import { SUBTITLE_LIMITS } from "../options.ts";
import type { OpenTitle } from "../playlist-loader.ts";
import type { Host } from "../ports/host.ts";
import { type PositionTarget, watchPosition } from "../position-watch.ts";
import { type Preferences, preferencesOf, type RememberingTarget } from "../remembering.ts";
import { type Caption, type CaptionReader, type SubtitleSource, textOf } from "./caption.ts";
import { subtitlesIn, unaskedSubtitles } from "./choose.ts";
import { closedCaptionSources } from "./embedded.ts";
import { inLanguage } from "./language.ts";
import { subtitleSources } from "./sources.ts";

/** The most subtitles that show at once. A sign in an ASS script can be made of hundreds of events. */
export const MAX_SHOWING = 15;
export const MAX_SHOWING_EVENTS = 2000;
const CLOSED_CAPTIONS = /^cc[1-4]$/i;
/** Subtitle files round their times to milliseconds. */
const CUE_ROUNDING_SECONDS = 0.0005;

/** What choosing tracks needs of a player. */
export type TracksTarget =
  & PositionTarget
  & RememberingTarget
  & Pick<PlayerApi, "options" | "playback" | "track" | "selectAudioStream" | "emit" | "warn">;

/** Which subtitles and which sound play. A choice of language holds for the titles that follow. */
export class Tracks {
  /** The subtitles of the title that is open. */
  sources: SubtitleSource[] = [];
  /** The chosen one. */
  source: SubtitleSource | undefined;
  /** The subtitles that are due now. `cuechange` tells when they change. */
  showing: readonly Caption[] = [];
  /** The first that is not due yet. */
  next: Caption | undefined;
  /** Resolves when the subtitles that began before the last seek have been looked for. */
  lookingBack: Promise<void> | undefined;
  readonly #look: () => void;
  readonly #warned = new Set<string>();
  #captions: CaptionReader | undefined;
  #size: number;
  #delaySeconds: number;
  /** How many coded cues there were when closed captions were last looked for. Undefined while a title is taken up. */
  #codedCount: number | undefined;
  /** A warning that waits, as closed captions may yet turn up. */
  #missing: string | undefined;
  #loaded: OpenTitle | undefined;
  #wanted: string | undefined;
  #audioLanguage: string | undefined;
  #firstTrack: number | undefined;

  constructor(
    private readonly player: TracksTarget,
    private readonly host: Pick<Host, "language" | "decodeText" | "files">,
  ) {
    ({ subtitles: this.#wanted, audioLanguage: this.#audioLanguage } = preferencesOf(player));
    // Before the watch, which would otherwise look for the new position in the old title's subtitles.
    player.onEvent(({ type }) => {
      if (type === "trackchange") this.#captions = this.#codedCount = undefined;
      if (type === "seeked") this.#lookBack();
      if (type === "ended" || type === "close") this.#warnOfMissing();
    });
    this.#size = withinSizes(player.options.subtitleSize ?? 1);
    this.#delaySeconds = withinDelays(player.options.subtitleDelaySeconds ?? 0);
    this.#look = watchPosition(player, () => this.#update(this.seconds + CUE_ROUNDING_SECONDS) + this.#delaySeconds);
  }

  /** How many times larger than usual the viewer wants subtitles. `subtitlestyle` tells when it changes. */
  get size(): number {
    return this.#size;
  }

  set size(size: number) {
    this.#adjust(withinSizes(size), this.#delaySeconds);
  }

  /** How much later than their times subtitles show. */
  get delaySeconds(): number {
    return this.#delaySeconds;
  }

  set delaySeconds(seconds: number) {
    this.#adjust(this.#size, withinDelays(seconds));
  }

  /** The position on the subtitles' own timeline. */
  get seconds(): number {
    return this.player.currentTime - this.#delaySeconds;
  }

  /** The choice of languages that holds for the titles that follow. */
  get languages(): Preferences {
    return { subtitles: this.#wanted, audioLanguage: this.#audioLanguage };
  }

  /** The sounds of the title that is open. In a broadcast with several programmes, choosing one chooses its programme. */
  get sounds(): StreamInfo[] {
    const info = this.player.playback?.info;
    return info?.streams.filter(({ type }) => type === "audio").map((sound) => {
      const title = sound.title ?? programOf(info, sound)?.name;
      return title ? { ...sound, title } : sound;
    }) ?? [];
  }

  /** The sound in a language, beside the picture that plays. */
  #soundIn(language: string): StreamInfo | undefined {
    const { playback } = this.player;
    const playing = playback?.info.streams[playback.videoStream ?? playback.audioStream ?? -1];
    const program = playback && programOf(playback.info, playing);
    return inLanguage(this.sounds.filter(({ index }) => program?.streams.includes(index) ?? true), language);
  }

  /** Takes up a title that has been opened. The sound is chosen at once, and the subtitles when this resolves. */
  async follow(loaded: OpenTitle): Promise<void> {
    const { player } = this;
    this.#loaded = loaded;
    this.sources = [];
    this.source = this.#captions = this.#codedCount = undefined;
    this.#look();
    const sound = this.#audioLanguage && this.#soundIn(this.#audioLanguage);
    if (sound && player.playback?.seekable) player.selectAudioStream(sound.index);
    // Only the options are warned of: what was chosen in an earlier title is no more than a preference.
    const { subtitleFile, subtitles, audioLanguage } = player.options;
    if (!sound && audioLanguage && audioLanguage === this.#audioLanguage) {
      this.#warnOnce(`There is no sound in "${audioLanguage}".`);
    }

    const given = subtitleFile && this.host.files && (this.#firstTrack ??= player.track) === player.track
      ? [await this.host.files.subtitleFile(subtitleFile)]
      : [];
    const sources = [...given, ...await subtitleSources(loaded, this.host)];
    if (this.#loaded !== loaded) return;
    this.sources = sources;
    this.#codedCount = 0;
    const unasked = this.#unasked(sound || this.sounds.find(({ index }) => index === player.playback?.audioStream));
    const source = given[0] ?? (this.#wanted === undefined ? unasked : this.#find(this.#wanted));
    if (source) await this.#show(source);
    else if (subtitles && subtitles === this.#wanted && !isOff(subtitles)) {
      this.#missing = `There are no subtitles "${subtitles}".`;
      if (!CLOSED_CAPTIONS.test(subtitles) && Number(subtitles) !== sources.length + 1) this.#warnOfMissing();
    }
    this.#look();
  }

  /** Shows the subtitles of a number from 1, a language or a channel such as `cc1`, or with `off` none. */
  async selectSubtitles(choice: string | number): Promise<void> {
    const source = this.#find(String(choice));
    if (!source && !isOff(String(choice))) {
      throw new BioscopeError("usage", "no-such-stream", `There are no subtitles "${choice}" in this title.`);
    }
    this.#wanted = source?.language || (CLOSED_CAPTIONS.test(source?.origin ?? "") ? source!.origin : String(choice));
    if (source !== this.source) await this.#show(source);
  }

  /** Plays the sound of a number from 1, or a language. */
  async selectSound(choice: string | number): Promise<void> {
    const sound = this.sounds[Number(choice) - 1] ?? this.#soundIn(String(choice));
    if (!sound) throw new BioscopeError("usage", "no-such-stream", `There is no sound "${choice}" in this title.`);
    this.#audioLanguage = sound.language;
    const unasked = this.#unasked(sound);
    const follows = this.#wanted === undefined && (!this.source || this.source.forced) && unasked !== this.source;
    await Promise.all([this.player.selectAudioStream(sound.index), follows && this.#show(unasked)]);
  }

  #unasked(sound: StreamInfo | undefined): SubtitleSource | undefined {
    return unaskedSubtitles(this.sources, this.player.options.language ?? this.host.language, sound?.language);
  }

  #find(choice: string): SubtitleSource | undefined {
    if (CLOSED_CAPTIONS.test(choice)) return this.sources.find(({ origin }) => origin === choice.toUpperCase());
    return isOff(choice) ? undefined : this.sources[Number(choice) - 1] ?? subtitlesIn(this.sources, choice);
  }

  #adjust(size: number, delaySeconds: number): void {
    if (size === this.#size && delaySeconds === this.#delaySeconds) return;
    const later = delaySeconds > this.#delaySeconds;
    [this.#size, this.#delaySeconds] = [size, delaySeconds];
    if (later) this.#lookBack();
    this.#look();
    this.player.emit("subtitlestyle", { size, delaySeconds });
  }

  #lookBack(): void {
    if (this.seconds > 0 && this.#captions) this.lookingBack = this.source?.lookBack?.(this.seconds, this.#look);
  }

  /** Lists the channels of closed captions that are new, and shows one that was asked for. */
  #findClosedCaptions(): void {
    const loaded = this.#loaded;
    if (!loaded || this.#codedCount === undefined || this.#codedCount === loaded.cues.codedCount) return;
    this.#codedCount = loaded.cues.codedCount;
    const added = closedCaptionSources(loaded).filter(({ origin }) => !this.#find(origin));
    if (added.length === 0) return;
    this.sources = [...this.sources, ...added];
    const wanted = !this.source && this.#wanted && this.#find(this.#wanted);
    if (wanted) this.#show(wanted);
  }

  #warnOfMissing(): void {
    if (this.#missing) this.#warnOnce(this.#missing);
  }

  #warnOnce(message: string): void {
    if (this.#warned.size < this.#warned.add(message).size) this.player.warn(message);
  }

  async #show(source: SubtitleSource | undefined): Promise<void> {
    this.source = source;
    this.#captions = this.#missing = undefined;
    // A virtual clock would run on while they are read.
    const release = this.player.clock.hold();
    try {
      const captions = await source?.open((problem) => this.#warnOnce(`${source.origin}: ${problem}.`));
      if (this.source !== source) return;
      this.#captions = captions;
      this.#lookBack();
      const subtitles = source ? this.sources.indexOf(source) + 1 : null;
      this.player.emit("subtitlechange", { subtitles, name: source?.name, language: source?.language || undefined });
    } catch (error) {
      this.#warnOnce(`The subtitles ${source?.origin} are skipped: ${messageOf(error).replace(/\.$/, "")}.`);
      this.sources = this.sources.filter((other) => other !== source);
      if (this.source === source) this.source = undefined;
    } finally {
      release();
    }
    this.#look();
  }

  /** Works out what shows, and gives the next position at which that changes. */
  #update(seconds: number): number {
    const showing: Caption[] = [];
    let nextSeconds = Infinity;
    this.#findClosedCaptions();
    this.next = undefined;
    for (const caption of this.#captions?.(seconds) ?? []) {
      if (caption.endSeconds <= seconds) continue;
      const started = caption.startSeconds <= seconds;
      if (started && showing.length < (caption.ass ? MAX_SHOWING_EVENTS : MAX_SHOWING)) showing.push(caption);
      if (!started && caption.startSeconds < (this.next?.startSeconds ?? Infinity)) this.next = caption;
      nextSeconds = Math.min(nextSeconds, started ? caption.endSeconds : caption.startSeconds);
    }
    if (showing.length !== this.showing.length || showing.some((caption, index) => caption !== this.showing[index])) {
      this.showing = showing;
      this.player.emit("cuechange", { text: showing.map(textOf).filter(Boolean).slice(0, MAX_SHOWING).join("\n") });
    }
    return nextSeconds;
  }
}

function withinSizes(size: number): number {
  return Math.max(SUBTITLE_LIMITS.leastSize, Math.min(SUBTITLE_LIMITS.mostSize, size || 1));
}

/** In whole milliseconds, so that steps add up. */
function withinDelays(seconds: number): number {
  const { mostDelaySeconds: most } = SUBTITLE_LIMITS;
  return Math.round(Math.max(-most, Math.min(most, seconds)) * 1000) / 1000 || 0;
}

function isOff(choice: string): boolean {
  return /^(off|none|0)$/i.test(choice.trim());
}
