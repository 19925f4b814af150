import type { StreamInfo } from "../demux/info.ts";
import type { PacketFormat } from "../demux/packet-format.ts";
import { codecOf } from "./manifest/codecs.ts";
import type { Period, Rendition, Track } from "./manifest/presentation.ts";
import type { SegmentStream } from "./segment/demux.ts";

/** A stream of the title, and where it comes from. */
export interface ListedStream {
  readonly info: StreamInfo;
  /** The track whose segments hold it, in the first period that has it. */
  readonly track: Track;
  /** Which of the segments' sounds it is. */
  readonly place: number;
  /** Known once a segment of it has been seen. */
  readonly format: PacketFormat | undefined;
}

/** The tracks of a title: those of the first period that has their kind, and other languages of later ones. */
export function tracksOf(periods: readonly Period[]): Track[] {
  const tracks: Track[] = [];
  for (const period of periods) {
    const known = ({ kind, language }: Track): boolean =>
      tracks.some((other) => other.kind === kind && (kind === "video" || !language || other.language === language));
    tracks.push(...period.tracks.filter((track) => !known(track)));
  }
  return (["video", "audio", "text"] as const).flatMap((kind) => tracks.filter((track) => track.kind === kind));
}

/** The track of a kind that plays unless another is asked for. */
export function defaultTrack(tracks: readonly Track[], kind: Track["kind"]): Track | undefined {
  const all = tracks.filter((track) => track.kind === kind);
  return all.find((track) => track.default) ?? all[0];
}

/** The track of a period that carries another on. Subtitles are never carried on in another language. */
export function counterpart(track: Track, { tracks }: Period): Track | undefined {
  if (tracks.includes(track)) return track;
  const all = tracks.filter(({ kind }) => kind === track.kind);
  const alike = all.filter(({ language }) => language === track.language);
  return alike.find(({ renditions }) => renditions[0].id === track.renditions[0].id) ??
    alike.find(({ label, default: usual }) => label === track.label && usual === track.default) ?? alike[0] ??
    (track.kind === "text" ? undefined : defaultTrack(all, track.kind));
}

/** Whether a track's sound is inside the segments of the picture. */
export function isMuxed(track: Track): boolean {
  return track.renditions[0].muxed === true;
}

/** The index of the sound rendition that goes with a rung of the picture: its group's, or one as high on its ladder. */
export function soundFor(
  { renditions }: Track,
  picture: { index: number; ladder: readonly Rendition[] } | undefined,
): number {
  const group = picture?.ladder[picture.index].audioGroup;
  if (group !== undefined) {
    return Math.max(
      0,
      renditions.findIndex(({ audioGroup, muxed }) => audioGroup === group && !muxed),
    );
  }
  const height = picture && picture.ladder.length > 1 ? picture.index / (picture.ladder.length - 1) : 1;
  return Math.round(height * (renditions.length - 1));
}

/** Lists the title's streams, from the manifest and from the segments that have been seen of some tracks. */
export function listStreams(
  tracks: readonly Track[],
  seen: ReadonlyMap<Track, readonly SegmentStream[]>,
): ListedStream[] {
  const listed: ListedStream[] = [];
  const add = (
    type: "video" | "audio" | "subtitle",
    named: Track,
    track: Track,
    place: number,
    found?: SegmentStream,
  ): void => {
    const { bandwidth, width, height, frameRate, sampleRate, channels, codecs } = named.renditions.at(-1)!;
    const own = (named.kind === "video") === (type === "video");
    const facts = {
      codec: type === "subtitle" ? "webvtt" : codecOf(codecs, type) ?? "unknown",
      ...type === "video" ? { width, height, frameRate } : { sampleRate, channels },
      ...found?.info,
      // The picture is as large as its best rendition, whichever happened to be fetched first.
      ...type === "video" && width && height && named.renditions.length > 1 && { width, height },
      index: listed.length,
      type,
      default: type === "subtitle" ? named.default : named === defaultTrack(tracks, named.kind) && (own || place === 0),
      language: (own ? named.language : undefined) ?? found?.info.language,
      title: own ? named.label : undefined,
      bitRate: own && type !== "subtitle" && bandwidth || undefined,
    };
    const info = Object.fromEntries(
      Object.entries(facts).filter(([, value]) => value !== undefined),
    ) as unknown as StreamInfo;
    listed.push({ info, track, place, format: found?.format });
  };
  const foundIn = (track: Track, type: string): SegmentStream[] =>
    seen.get(track)?.filter(({ info }) => info.type === type) ?? [];
  const ofKind = (kind: Track["kind"]): Track[] => tracks.filter((track) => track.kind === kind);
  const main = defaultTrack(tracks, "video");
  for (const track of ofKind("video")) {
    const [picture] = foundIn(track, "video");
    if (picture || !seen.has(track)) add("video", track, track, 0, picture);
  }
  const inside = main ? foundIn(main, "audio") : [];
  if (ofKind("audio").length === 0) inside.forEach((sound, place) => add("audio", main!, main!, place, sound));
  const muxed = ofKind("audio").filter(isMuxed);
  for (const track of ofKind("audio")) {
    const place = muxed.indexOf(track);
    if (place < 0) add("audio", track, track, 0, foundIn(track, "audio")[0]);
    else if (inside.length > 0) add("audio", track, main!, place, inside[place] ?? inside[0]);
  }
  for (const track of ofKind("text")) add("subtitle", track, track, 0);
  return listed;
}
