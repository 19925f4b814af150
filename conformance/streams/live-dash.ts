import type { Fetcher, LoadedText } from "../../engine/adaptive/load/fetcher.ts";
import type { DashRendition } from "../../engine/adaptive/manifest/dash-periods.ts";
import { DashManifest } from "../../engine/adaptive/manifest/dash.ts";
import { endOf, type Period, type Resource, type Segment } from "../../engine/adaptive/manifest/presentation.ts";
import { childrenOf, parseXml, type XmlElement } from "../../engine/adaptive/manifest/xml.ts";
import { type Markup, markup } from "../report/markup.ts";
import { type Broadcast, checkBroadcast, EPOCH_SECONDS, type LiveWriter, onAir } from "./broadcast.ts";

const TIMESCALE = 1e6;
const ROUNDING_SECONDS = 1e-6;

type Attributes = Record<string, string | number | undefined>;
/** The segments of each `Representation` of a period. */
type Lists = Map<XmlElement, readonly Segment[]>;

function element(name: string, attributes: Attributes, ...content: (Markup | Markup[] | string)[]): Markup {
  const pairs = Object.entries(attributes).map(([key, value]) => value !== undefined && markup` ${key}="${value}"`);
  return markup`<${name}${pairs}>${content}</${name}>`;
}

function duration(seconds: number): string {
  return `PT${seconds.toFixed(6)}S`;
}

function rangeOf({ range }: Resource): string | undefined {
  return range && `${range.offset}-${range.length < Infinity ? range.offset + range.length - 1 : ""}`;
}

/** However the stream addresses its segments, a list with a timeline can name just those that are on air. */
function segmentList([{ init, offsetSeconds = 0 }]: readonly Segment[], listed: Segment[], period: Period): Markup {
  const ticks = (seconds: number): number => Math.round((seconds - offsetSeconds) * TIMESCALE);
  const times = listed.map((one) =>
    element("S", { t: ticks(one.startSeconds), d: ticks(endOf(one)) - ticks(one.startSeconds) })
  );
  return element(
    "SegmentList",
    { timescale: TIMESCALE, presentationTimeOffset: ticks(period.startSeconds), startNumber: listed[0]?.number },
    init ? element("Initialization", { sourceURL: init.resource.reference, range: rangeOf(init.resource) }) : [],
    element("SegmentTimeline", {}, times),
    listed.map(({ resource }) => element("SegmentURL", { media: resource.reference, mediaRange: rangeOf(resource) })),
  );
}

/** An element's children as they are, but with `addressing` for each representation. One that has none is left out. */
function contentOf(parent: XmlElement, addressing: (representation: XmlElement) => Markup | undefined): Markup[] {
  return parent.children.flatMap((child) => {
    const own = child.name === "Representation" ? addressing(child) : [];
    if (!own || /^Segment(Template|List|Base)$/.test(child.name)) return [];
    return element(child.name, child.attributes, child.text.trim(), contentOf(child, addressing), own);
  });
}

/** A static MPD as a dynamic one, in which each loop has periods of its own. `fetcher` reads its segment indexes. */
export async function liveMpd(loaded: LoadedText, fetcher: Fetcher, broadcast: Broadcast): Promise<LiveWriter> {
  const mpd = parseXml(loaded.text, loaded.url);
  if (mpd.attributes.type?.trim().toLowerCase() === "dynamic") checkBroadcast(broadcast, loaded.url, Infinity);
  const manifest = await DashManifest.open(loaded, fetcher, loaded.url);
  const periods: { period: Period; source: XmlElement; lists: Lists; endSeconds: number }[] = [];
  let longestSeconds = 0;
  for (const period of manifest.periods) {
    const renditions = period.tracks.flatMap((track) => track.renditions as DashRendition[]);
    const lists: Lists = new Map();
    let lastSeconds = period.startSeconds;
    for (const rendition of renditions) {
      const segments = await manifest.segments(rendition);
      if (segments.length > 0) lists.set(rendition.levels[0], segments);
      for (const segment of segments) {
        lastSeconds = Math.max(lastSeconds, endOf(segment));
        if (segments.length > 1) longestSeconds = Math.max(longestSeconds, segment.durationSeconds);
      }
    }
    const endSeconds = period.endSeconds < Infinity ? period.endSeconds : lastSeconds;
    periods.push({ period, source: renditions[0].levels[2], lists, endSeconds });
  }
  const lengthSeconds = periods.at(-1)!.endSeconds;
  checkBroadcast(broadcast, loaded.url, lengthSeconds);
  longestSeconds ||= lengthSeconds;
  const bases = childrenOf(mpd, "BaseURL").map(({ text }) => element("BaseURL", {}, text.trim()));

  return (seconds) => {
    const air = onAir(broadcast, lengthSeconds, seconds);
    const listed = air.loops.flatMap((loop) =>
      periods.flatMap(({ period, source, lists, endSeconds }, index) => {
        const [from, to] = [air.fromSeconds, air.toSeconds + ROUNDING_SECONDS].map((at) => at - loop * lengthSeconds);
        if (period.startSeconds > to || endSeconds <= from) return [];
        const isOnAir = (segment: Segment): boolean =>
          endOf(segment) > from && Math.min(endOf(segment), endSeconds) <= to;
        const content = contentOf(source, (representation) => {
          const segments = lists.get(representation);
          return segments && segmentList(segments, segments.filter(isOnAir), period);
        });
        return element("Period", {
          id: `${loop}.${index}`,
          start: duration(loop * lengthSeconds + period.startSeconds),
          duration: endSeconds <= to ? duration(endSeconds - period.startSeconds) : undefined,
        }, content);
      })
    );
    const state = air.ended ? { type: "static", mediaPresentationDuration: duration(air.toSeconds) } : {
      type: "dynamic",
      minimumUpdatePeriod: duration(longestSeconds),
      timeShiftBufferDepth: duration(broadcast.windowSeconds),
    };
    const availabilityStartTime = new Date(EPOCH_SECONDS * 1000).toISOString();
    return element(
      "MPD",
      { ...state, availabilityStartTime, maxSegmentDuration: duration(longestSeconds) },
      bases,
      listed,
    ).text;
  };
}
