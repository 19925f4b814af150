import type { RenditionInfo } from "../adaptive/abr/rule.ts";
import type { Crop } from "../decode/frame.ts";

/** Taken for a picture that states no frame rate. */
export const USUAL_FRAME_RATE = 25;

/** One stream of a media file. */
export interface StreamInfo {
  /** Its number in the file, from 0. */
  readonly index: number;
  /** What it holds. A `cover` is a still picture attached to the file, and never played as video. */
  readonly type: "video" | "audio" | "subtitle" | "cover" | "data";
  /** FFmpeg's name for the codec, or the file's own tag where FFmpeg knows none. */
  readonly codec: string;
  /** Whether the file flags it as the one to play. */
  readonly default: boolean;
  /** Subtitles: whether the file wants them shown unasked, as they translate signs or foreign speech. */
  readonly forced?: boolean;
  /** Its language, as the file spells it. */
  readonly language?: string;
  /** Its name. */
  readonly title?: string;
  /** Bits a second. */
  readonly bitRate?: number;
  /** Video: stored width in pixels. */
  readonly width?: number;
  /** Video: stored height in pixels. */
  readonly height?: number;
  /** Video: FFmpeg's name for the pixel layout. */
  readonly pixelFormat?: string;
  /** Video: average frames a second. */
  readonly frameRate?: number;
  /** Video: the width of a stored pixel divided by its height. */
  readonly pixelAspect?: number;
  /** Video: degrees to turn the picture clockwise. */
  readonly rotation?: number;
  /** Video: the stored pixels on each side that are not shown. */
  readonly crop?: Crop;
  /** Audio: samples a second. */
  readonly sampleRate?: number;
  /** Audio: the number of channels. */
  readonly channels?: number;
  /** ASS and WebVTT subtitles: the header, with its styles. */
  readonly header?: string;
}

/** One service of a broadcast: streams that belong together. */
export interface ProgramInfo {
  /** Its number in the broadcast. */
  readonly number: number;
  /** The service's name. */
  readonly name?: string;
  /** The indexes of its streams. */
  readonly streams: readonly number[];
}

/** What a media file holds. */
export interface MediaInfo {
  /** FFmpeg's name for the container, such as `mov` (also MP4), `matroska` (also WebM) or `mpegts`. */
  readonly container: string;
  /** Its length, or null when it is not known ahead. */
  readonly durationSeconds: number | null;
  /** The title in its tags. */
  readonly title?: string;
  /** The artist in its tags. */
  readonly artist?: string;
  /** The album in its tags. */
  readonly album?: string;
  /** Its streams. */
  readonly streams: readonly StreamInfo[];
  /** Its programmes, where it has more than one. */
  readonly programs?: readonly ProgramInfo[];
  /** HLS and DASH, whose `container` is `hls` or `dash`: the renditions, lowest bit rate first. */
  readonly renditions?: readonly RenditionInfo[];
  /** HLS and DASH: whether it is live now. */
  readonly live?: boolean;
}

/** A subtitle from inside the media. */
export interface Cue {
  /** The index of its stream. */
  readonly stream: number;
  /** When it appears. */
  readonly startSeconds: number;
  /** When it goes. */
  readonly endSeconds: number;
  /** The text with its codec's markup. For ASS: `ReadOrder,Layer,Style,Name,MarginL,MarginR,MarginV,Effect,Text`. */
  readonly text: string;
  /** WebVTT: the settings that follow its times in a file, such as `line:0 align:left`. */
  readonly settings?: string;
  /**
   * With `codedCues`, in place of text: a packet of PGS or DVD pictures, or CEA-608 triplets, whose stream may be the
   * video's. Such a cue ends at Infinity unless the container says when.
   */
  readonly bytes?: Uint8Array;
}

/** A cue of pictures or of closed captions. */
export type CodedCue = Cue & { readonly bytes: Uint8Array };

/** FFmpeg's names for the subtitles that are text, and for those that are pictures. */
export const TEXT_CODECS: ReadonlySet<string> = new Set(["subrip", "ass", "ssa", "mov_text", "webvtt", "text"]);
export const PICTURE_CODECS: ReadonlySet<string> = new Set(["hdmv_pgs_subtitle", "dvd_subtitle"]);

/** A packet of pictures or of closed captions, as a cue that lasts until another replaces it. */
export function codedCue(stream: number, startSeconds: number, bytes: Uint8Array): CodedCue {
  return { stream, startSeconds, endSeconds: Infinity, text: "", bytes };
}

/** The CEA-608 cue in triplets of a byte of flags and a pair, without padding and without the data of CEA-708. */
export function closedCaptionCue(stream: number, startSeconds: number, triplets: Uint8Array): CodedCue | undefined {
  const VALID = 4;
  const kept: number[] = [];
  for (let at = 0; at + 3 <= triplets.length; at += 3) {
    const [flags, first, second] = triplets.subarray(at, at + 3);
    if (!(flags & VALID) || (flags & 3) > 1 || ((first | second) & 0x7f) === 0) continue;
    kept.push(flags, first, second);
  }
  return kept.length > 0 ? codedCue(stream, startSeconds, Uint8Array.from(kept)) : undefined;
}

/** The stream of a type that plays unless another is asked for: the one flagged default, else the first. */
export function defaultStream(streams: readonly StreamInfo[], type: StreamInfo["type"]): StreamInfo | undefined {
  // Broadcasts announce streams that they do not carry; those have no size or rate.
  const all = streams.filter((stream) => stream.type === type);
  const carried = all.filter((stream) => stream.width || stream.sampleRate);
  const candidates = carried.length > 0 ? carried : all;
  return candidates.find((stream) => stream.default) ?? candidates[0];
}

/** The programme that a stream belongs to, where there are several. */
export function programOf({ programs }: MediaInfo, stream: StreamInfo | undefined): ProgramInfo | undefined {
  return stream && programs?.find(({ streams }) => streams.includes(stream.index));
}

/** The programme that plays unless another is asked for: that of the default picture, else of the default sound. */
export function defaultProgram(info: MediaInfo): ProgramInfo | undefined {
  return programOf(info, defaultStream(info.streams, "video")) ?? programOf(info, defaultStream(info.streams, "audio"));
}

/** The streams of a programme, or all of them. */
export function streamsOf({ streams }: MediaInfo, program: ProgramInfo | undefined): readonly StreamInfo[] {
  return program?.streams.map((index) => streams[index]) ?? streams;
}

/** A cue of a part of a title, as the title has it. */
export function moveCue(cue: Cue, seconds: number, stream: number = cue.stream): Cue {
  return { ...cue, stream, startSeconds: cue.startSeconds + seconds, endSeconds: cue.endSeconds + seconds };
}
