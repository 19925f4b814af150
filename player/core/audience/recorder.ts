import type { Reel } from "../../../engine/reel/reel.ts";
import type { Report } from "../../../engine/playback/report.ts";
import { round } from "../../../engine/util/numbers.ts";
import type { PlayerApi } from "../api.ts";
import type { PlayerEvent } from "../events.ts";
import type { Playable } from "../ports/playback.ts";
import type { Outbox } from "./outbox.ts";
import { type Observed, type Watched, Watching } from "./watching.ts";

/** A preview may play this far beyond its stated end. */
const PREVIEW_OVERRUN_SECONDS = 2;

/** What recording needs of a player. */
export type RecorderTarget = Pick<
  PlayerApi,
  "playlist" | "entry" | "playback" | "duration" | "loop" | "report" | "onEvent"
>;

interface Current {
  readonly title: number;
  readonly watching: Watching;
  readonly playback: Playable;
  /** The player's figures when the title was opened. */
  readonly before: Report["video"];
}

/** Follows a player through one reel's titles, and puts what happens into an outbox. */
export class Recorder {
  readonly #watched = new Map<number, Watched>();
  readonly #listening: Disposable;
  #current: Current | undefined;

  constructor(
    private readonly reel: Reel,
    private readonly player: RecorderTarget,
    private readonly outbox: Outbox,
    private readonly hasCode: boolean,
  ) {
    this.#listening = player.onEvent((event) => this.#hear(event));
    this.#enter();
  }

  /** StopHandler recording. With `discard`, what has not been sent never will be. */
  async close(discard = false): Promise<void> {
    this.#listening[Symbol.dispose]();
    this.#leave();
    await this.outbox.close(discard);
  }

  #hear(event: PlayerEvent): void {
    if (event.type === "loadedmetadata" || event.type === "close") {
      this.#leave();
      if (event.type === "loadedmetadata") this.#enter();
    } else if (event.type === "unlocked") {
      for (const { reel, title } of event.tracks.map((track) => this.player.playlist.entry(track))) {
        const position = title?.number === this.#current?.title ? event.position : 0;
        if (reel === this.reel) this.#record(title!.number, { type: "unlock", position });
      }
    } else if (this.#current?.playback === this.player.playback) {
      this.#current?.watching.hear(event, this.player.loop);
    }
  }

  #enter(): void {
    const { entry, playback, duration, report } = this.player;
    if (entry?.reel !== this.reel || !playback) return;
    const { number: title, access, previewSeconds } = entry.title!;
    if (!this.#watched.has(title)) this.#watched.set(title, []);
    const facts = { durationSeconds: duration, unlocked: access !== "open" && this.reel.isUnlocked(title) };
    // Nothing tells that a server has taken a code known from the start, except that the paid part plays.
    const isPaid = ({ type, position }: Observed): boolean =>
      type === "span" && access === "online" && this.hasCode && position > previewSeconds + PREVIEW_OVERRUN_SECONDS;
    const record = (event: Observed): void => this.#record(title, isPaid(event) ? { ...event, unlocked: true } : event);
    const watching = new Watching(playback.currentTime, facts, this.#watched.get(title)!, record);
    this.#current = { title, watching, playback, before: report.video };
  }

  #leave(): void {
    if (!this.#current) return;
    const { title, watching, playback: { currentTime: position }, before } = this.#current;
    this.#current = undefined;
    watching.stop(position);
    if (!watching.started) return;
    const { presented, dropped } = this.player.report.video;
    const figures = {
      frames: presented - before.presented,
      dropped: dropped - before.dropped,
      stalls: watching.stalls,
    };
    this.#record(title, { type: "quality", position, ...figures });
  }

  #record(title: number, { position, from, ...event }: Observed): void {
    const seconds = (value: number): number => Math.max(0, round(value, 3));
    this.outbox.add({ ...event, title, position: seconds(position), from: from && seconds(from), at: Date.now() });
  }
}
