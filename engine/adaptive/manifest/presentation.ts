/** A presentation's stated length is rounded, and its sound has a run-up: media that overhangs by less is kept whole. */
export const OVERHANG_SECONDS = 0.3;

/** Some bytes of a file. */
export interface ByteRange {
  readonly offset: number;
  readonly length: number;
}

/** Something that a manifest names. */
export interface Resource {
  /** Its address as the manifest spells it. */
  readonly reference: string;
  /** What the reference is relative to. Each gives another address of the same bytes. */
  readonly bases: readonly URL[];
  /** The manifest that names it, which decides where it may be. */
  readonly from: URL;
  readonly range?: ByteRange;
}

/** HLS's encryption of a whole segment with AES-128 in CBC mode. */
export interface SegmentKey {
  readonly resource: Resource;
  readonly iv: Uint8Array;
}

/** How the samples of a segment are protected, as far as the manifest tells. */
export interface Protection {
  /** The names of the DRM systems that it offers, none of which is supported. */
  readonly systems: readonly string[];
  /** HLS: the key itself. */
  readonly key?: Resource;
  /** DASH: a Clear Key licence server. */
  readonly licence?: Resource;
}

/** The header that some segments share. */
export interface InitSegment {
  readonly resource: Resource;
  readonly key?: SegmentKey;
}

/** A piece of one rendition. Its times are those that the manifest states, as positions in the title. */
export interface Segment {
  /** HLS's media sequence number, or DASH's `$Number$`. */
  readonly number: number;
  readonly startSeconds: number;
  readonly durationSeconds: number;
  readonly resource: Resource;
  readonly init?: InitSegment;
  readonly key?: SegmentKey;
  readonly protection?: Protection;
  /** The manifest says that it does not exist. */
  readonly gap?: boolean;
  /** HLS: segments with the same number here have timestamps that run on, in every rendition. */
  readonly discontinuity: number;
  /** DASH: what to add to its timestamps to get positions. HLS leaves that to be found from the media. */
  readonly offsetSeconds?: number;
  /** HLS: the time of day of its start, in seconds since 1970. */
  readonly dateSeconds?: number;
}

/** One encoding of a track. `Manifest.segments` lists its segments. */
export interface Rendition {
  /** DASH's `Representation@id`, or the playlist's address without its query. */
  readonly id: string;
  /** The stated bits a second, or 0. For an HLS variant it is the peak, and includes the sound. */
  readonly bandwidth: number;
  readonly averageBandwidth?: number;
  readonly width?: number;
  readonly height?: number;
  readonly frameRate?: number;
  readonly sampleRate?: number;
  readonly channels?: number;
  /** As in RFC 6381. An HLS variant lists those of its sound too. */
  readonly codecs: readonly string[];
  /** HLS: the group of sound that a variant plays with, or that a sound rendition is in. */
  readonly audioGroup?: string;
  /** HLS: a sound rendition that has no segments of its own, since it is inside the variant's. */
  readonly muxed?: boolean;
  /** HLS: the same rendition at other addresses. */
  readonly backups?: readonly Rendition[];
}

/** Renditions that a player may switch between. */
export interface Track {
  /** `video` segments may hold sound too. HLS variants that state no codecs count as `video`, whatever they hold. */
  readonly kind: "video" | "audio" | "text";
  readonly language?: string;
  readonly label?: string;
  readonly default: boolean;
  /** Lowest bit rate first, and never empty. */
  readonly renditions: readonly Rendition[];
}

/** Data that belongs to a moment of a stream. */
export interface TimedMetadata {
  /** Where it comes from: `id3` tags or `emsg` boxes in the segments, or the `manifest`. */
  readonly source: "id3" | "emsg" | "manifest";
  /** The position that it belongs to. */
  readonly startSeconds: number;
  /** How long it lasts, if it says. */
  readonly durationSeconds?: number;
  /** The URI that names its kind; for ID3, `https://aomedia.org/emsg/ID3`. */
  readonly scheme: string;
  /** The scheme's sub-kind. */
  readonly value?: string;
  /** Tells it from others of its scheme. */
  readonly id?: string;
  /** Its bytes, in base64. */
  readonly data: string;
  /** Its bytes as text, where they are UTF-8. */
  readonly text?: string;
  /** An ID3 tag's frames. One that holds no text has `data`, in base64. */
  readonly frames?: readonly { id: string; description?: string; text?: string; data?: string }[];
}

/** A stretch of the title with tracks of its own. HLS has one. */
export interface Period {
  /** It stays the same when a live manifest is read again. */
  readonly id: string;
  readonly startSeconds: number;
  /** Infinity where the manifest does not say. */
  readonly endSeconds: number;
  readonly tracks: readonly Track[];
  readonly events: readonly TimedMetadata[];
}

/** What a live manifest adds. */
export interface LiveFacts {
  /** How far behind the newest segment's end to play, if it says. */
  readonly delaySeconds?: number;
  /** How soon to look for more segments. */
  readonly refreshSeconds: number;
}

/** An HLS or DASH presentation. It can be read without playing it. */
export interface Manifest {
  readonly kind: "hls" | "dash";
  /** In order, and never empty. A live manifest replaces them as it is read again. */
  readonly periods: readonly Period[];
  /** Undefined for one on demand, and once a live one has ended. HLS knows it only after a call of `segments`. */
  readonly live: LiveFacts | undefined;
  /**
   * The segments of a rendition that can be had now, in order. It loads a playlist or an index where it must, and reads
   * a live manifest again when that is due.
   */
  segments(rendition: Rendition): Promise<readonly Segment[]>;
  /** Whether the segments that were last given for a rendition are all that it will have. */
  isComplete(rendition: Rendition): boolean;
}

/** Where a segment is stated to end. */
export function endOf(segment: Segment): number {
  return segment.startSeconds + segment.durationSeconds;
}

/** The addresses of a resource. Those that are no valid URL are left out. */
export function addressesOf({ reference, bases }: Resource): URL[] {
  const urls = bases.flatMap((base) => URL.parse(reference, base.href) ?? []);
  return [...new Map(urls.map((url) => [url.href, url])).values()];
}

/** Equal for resources that are the same bytes. */
export function identityOf({ reference, bases, range }: Resource): string {
  return `${URL.parse(reference, bases[0].href)} ${range?.offset} ${range?.length}`;
}

/** Sorts renditions as a track holds them. */
export function ladderOf(renditions: readonly Rendition[]): Rendition[] {
  return renditions.toSorted((a, b) => a.bandwidth - b.bandwidth || (a.height ?? 0) - (b.height ?? 0));
}
