import { round } from "../../../engine/util/numbers.ts";
import { FRAGMENT } from "../../../protocol/web-control.ts";
import { MAX_TARGET_CHARACTERS, type ViewingEvent } from "../../../protocol/audience/messages.ts";
import type { PlayerEvent } from "../events.ts";

/** A span is closed at least this often, so that a crash loses little. */
export const SPAN_SECONDS = 10;
/** A shorter way is the rounding of a position, not watching. */
const LEAST_SECONDS = 0.05;
/** More than playback covers between two of its events. */
const STRIDE_SECONDS = 3;

/** An event, before its title and time are added. */
export type Observed = Omit<ViewingEvent, "title" | "at">;

/** The parts of a title that have been watched in this viewing, as `[from, to]`. */
export type Watched = [number, number][];

/** An address without the parts that may say something of the viewer. */
const publicPart = (url: string): string =>
  url.startsWith("file:") ? url.replace(/.*\//, "") : url.replace(/[?#].*/s, "");

/** Turns the events of one opening of one title into what a publisher is told. It has no clock and no side effect. */
export class Watching {
  stalls = 0;
  started = false;
  /** Where the open span began, and how far it has come. */
  #from: number;
  #to: number;
  /** The open span is the first since a jump. */
  #jumped = true;
  /** Where the seek that is under way came from. A seek that overtakes another is one with it. */
  #seekFrom: number | undefined;

  constructor(
    position: number,
    private readonly title: { readonly durationSeconds: number; readonly unlocked: boolean },
    private readonly watched: Watched,
    private readonly record: (event: Observed) => void,
  ) {
    this.#from = this.#to = position;
  }

  hear(event: PlayerEvent, looping = false): void {
    const { position } = event;
    const tell = (type: Observed["type"], target?: string): void =>
      this.record({ type, position, target: target?.slice(0, MAX_TARGET_CHARACTERS).toWellFormed() });
    switch (event.type) {
      case "playing":
        return this.#start();
      case "timeupdate":
        this.#advance(position);
        if (this.#to - this.#from >= SPAN_SECONDS) this.#closeSpan();
        return;
      case "seeking":
        return this.#seeking(position, event.from, looping);
      case "seeked":
        this.#from = this.#to = position;
        return this.#settleSeek();
      case "waiting":
        if (this.started && this.#seekFrom === undefined) this.stalls++;
        return;
      case "pause":
        this.stop(position);
        if (this.started) tell("pause");
        return;
      case "ended":
        this.stop(position);
        this.#start();
        return tell("complete");
      case "locked":
        this.stop(position);
        this.#start();
        return tell("locked");
      case "error":
        this.stop(position);
        return tell("error", event.code);
      case "hotspot":
        if (event.by === "viewer") tell("hotspot", event.id);
        return;
      case "link":
        if (!event.url.includes(FRAGMENT)) tell("link", publicPart(event.url));
    }
  }

  /** Playback stands at a position, for now or for good. */
  stop(position: number): void {
    this.#settleSeek();
    this.#advance(position);
    this.#closeSpan();
  }

  #start(): void {
    if (this.started) return;
    this.started = true;
    this.record({ type: "start", position: this.#from, unlocked: this.title.unlocked || undefined });
  }

  #seeking(target: number, from: number, looping: boolean): void {
    const { durationSeconds } = this.title;
    // A loop's jump is told as a seek, but `from` is then that of the viewer's last one.
    const isNear = (position: number): boolean => position >= this.#to && position < this.#to + STRIDE_SECONDS;
    const looped = looping && target === 0 && isNear(durationSeconds) && !isNear(from);
    if (this.#seekFrom === undefined && (looped || isNear(from))) this.#advance(looped ? durationSeconds : from);
    this.#closeSpan();
    if (looped) this.record({ type: "complete", position: this.#to });
    else if (this.started) this.#seekFrom ??= this.#to;
    this.#from = this.#to = target;
    this.#jumped = true;
  }

  #settleSeek(): void {
    if (this.#seekFrom !== undefined) this.record({ type: "seek", position: this.#to, from: this.#seekFrom });
    this.#seekFrom = undefined;
  }

  #advance(position: number): void {
    if (position <= this.#to) return;
    this.#to = position;
    if (!this.#jumped || position - this.#from < LEAST_SECONDS) return;
    this.#jumped = false;
    this.#start();
    const isSeen = this.watched.some(([from, to]) => from <= this.#from && this.#from + LEAST_SECONDS < to);
    if (isSeen) this.record({ type: "replay", position: this.#from });
  }

  #closeSpan(): void {
    const [from, to] = [this.#from, this.#to];
    if (this.#jumped || round(to - from, 3) === 0) return;
    this.#from = to;
    const last = this.watched.at(-1);
    if (last?.[1] === from) last[1] = to;
    else this.watched.push([from, to]);
    this.record({ type: "span", position: to, from });
  }
}
