import { MAX_ADDRESS_CHARACTERS, MAX_SEGMENTS } from "../limits.ts";
import type { DashRendition } from "./dash-periods.ts";
import { Values } from "./dash-values.ts";
import { manifestError, tooMany } from "./manifest-error.ts";
import {
  type ByteRange,
  type InitSegment,
  OVERHANG_SECONDS,
  type Period,
  type Resource,
  type Segment,
} from "./presentation.ts";
import { childOf, childrenOf, type XmlElement } from "./xml.ts";

/** Durations are rounded, so a last segment shorter than this is none. */
const ROUNDING_SECONDS = 0.002;
const MOST_DIGITS = 64;

/** The positions between which segments can be had. */
export interface Availability {
  readonly startSeconds: number;
  readonly endSeconds: number;
}

/** One segment's place. `time` is in ticks of the media's own timeline. */
interface Slot {
  index: number;
  time: bigint;
  startSeconds: number;
  durationSeconds: number;
}

/** How a representation names its segments: by a template, a list, or one file. */
export class SegmentAddressing {
  readonly #values: Values;
  readonly #elements: XmlElement[];
  readonly #timescale: number;
  readonly #offsetTicks: bigint;
  readonly #line: number;

  constructor(private readonly rendition: DashRendition, private readonly period: Period, private readonly url: URL) {
    this.#elements = rendition.levels.flatMap(({ children }) =>
      children.filter(({ name }) => /^Segment(Template|List|Base)$/.test(name))
    );
    this.#values = new Values(url, this.#elements);
    this.#timescale = this.#values.number("timescale") || 1;
    this.#offsetTicks = this.#values.ticks("presentationTimeOffset") ?? 0n;
    this.#line = (this.#elements[0] ?? rendition.levels[0]).line;
  }

  /** What to add to the media's timestamps to get positions. */
  get offsetSeconds(): number {
    return this.period.startSeconds - Number(this.#offsetTicks) / this.#timescale;
  }

  /** Where the index of a single file is, if the segments are those of one. */
  get index(): Resource | undefined {
    const range = this.#listed ? undefined : this.#values.range("indexRange");
    return range && this.#resource("", range);
  }

  get init(): InitSegment | undefined {
    const template = this.#values.text("initialization");
    if (template) return { resource: this.#resource(this.#fill(template)) };
    const element = this.#child("Initialization");
    const values = new Values(this.url, [element]);
    if (element) return { resource: this.#resource(values.text("sourceURL") ?? "", values.range("range")) };
    const length = this.index?.range?.offset;
    return length ? { resource: this.#resource("", { offset: 0, length }) } : undefined;
  }

  /** The segments that the manifest itself lists. A single file is one segment. */
  list(available: Availability): Segment[] {
    const { period: { startSeconds, endSeconds }, rendition: { protection }, init, offsetSeconds } = this;
    const shared = { init, protection, offsetSeconds, discontinuity: 0 };
    const durationSeconds = endSeconds - startSeconds;
    if (!this.#listed) {
      if (this.rendition.bases[0].href === this.url.href) throw this.#error("a representation names no segments");
      return [{ ...shared, number: 1, startSeconds, durationSeconds, resource: this.#resource("") }];
    }
    const media = this.#values.text("media");
    const entries = media ? undefined : this.#entries;
    const firstNumber = this.#values.number("startNumber") ?? 1;
    const count = entries?.length ?? (this.#values.number("endNumber") ?? Infinity) - firstNumber + 1;
    const timeline = this.#child("SegmentTimeline");
    const slots = timeline ? this.#timelineSlots(timeline, available) : this.#evenSlots(available, count);
    return slots.filter(({ index }) => index < count).map(({ index, time, startSeconds, durationSeconds }) => {
      const number = firstNumber + index;
      const entry = entries && new Values(this.url, [entries[index]]);
      const resource = entry
        ? this.#resource(entry.text("media") ?? "", entry.range("mediaRange"))
        : this.#resource(this.#fill(media!, number, time));
      return { ...shared, number, startSeconds, durationSeconds, resource };
    });
  }

  get #entries(): XmlElement[] | undefined {
    return this.#elements.map((element) => childrenOf(element, "SegmentURL")).find((found) => found.length > 0);
  }

  get #listed(): boolean {
    return this.#values.text("media") !== undefined || this.#elements.some(({ name }) => name === "SegmentList");
  }

  #timelineSlots(timeline: XmlElement, available: Availability): Slot[] {
    const { period } = this;
    const positionOf = (time: bigint): number =>
      period.startSeconds + Number(time - this.#offsetTicks) / this.#timescale;
    const entries = childrenOf(timeline, "S");
    const slots: Slot[] = [];
    let [time, index] = [0n, 0];
    entries.forEach((entry, place) => {
      const values = new Values(this.url, [entry]);
      const ticks = values.ticks("d") ?? 0n;
      if (ticks <= 0n) throw manifestError(this.url, entry.line, "an S element has no duration above 0");
      time = values.ticks("t") ?? time;
      const [fromSeconds, durationSeconds] = [positionOf(time), Number(ticks) / this.#timescale];
      const countTo = (seconds: number): number => (seconds - fromSeconds) / durationSeconds;
      let count = Number(values.ticks("r") ?? 0) + 1;
      if (count <= 0) {
        const next = new Values(this.url, [entries[place + 1]]).ticks("t");
        count = Math.max(
          0,
          Math.min(
            Math.ceil(countTo((next === undefined ? period.endSeconds : positionOf(next)) - ROUNDING_SECONDS)),
            Math.floor(countTo(available.endSeconds)),
          ),
        );
      }
      // What a live manifest lists is there, whatever its window says; but one run may reach back for years.
      const oldest = Math.max(period.startSeconds, count > MAX_SEGMENTS ? available.startSeconds : -Infinity);
      const first = Math.max(0, Math.floor(countTo(oldest + ROUNDING_SECONDS)));
      const last = Math.min(count, Math.ceil(countTo(period.endSeconds + OVERHANG_SECONDS)));
      this.#checkCount(slots.length + last - first);
      for (let step = first; step < last; step++) {
        const at = time + BigInt(step) * ticks;
        slots.push({ index: index + step, time: at, startSeconds: positionOf(at), durationSeconds });
      }
      if (count < Infinity) time += BigInt(count) * ticks;
      index += count;
    });
    return slots;
  }

  #evenSlots(available: Availability, count: number): Slot[] {
    const { startSeconds, endSeconds } = this.period;
    const ticks = this.#values.number("duration");
    if (!ticks && count > 1 && !this.#entries && /\$(Number|Time)/.test(this.#values.text("media") ?? "")) {
      throw this.#error("a segment template has neither a duration nor a timeline");
    }
    if (!this.#values.text("media") && !this.#entries) return [];
    const stepSeconds = ticks ? ticks / this.#timescale : (endSeconds - startSeconds) / (count < Infinity ? count : 1);
    if (stepSeconds === Infinity) {
      return [{ index: 0, time: this.#offsetTicks, startSeconds, durationSeconds: Infinity }];
    }
    const first = Math.max(0, Math.floor((available.startSeconds - startSeconds) / stepSeconds));
    // A list's one duration is only roughly that of each segment, so its last may seem to lie beyond the period.
    const whole = this.#entries ? count : Math.ceil((endSeconds - startSeconds - ROUNDING_SECONDS) / stepSeconds);
    const ready = available.endSeconds >= endSeconds || this.#entries
      ? Infinity
      : Math.floor((available.endSeconds - startSeconds) / stepSeconds);
    const length = Math.max(0, Math.min(count, whole, ready) - first);
    this.#checkCount(length);
    return Array.from({ length }, (_, step) => {
      const index = first + step;
      const at = startSeconds + index * stepSeconds;
      const time = this.#offsetTicks + BigInt(Math.round(index * (ticks ?? 0)));
      return {
        index,
        time,
        startSeconds: at,
        durationSeconds: endSeconds - at > ROUNDING_SECONDS ? Math.min(stepSeconds, endSeconds - at) : stepSeconds,
      };
    });
  }

  #checkCount(count: number): void {
    if (count === Infinity) throw this.#error("the segments have no end: the MPD states no duration");
    if (!(count <= MAX_SEGMENTS)) throw tooMany(this.url, this.#line, MAX_SEGMENTS, "segments");
  }

  #fill(template: string, number = 0, time = 0n): string {
    const { id, bandwidth } = this.rendition;
    const known = new Map<string, string | number | bigint>(
      [["", "$"], ["RepresentationID", id], ["Bandwidth", bandwidth], ["Number", number], ["Time", time]],
    );
    let length = template.length;
    return template.replace(/\$([A-Za-z]*)(?:%0?(\d*)([diuxXo]))?\$/g, (whole, name, width = "0", style = "d") => {
      const value = known.get(name) ?? whole;
      const radix = { x: 16, X: 16, o: 8 }[style as string] ?? 10;
      const text = typeof value === "string"
        ? value
        : value.toString(radix).padStart(Math.min(width, MOST_DIGITS), "0");
      if ((length += text.length) > MAX_ADDRESS_CHARACTERS) {
        throw tooMany(this.url, this.#line, MAX_ADDRESS_CHARACTERS, "characters in an address");
      }
      return style === "X" ? text.toUpperCase() : text;
    });
  }

  #child(name: string): XmlElement | undefined {
    return this.#elements.map((element) => childOf(element, name)).find(Boolean);
  }

  #resource(reference: string, range?: ByteRange): Resource {
    return { reference, bases: this.rendition.bases, from: this.url, range };
  }

  #error(what: string): Error {
    return manifestError(this.url, this.#line, what);
  }
}
