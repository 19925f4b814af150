import type { Cue, StreamInfo } from "../demux/info.ts";

/** What the web's tracks have in common. */
export interface Track {
  /** The index of its stream, as text. */
  readonly id: string;
  /** `main` for the default sound and `alternative` for any other; `subtitles` for text. */
  readonly kind: string;
  /** Its name, or an empty string. */
  readonly label: string;
  /** Its language as the media spells it, or an empty string. */
  readonly language: string;
}

/** Tracks in the order of their streams. */
export interface TrackList<T> extends ReadonlyArray<T> {
  /** The track with an `id`, or null. */
  getTrackById(id: string): T | null;
}

/** An audio stream, in the shape of the web's `AudioTrack`. */
export interface AudioTrack extends Track {
  /** Whether it is the one being played. Setting it to true changes to it; one track always stays enabled. */
  enabled: boolean;
}

/** A subtitle, in the shape of the web's `VTTCue`. */
export interface TextTrackCue {
  /** When it appears, in seconds. */
  readonly startTime: number;
  /** When it goes. */
  readonly endTime: number;
  /** Its text. Tags such as `<i>` stay; the override codes of ASS do not. */
  readonly text: string;
}

/** A stream of text subtitles, in the shape of the web's `TextTrack`. It fires `cuechange`. */
export interface TextTrack extends Track, EventTarget {
  /** Cues are gathered unless it is `disabled`, as at first. `showing` draws nothing: that is the app's to do. */
  mode: "disabled" | "hidden" | "showing";
  /** The cues read so far, in order of time; null while disabled. */
  readonly cues: readonly TextTrackCue[] | null;
  /** Those of them that show at the present position. */
  readonly activeCues: readonly TextTrackCue[] | null;
}

/** Gives an array the look-up of the web's lists. */
export function trackList<T extends Track>(tracks: T[]): TrackList<T> {
  const getTrackById = (id: string): T | null => tracks.find((track) => track.id === id) ?? null;
  return Object.freeze(Object.defineProperty(tracks, "getTrackById", { value: getTrackById })) as TrackList<T>;
}

function facts({ index, title = "", language = "" }: StreamInfo, kind: string): Track {
  return { id: String(index), kind, label: title, language };
}

/** The track of an audio stream. */
export function audioTrack(
  stream: StreamInfo,
  isMain: boolean,
  isPlaying: () => boolean,
  play: () => void,
): AudioTrack {
  return {
    ...facts(stream, isMain ? "main" : "alternative"),
    get enabled(): boolean {
      return isPlaying();
    },
    set enabled(enabled: boolean) {
      if (enabled) play();
    },
  };
}

/** An ASS event has eight fields before its text, which may be a drawing. */
function textOfAss(event: string): string {
  const text = event.split(",").slice(8).join(",");
  return text.replace(/\{[^{}]*\\p[1-9][^{}]*\}[^{]*|\{[^{}]*\}/g, "").replace(/\\N/gi, "\n").replaceAll(
    "\\h",
    "\u00a0",
  );
}

/** The track of a subtitle stream. */
export class CueTrack extends EventTarget implements TextTrack {
  declare readonly id: string;
  declare readonly kind: string;
  declare readonly label: string;
  declare readonly language: string;
  #mode: TextTrack["mode"] = "disabled";
  readonly #cues: TextTrackCue[] = [];
  #told: readonly TextTrackCue[] = [];

  /** `listen` is called whenever it is enabled, with where the cues are to go. */
  constructor(
    private readonly stream: StreamInfo,
    private readonly position: () => number,
    private readonly listen: (onCue: (cue: Cue) => void) => void,
  ) {
    super();
    Object.assign(this, facts(stream, "subtitles"));
  }

  get mode(): TextTrack["mode"] {
    return this.#mode;
  }

  set mode(mode: TextTrack["mode"]) {
    if (!["disabled", "hidden", "showing"].includes(mode)) return;
    this.#mode = mode;
    if (mode !== "disabled") this.listen(this.#add);
  }

  get cues(): readonly TextTrackCue[] | null {
    return this.#mode === "disabled" ? null : this.#cues;
  }

  get activeCues(): readonly TextTrackCue[] | null {
    const seconds = this.position();
    return this.cues?.filter(({ startTime, endTime }) => startTime <= seconds && seconds < endTime) ?? null;
  }

  /** Fires `cuechange` if other cues show than the last time. */
  update(): void {
    const [before, active] = [this.#told, this.activeCues];
    this.#told = active ?? [];
    if (!active || (active.length === before.length && active.every((cue, index) => cue === before[index]))) return;
    this.dispatchEvent(new Event("cuechange"));
  }

  readonly #add = ({ stream, startSeconds: startTime, endSeconds: endTime, ...cue }: Cue): void => {
    if (stream !== this.stream.index) return;
    const text = ["ass", "ssa"].includes(this.stream.codec) ? textOfAss(cue.text) : cue.text;
    const place = this.#cues.findLastIndex((other) => other.startTime <= startTime) + 1;
    // A seek reads cues again.
    for (let index = place - 1; this.#cues[index]?.startTime === startTime; index--) {
      if (this.#cues[index].text === text && this.#cues[index].endTime === endTime) return;
    }
    this.#cues.splice(place, 0, { startTime, endTime, text });
  };
}
