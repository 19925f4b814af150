/// <reference lib="dom" />
import type { BioscopeError } from "../../../engine/errors.ts";
import type { Report } from "../../../engine/playback/report.ts";
import { RealClock } from "../../../engine/sync/real-clock.ts";
import { abortable } from "../../../engine/util/abortable.ts";
import type { PlaylistEntry } from "../../core/playlist.ts";
import type { OpenRequest, PlaybackPort } from "../../core/ports/playback.ts";
import { nextEvent } from "./buffers.ts";
import { MediaPlayback } from "./playback.ts";

/** Getting the first frame ready reads about this far. */
const FIRST_READ_SECONDS = 2;

/** The playback port on one `<video>`. A phone lets an element that the viewer has started play on by itself. */
export class MediaPort implements PlaybackPort<MediaPlayback> {
  readonly clock = new RealClock();
  readonly framesLeft = Infinity;
  readonly #past = { frames: 0, dropped: 0 };
  #firstFrameMs = 0;

  /** `started` resolves when the viewer first presses Play. */
  constructor(
    readonly video: HTMLVideoElement,
    private readonly started: Promise<void>,
    readonly onRefused: () => void,
  ) {}

  async open(entry: PlaylistEntry, request: OpenRequest): Promise<MediaPlayback> {
    const { access, previewSeconds } = entry.title!;
    // A page that is merely open must not take a seat.
    if (access === "online" && previewSeconds < FIRST_READ_SECONDS) await abortable(this.started, request.signal);
    const sinceMs = performance.now();
    nextEvent(this.video, request.signal, "loadeddata")
      .then(() => this.#firstFrameMs ||= performance.now() - sinceMs, () => {});
    return await MediaPlayback.open(this, entry, request);
  }

  onDetach(): void {
    Object.assign(this.#past, this.#frames());
  }

  /** A browser tells nothing of its timing or its sound, so those figures are 0. */
  report(outcome: Report["outcome"], positionSeconds: number, error: BioscopeError | undefined): Report {
    const { frames: decoded, dropped } = this.#frames();
    return {
      version: 1,
      outcome,
      renderer: "web",
      positionSeconds,
      firstFrameMs: this.#firstFrameMs,
      video: { decoded, presented: decoded - dropped, dropped, skipped: 0, presentErrorMs: { p50: 0, p99: 0, max: 0 } },
      audio: { seconds: 0, underruns: 0 },
      sync: { maxOffsetMs: 0 },
      error: error ? { code: error.code, message: error.message } : null,
    };
  }

  async playSound(
    bytes: Uint8Array,
    { volume, muted, signal }: Parameters<PlaybackPort["playSound"]>[1],
  ): Promise<void> {
    const sound = Object.assign(new Audio(URL.createObjectURL(new Blob([bytes as BlobPart]))), { volume, muted });
    try {
      await sound.play();
      await nextEvent(sound, signal, "ended", "error");
    } finally {
      sound.pause();
      URL.revokeObjectURL(sound.src);
    }
  }

  #frames(): { frames: number; dropped: number } {
    const { totalVideoFrames, droppedVideoFrames } = this.video.getVideoPlaybackQuality();
    return { frames: this.#past.frames + totalVideoFrames, dropped: this.#past.dropped + droppedVideoFrames };
  }
}
