import type { Fetcher, LoadedText } from "../load/fetcher.ts";
import { type DashRendition, periodsOf } from "./dash-periods.ts";
import { type Availability, SegmentAddressing } from "./dash-segments.ts";
import { Values } from "./dash-values.ts";
import { dateSecondsOf } from "./dates.ts";
import { loadIndex } from "./load-index.ts";
import { manifestError } from "./manifest-error.ts";
import {
  endOf,
  type LiveFacts,
  type Manifest,
  type Period,
  type Rendition,
  type Resource,
  type Segment,
} from "./presentation.ts";
import { childOf, childrenOf, parseXml, type XmlElement } from "./xml.ts";

const ALWAYS: Availability = { startSeconds: -Infinity, endSeconds: Infinity };
/** The window of a live stream that states none, or a longer one. */
const LONGEST_WINDOW_SECONDS = 12 * 3600;
/** A server's time is rounded to seconds, and takes a while to come. Only a larger difference from ours is believed. */
const CLOCK_SKEW_SECONDS = 2;
const MOST_TIME_SOURCES = 4;
const SHORTEST_REFRESH_SECONDS = 0.25;

/** A DASH presentation. */
export class DashManifest implements Manifest {
  readonly kind = "dash";
  periods!: readonly Period[];
  live: LiveFacts | undefined;
  #url!: URL;
  #mpd!: XmlElement;
  #values!: Values;
  #address: Resource;
  /** The MPD's own time at the title's start: its first period's start, or that of the first window that was seen. */
  #originSeconds: number | undefined;
  #skewSeconds = 0;
  #readClockSeconds: number;
  /** The length of the newest segment that has been listed. */
  #segmentSeconds = 2;
  #refreshing: Promise<void> | undefined;
  readonly #lists = new WeakMap<Rendition, { list: Promise<readonly Segment[]>; untilSeconds: number }>();

  private constructor(private readonly fetcher: Fetcher, address: URL) {
    this.#address = { reference: address.href, bases: [address], from: address };
    this.#readClockSeconds = fetcher.clock.now();
  }

  static async open({ text, url }: LoadedText, fetcher: Fetcher, address: URL): Promise<DashManifest> {
    const [manifest, mpd] = [new DashManifest(fetcher, address), parseXml(text, url)];
    const skewSeconds = isDynamic(mpd) ? await serverSeconds(mpd, url, fetcher) - fetcher.wallSeconds() : 0;
    if (Math.abs(skewSeconds) > CLOCK_SKEW_SECONDS) manifest.#skewSeconds = skewSeconds;
    manifest.#accept(mpd, url);
    return manifest;
  }

  async segments(wanted: Rendition): Promise<readonly Segment[]> {
    const updateSeconds = this.live && this.#values.seconds("minimumUpdatePeriod");
    const dueClockSeconds = this.#readClockSeconds + this.#intervalSeconds(updateSeconds ?? Infinity);
    if (this.fetcher.clock.now() >= dueClockSeconds) {
      await (this.#refreshing ??= this.#refresh().finally(() => this.#refreshing = undefined));
    }
    const { id, periodId, bandwidth } = wanted as DashRendition;
    const period = this.periods.find((period) => period.id === periodId);
    const all = period?.tracks.flatMap(({ renditions }) => renditions) ?? [];
    const named = all.filter((rendition) => rendition.id === id);
    const rendition = all.includes(wanted) ? wanted : named.find((other) => other.bandwidth === bandwidth) ?? named[0];
    if (!rendition) return [];
    const available = this.#availability();
    const known = this.#lists.get(rendition);
    if (known && available.endSeconds <= known.untilSeconds) return await known.list;
    const entry = {
      list: this.#list(rendition as DashRendition, period!, available),
      untilSeconds: available.endSeconds,
    };
    this.#lists.set(rendition, entry);
    try {
      const last = (await entry.list).at(-1);
      if (last && this.live) {
        entry.untilSeconds = Math.max(entry.untilSeconds, endOf(last) + last.durationSeconds - 1e-6);
        if (last.durationSeconds < Infinity) this.#segmentSeconds = last.durationSeconds;
        this.live = { ...this.live, refreshSeconds: Math.max(SHORTEST_REFRESH_SECONDS, this.#segmentSeconds / 4) };
      }
      return await entry.list;
    } catch (error) {
      this.#lists.delete(rendition);
      throw error;
    }
  }

  isComplete(): boolean {
    return !this.live;
  }

  /** An MPD that lists each segment must be read again for the next, even if it promises not to change for minutes. */
  #intervalSeconds(updateSeconds: number): number {
    if (!this.live) return Infinity;
    const listsEach = (element: XmlElement): boolean =>
      element.name === "SegmentTimeline" || element.name === "SegmentURL" || element.children.some(listsEach);
    const seconds = Math.min(updateSeconds, listsEach(this.#mpd) ? this.#segmentSeconds : Infinity);
    return Math.max(seconds, this.#segmentSeconds / 2, SHORTEST_REFRESH_SECONDS);
  }

  async #refresh(): Promise<void> {
    const askedClockSeconds = this.fetcher.clock.now();
    const { text, url } = await this.fetcher.text(this.#address);
    this.#accept(parseXml(text, url), url);
    this.#readClockSeconds = askedClockSeconds;
  }

  #accept(mpd: XmlElement, url: URL): void {
    if (mpd.name !== "MPD") throw manifestError(url, mpd.line, "it is not a DASH manifest, whose root is MPD");
    const values = new Values(url, [mpd]);
    const dynamic = isDynamic(mpd);
    const nowSeconds = this.#mpdSeconds(values);
    const firstSeconds = new Values(url, [childOf(mpd, "Period")]).seconds("start") ?? 0;
    const over = nowSeconds > (values.seconds("mediaPresentationDuration") || Infinity) &&
      values.text("minimumUpdatePeriod") === undefined;
    // A timeline may list a little more than its window.
    this.#originSeconds ??= dynamic && !over
      ? Math.max(
        firstSeconds,
        Math.floor(nowSeconds - windowSecondsOf(values) - 2 * (values.seconds("maxSegmentDuration") ?? 10)),
      )
      : firstSeconds;
    this.periods = periodsOf(mpd, url, this.#originSeconds);
    [this.#mpd, this.#values, this.#url] = [mpd, values, url];
    const delaySeconds = values.seconds("suggestedPresentationDelay") || undefined;
    this.live = dynamic && !over ? { delaySeconds, refreshSeconds: this.live?.refreshSeconds ?? 0.5 } : undefined;
    const moved = childOf(mpd, "Location")?.text.trim();
    if (moved) this.#address = { reference: moved, bases: [url], from: url };
  }

  /** The present moment on the MPD's own timeline. */
  #mpdSeconds(values: Values): number {
    return this.fetcher.wallSeconds() + this.#skewSeconds - (values.date("availabilityStartTime") ?? 0);
  }

  #availability(): Availability {
    if (!this.live) return ALWAYS;
    const endSeconds = this.#mpdSeconds(this.#values) - this.#originSeconds!;
    const totalSeconds = this.#values.seconds("mediaPresentationDuration") || Infinity;
    if (endSeconds + this.#originSeconds! > totalSeconds && !this.#values.text("minimumUpdatePeriod")) {
      this.live = undefined;
    }
    return { startSeconds: endSeconds - windowSecondsOf(this.#values), endSeconds };
  }

  async #list(rendition: DashRendition, period: Period, available: Availability): Promise<readonly Segment[]> {
    const addressing = new SegmentAddressing(rendition, period, this.#url);
    const { index, init, offsetSeconds } = addressing;
    const entries = index && await loadIndex(this.fetcher, index, init?.resource, this.#url, rendition.levels[0].line);
    if (!entries?.length) return addressing.list(available);
    return entries.map(({ range, seconds, durationSeconds }, place): Segment => ({
      number: place + 1,
      startSeconds: seconds + offsetSeconds,
      durationSeconds: durationSeconds < Infinity ? durationSeconds : period.endSeconds - seconds - offsetSeconds,
      resource: { ...index!, range },
      init,
      protection: rendition.protection,
      discontinuity: 0,
      offsetSeconds,
    })).filter((segment) => endOf(segment) > period.startSeconds && segment.startSeconds < period.endSeconds);
  }
}

function windowSecondsOf(mpd: Values): number {
  return Math.min(mpd.seconds("timeShiftBufferDepth") || Infinity, LONGEST_WINDOW_SECONDS);
}

function isDynamic(mpd: XmlElement): boolean {
  return mpd.attributes.type?.trim().toLowerCase() === "dynamic";
}

/** The time of day by the first of the MPD's `UTCTiming` sources that gives one, or NaN. */
async function serverSeconds(mpd: XmlElement, url: URL, fetcher: Fetcher): Promise<number> {
  const sources = childrenOf(mpd, "UTCTiming").flatMap(({ attributes: { schemeIdUri = "", value = "" } }) => {
    if (schemeIdUri.includes(":utc:direct:")) return [() => Promise.resolve(value)];
    return !/:utc:http-(iso|xsdate):/.test(schemeIdUri)
      ? []
      : value.trim().split(/\s+/).map((reference) => async () => {
        const answer = await fetcher.fetch({ reference, bases: [url], from: url }, "time", { retry: false })
          .catch(() => undefined);
        return new TextDecoder().decode(answer?.bytes);
      });
  });
  for (const ask of sources.slice(0, MOST_TIME_SOURCES)) {
    const seconds = dateSecondsOf(await ask());
    if (!Number.isNaN(seconds)) return seconds;
  }
  return NaN;
}
