import { SAME_MOMENT_SECONDS } from "../demux/packet.ts";
import { infoOf } from "./abr/adaptation.ts";
import type { RenditionInfo } from "./abr/rule.ts";
import type { TimedMetadata } from "./manifest/presentation.ts";

const MOST_KEPT = 4096;

/** What has been read ahead, to be told when playback gets there. */
export class Timetable {
  #renditions: { startSeconds: number; rendition: RenditionInfo }[] = [];
  #metadata: TimedMetadata[] = [];
  /** Each segment that an event spans repeats it, and so does each track. */
  readonly #seen = new Set<string>();
  #fromSeconds = 0;

  /** Forgets all, for a seek. */
  reset(fromSeconds: number): void {
    this.#renditions = [];
    this.#metadata = [];
    this.#seen.clear();
    this.#fromSeconds = fromSeconds;
  }

  addRendition(startSeconds: number, rendition: RenditionInfo): void {
    if (this.#renditions.push({ startSeconds, rendition: infoOf(rendition) }) > MOST_KEPT) this.#renditions.shift();
  }

  addMetadata(events: readonly TimedMetadata[]): void {
    for (const event of events) {
      const { source, scheme, value, id, data, startSeconds, durationSeconds = 0 } = event;
      const identity = JSON.stringify([source, scheme, value, id, data, Math.round(startSeconds * 10)]);
      const over = this.#fromSeconds > 0 && startSeconds + durationSeconds < this.#fromSeconds - SAME_MOMENT_SECONDS;
      if (over || this.#seen.has(identity) || this.#metadata.length >= MOST_KEPT) continue;
      if (this.#seen.add(identity).size > MOST_KEPT) this.#seen.delete(this.#seen.values().next().value!);
      this.#metadata.splice(this.#metadata.findLastIndex((other) => other.startSeconds <= startSeconds) + 1, 0, event);
    }
  }

  /** Positions must not go back between two resets. */
  renditionAt(seconds: number): RenditionInfo | undefined {
    while (this.#renditions[1]?.startSeconds <= seconds + SAME_MOMENT_SECONDS) this.#renditions.shift();
    return this.#renditions[0]?.rendition;
  }

  takeMetadata(seconds: number): TimedMetadata[] {
    const due = this.#metadata.findLastIndex(({ startSeconds }) => startSeconds <= seconds + SAME_MOMENT_SECONDS);
    return this.#metadata.splice(0, due + 1);
  }
}
