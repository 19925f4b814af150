import { BioscopeError, messageOf } from "../../../engine/errors.ts";
import type { StreamInfo } from "../../../engine/demux/info.ts";
import type { PlayerApi } from "../api.ts";
import type { OpenTitle } from "../playlist-loader.ts";
import type { Host } from "../ports/host.ts";
import { type PositionTarget, watchPosition } from "../position-watch.ts";
import { type Preferences, preferencesOf, type RememberingTarget } from "../remembering.ts";
import { type Caption, type SubtitleSource, textOf } from "./caption.ts";
import { inLanguage } from "./language.ts";
import { subtitleSources } from "./sources.ts";

/** The most subtitles that show at once. */
export const MAX_SHOWING = 12;
const SAME_MOMENT_SECONDS = 0.0005;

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
  readonly #look: () => void;
  readonly #warned = new Set<string>();
  #captions: (() => readonly Caption[]) | undefined;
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
    player.onEvent(({ type }) => type === "trackchange" && (this.#captions = undefined));
    this.#look = watchPosition(player, (seconds) => this.#update(seconds + SAME_MOMENT_SECONDS));
  }

  /** The choice of languages that holds for the titles that follow. */
  get languages(): Preferences {
    return { subtitles: this.#wanted, audioLanguage: this.#audioLanguage };
  }

  /** The sounds of the title that is open. */
  get sounds(): StreamInfo[] {
    return this.player.playback?.info.streams.filter(({ type }) => type === "audio") ?? [];
  }

  /** Takes up a title that has been opened. The sound is chosen at once, and the subtitles when this resolves. */
  async follow(loaded: OpenTitle): Promise<void> {
    const { player } = this;
    this.#loaded = loaded;
    this.sources = [];
    this.source = this.#captions = undefined;
    this.#look();
    const sound = this.#audioLanguage && inLanguage(this.sounds, this.#audioLanguage);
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
    const preferred = sources.filter((source) => source.preferred);
    const spoken = preferred.length > 1
      ? inLanguage(preferred, player.options.language ?? this.host.language)
      : undefined;
    const source = given[0] ?? (this.#wanted === undefined ? spoken ?? preferred[0] : this.#find(this.#wanted));
    if (source) await this.#show(source);
    else if (subtitles && subtitles === this.#wanted && !isOff(subtitles)) {
      this.#warnOnce(`There are no subtitles "${subtitles}".`);
    }
  }

  /** Shows the subtitles of a number from 1 or a language, or with `off` none. */
  async selectSubtitles(choice: string | number): Promise<void> {
    const source = this.#find(String(choice));
    if (!source && !isOff(String(choice))) {
      throw new BioscopeError("usage", "no-such-stream", `There are no subtitles "${choice}" in this title.`);
    }
    this.#wanted = source?.language || String(choice);
    if (source !== this.source) await this.#show(source);
  }

  /** Plays the sound of a number from 1, or a language. */
  async selectSound(choice: string | number): Promise<void> {
    const sound = this.sounds[Number(choice) - 1] ?? inLanguage(this.sounds, String(choice));
    if (!sound) throw new BioscopeError("usage", "no-such-stream", `There is no sound "${choice}" in this title.`);
    this.#audioLanguage = sound.language;
    await this.player.selectAudioStream(sound.index);
  }

  #find(choice: string): SubtitleSource | undefined {
    return isOff(choice) ? undefined : this.sources[Number(choice) - 1] ?? inLanguage(this.sources, choice);
  }

  #warnOnce(message: string): void {
    if (this.#warned.size < this.#warned.add(message).size) this.player.warn(message);
  }

  async #show(source: SubtitleSource | undefined): Promise<void> {
    this.source = source;
    this.#captions = undefined;
    try {
      const captions = await source?.open((problem) => this.#warnOnce(`${source.origin}: ${problem}.`));
      if (this.source !== source) return;
      this.#captions = captions;
      const subtitles = source ? this.sources.indexOf(source) + 1 : null;
      this.player.emit("subtitlechange", { subtitles, name: source?.name, language: source?.language || undefined });
    } catch (error) {
      this.#warnOnce(`The subtitles ${source?.origin} are skipped: ${messageOf(error).replace(/\.$/, "")}.`);
      this.sources = this.sources.filter((other) => other !== source);
      if (this.source === source) this.source = undefined;
    }
    this.#look();
  }

  /** Works out what shows, and gives the next position at which that changes. */
  #update(seconds: number): number {
    const showing: Caption[] = [];
    let nextSeconds = Infinity;
    for (const caption of this.#captions?.() ?? []) {
      if (caption.endSeconds <= seconds) continue;
      const started = caption.startSeconds <= seconds;
      if (started && showing.length < MAX_SHOWING) showing.push(caption);
      nextSeconds = Math.min(nextSeconds, started ? caption.endSeconds : caption.startSeconds);
    }
    if (showing.length !== this.showing.length || showing.some((caption, index) => caption !== this.showing[index])) {
      this.showing = showing;
      this.player.emit("cuechange", { text: showing.map(textOf).join("\n") });
    }
    return nextSeconds;
  }
}

function isOff(choice: string): boolean {
  return /^(off|none|0)$/i.test(choice.trim());
}
