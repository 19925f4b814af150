import { utf8 } from "../../util/bytes.ts";
import { MAX_BASE_URLS, MAX_RENDITIONS } from "../limits.ts";
import { codecOf, splitCodecs } from "./codecs.ts";
import { Values } from "./dash-values.ts";
import { drmSystemOf } from "./drm.ts";
import { manifestError, tooMany } from "./manifest-error.ts";
import {
  ladderOf,
  type Period,
  type Protection,
  type Rendition,
  type TimedMetadata,
  type Track,
} from "./presentation.ts";
import { childOf, childrenOf, type XmlElement } from "./xml.ts";

const CLEAR_KEY = /e2719d58-a985-b3c9-781a-b030af78d30e|1077efec-c0b2-4d02-ace3-3c1e52e2fb4b/i;
const NOT_TO_PLAY = /trickmode|thumbnail/i;

/** A `Representation`, with what is needed to list its segments. */
export interface DashRendition extends Rendition {
  readonly periodId: string;
  /** Its element, its adaptation set's and its period's. */
  readonly levels: readonly XmlElement[];
  readonly bases: readonly URL[];
  readonly protection: Protection | undefined;
}

function basesOf(element: XmlElement, outer: readonly URL[]): readonly URL[] {
  const own = childrenOf(element, "BaseURL").slice(0, MAX_BASE_URLS);
  const urls = outer.flatMap((base) => own.flatMap(({ text }) => URL.parse(text.trim(), base.href) ?? []));
  return urls.length > 0 ? [...new Map(urls.map((url) => [url.href, url])).values()].slice(0, MAX_BASE_URLS) : outer;
}

function protectionOf(elements: readonly XmlElement[], url: URL): Protection | undefined {
  const schemeOf = (element: XmlElement): string => element.attributes.schemeIdUri ?? "";
  const server = elements.filter((element) => CLEAR_KEY.test(schemeOf(element)))
    .flatMap(({ children }) => children).find(({ name }) => name.toLowerCase() === "laurl");
  const reference = server?.text.trim() || server?.attributes.licenseUrl;
  const systems = [...new Set(elements.flatMap((element) => drmSystemOf(schemeOf(element)) ?? []))];
  return elements.length === 0
    ? undefined
    : { systems, licence: reference ? { reference, bases: [url], from: url } : undefined };
}

function kindOf(values: Values, codecs: readonly string[]): Track["kind"] | undefined {
  const type = `${values.text("contentType")} ${values.text("mimeType")}`.toLowerCase();
  if (type.includes("text/vtt") || codecOf(codecs, "text") === "webvtt") return "text";
  if (/text|image/.test(type) || codecOf(codecs, "text")) return undefined;
  if (codecOf(codecs, "video")) return "video";
  if (codecOf(codecs, "audio") || type.includes("audio")) return "audio";
  return type.includes("video") || values.hint("width") ? "video" : undefined;
}

function tracksOf(period: XmlElement, periodId: string, outer: readonly URL[], url: URL): Track[] {
  const played = (element: XmlElement): boolean =>
    !childrenOf(element, "EssentialProperty").some(({ attributes }) => NOT_TO_PLAY.test(attributes.schemeIdUri ?? ""));
  const entries = childrenOf(period, "AdaptationSet").filter(played).flatMap((set, place) => {
    const roles = childrenOf(set, "Role").map(({ attributes }) => attributes.value);
    const [setBases, component] = [basesOf(set, outer), childOf(set, "ContentComponent")];
    const [setProtections, setChannels] = [
      childrenOf(set, "ContentProtection"),
      childOf(set, "AudioChannelConfiguration"),
    ];
    const label = childOf(set, "Label")?.text.trim() || set.attributes.label;
    return childrenOf(set, "Representation").filter(played).flatMap((element, index) => {
      const values = new Values(url, [element, set, component]);
      const codecs = splitCodecs(values.text("codecs"));
      const kind = kindOf(values, codecs);
      if (!kind) return [];
      const channels = childOf(element, "AudioChannelConfiguration") ?? setChannels;
      const rendition: DashRendition = {
        id: element.attributes.id ?? `${place}.${index}`,
        bandwidth: values.hint("bandwidth") ?? 0,
        width: values.hint("width"),
        height: values.hint("height"),
        frameRate: values.hint("frameRate"),
        sampleRate: values.hint("audioSamplingRate"),
        channels: channels?.attributes.schemeIdUri?.includes("23003") ? Number(channels.attributes.value) : undefined,
        codecs,
        periodId,
        levels: [element, set, period],
        bases: basesOf(element, setBases),
        protection: protectionOf([...childrenOf(element, "ContentProtection"), ...setProtections], url),
      };
      const language = values.text("lang")?.replace(/^und$/, "") || undefined;
      // Packagers put each codec, or each rung, in a set of its own. Only a role makes a picture another one.
      const key = kind === "video" && roles.every((role) => role === "main") ? kind : `${kind} ${place}`;
      return [{ key, kind, language, label, default: roles.includes("main"), rendition }];
    });
  });
  return [...Map.groupBy(entries, ({ key }) => key).values()].map((same) => {
    const [{ key, kind, language, label }] = same;
    const renditions = ladderOf(same.map(({ rendition }) => rendition));
    return { kind, language, label, default: key === "video" || same[0].default, renditions };
  });
}

function eventsOf(period: XmlElement, startSeconds: number, url: URL): TimedMetadata[] {
  return childrenOf(period, "EventStream").flatMap((stream) => {
    const own = new Values(url, [stream]);
    const [timescale, offset] = [own.hint("timescale") ?? 1, own.hint("presentationTimeOffset") ?? 0];
    return childrenOf(stream, "Event").map((event) => {
      const values = new Values(url, [event]);
      const [text, ticks] = [values.text("messageData") ?? event.text.trim(), values.hint("duration")];
      return {
        source: "manifest",
        startSeconds: startSeconds + ((values.hint("presentationTime") ?? 0) - offset) / timescale,
        durationSeconds: ticks && ticks / timescale,
        scheme: own.text("schemeIdUri") ?? "",
        value: own.text("value"),
        id: values.text("id"),
        data: utf8(text).toBase64(),
        text,
      };
    });
  });
}

/** The periods of an MPD that hold something to play. `originSeconds` is its own time at the title's start. */
export function periodsOf(mpd: XmlElement, url: URL, originSeconds: number): Period[] {
  const elements = childrenOf(mpd, "Period");
  const all = elements.flatMap((period) => childrenOf(period, "AdaptationSet"))
    .flatMap((set) => childrenOf(set, "Representation"));
  if (all.length > MAX_RENDITIONS) throw tooMany(url, all[MAX_RENDITIONS].line, MAX_RENDITIONS, "renditions");
  const bases = basesOf(mpd, [url]);
  const totalSeconds = new Values(url, [mpd]).seconds("mediaPresentationDuration") || Infinity;
  let nextSeconds = 0;
  const periods = elements.flatMap((element, index): Period[] => {
    const values = new Values(url, [element]);
    const start = values.seconds("start") ?? nextSeconds;
    const following = new Values(url, [elements[index + 1]]).seconds("start");
    const stated = start + (values.seconds("duration") ?? Infinity);
    const end = Math.min(stated, following ?? (stated === Infinity && totalSeconds > start ? totalSeconds : Infinity));
    nextSeconds = end;
    if (!(end > start)) return [];
    const id = `${values.text("id") ?? ""}@${start}`;
    const tracks = tracksOf(element, id, basesOf(element, bases), url);
    const [startSeconds, endSeconds] = [start - originSeconds, end - originSeconds];
    const events = eventsOf(element, startSeconds, url);
    return tracks.some(({ kind }) => kind !== "text") ? [{ id, startSeconds, endSeconds, tracks, events }] : [];
  });
  if (periods.length === 0) throw manifestError(url, mpd.line, "it lists no picture or sound", "no-streams");
  return periods;
}
