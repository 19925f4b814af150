import { MAX_SEGMENTS } from "../limits.ts";
import { dateSecondsOf } from "./dates.ts";
import { drmRefusal, drmSystemOf } from "./drm.ts";
import type { Tag } from "./hls-tags.ts";
import { tooMany } from "./manifest-error.ts";
import type { ByteRange, InitSegment, Protection, Resource, Segment, SegmentKey } from "./presentation.ts";

const IV_BYTES = 16;
/** Segments are told apart by their start, so none takes no time. */
const SHORTEST_SECONDS = 0.001;
const LONGEST_SECONDS = 7 * 24 * 3600;

/** A media playlist. Its first segment starts at 0. */
export interface Playlist {
  readonly segments: readonly Segment[];
  readonly ended: boolean;
  readonly targetSeconds: number;
  /** How far from its end it asks to be played. */
  readonly holdBackSeconds: number | undefined;
}

function resourceOf(tag: Tag, reference: string, range?: ByteRange): Resource {
  return { reference, bases: [tag.url], from: tag.url, range };
}

function rangeOf(tag: Tag, text: string, followsOffset: number): ByteRange {
  const [, length, offset] = /^(\d{1,15})(?:\s*@\s*(\d{1,15}))?$/.exec(text) ?? [];
  if (!Number(length)) throw tag.error("a byte range must be LENGTH or LENGTH@OFFSET, with a length above 0");
  return { offset: offset === undefined ? followsOffset : Number(offset), length: Number(length) };
}

/** The keys that are in force, one for each key format. */
class Keys {
  protection: Protection | undefined;
  readonly #tags = new Map<string, Tag>();

  add(tag: Tag): void {
    const method = tag.need("METHOD").toUpperCase();
    if (method === "NONE") {
      this.#tags.clear();
    } else if (method === "AES-128" || /^SAMPLE-AES(-CTR|-CENC)?$/.test(method)) {
      const format = tag.get("KEYFORMAT") ?? "identity";
      const address = tag.need("URI");
      this.#tags.set(
        drmSystemOf(format) ?? (/^skd:/i.test(address) ? "FairPlay" : /^identity$/i.test(format) ? "" : "?"),
        tag,
      );
    } else {
      throw tag.error(`the encryption method ${method.slice(0, 40)} is not supported`, "unsupported-encryption");
    }
    const own = this.#tags.get("");
    const systems = [...this.#tags.keys()].filter((name) => name.length > 1);
    this.protection = this.#tags.size === 0 || this.#wholeTag
      ? undefined
      : { systems, key: own && resourceOf(own, own.need("URI")) };
  }

  /** The key of a segment that is encrypted as a whole. */
  wholeKey(number: number): SegmentKey | undefined {
    const tag = this.#wholeTag;
    if (!tag) return undefined;
    if (tag !== this.#tags.get("")) {
      const systems = [...this.#tags.keys()].map((name) => name === "?" ? "an unknown key system" : name);
      throw tag.error(`it ${drmRefusal(systems)}`, "unsupported-encryption");
    }
    const hex = tag.get("IV")?.replace(/^0x/i, "") ?? number.toString(16);
    if (!/^[\da-f]{1,32}$/i.test(hex)) throw tag.error("the IV is not a number of 128 bits in hex");
    return { resource: resourceOf(tag, tag.need("URI")), iv: Uint8Array.fromHex(hex.padStart(IV_BYTES * 2, "0")) };
  }

  get #wholeTag(): Tag | undefined {
    const tag = this.#tags.get("") ?? this.#tags.values().next().value;
    return tag?.need("METHOD").toUpperCase() === "AES-128" ? tag : undefined;
  }
}

/** Reads a media playlist. The parts of a low-latency one are passed over: it plays by whole segments. */
export function parsePlaylist(tags: readonly Tag[]): Playlist {
  const segments: Segment[] = [];
  const keys = new Keys();
  let [number, discontinuity, startSeconds, targetSeconds, rangeEnd] = [0, 0, 0, 0, 0];
  let ended = false;
  let holdBackSeconds: number | undefined;
  let dateSeconds: number | undefined;
  let init: InitSegment | undefined;
  let next: { seconds?: number; range?: ByteRange; gap?: boolean } = {};

  const addSegment = (tag: Tag): void => {
    if (next.seconds === undefined) throw tag.error("a segment has no EXTINF before it");
    if (segments.length >= MAX_SEGMENTS) throw tooMany(tag.url, tag.line, MAX_SEGMENTS, "segments");
    const durationSeconds = Math.max(SHORTEST_SECONDS, next.seconds);
    segments.push({
      number,
      startSeconds,
      durationSeconds,
      resource: resourceOf(tag, tag.value, next.range),
      init,
      key: keys.wholeKey(number),
      protection: keys.protection,
      gap: next.gap,
      discontinuity,
      dateSeconds,
    });
    number++;
    startSeconds += durationSeconds;
    if (dateSeconds !== undefined) dateSeconds += durationSeconds;
    rangeEnd = next.range ? next.range.offset + next.range.length : 0;
    next = {};
  };

  for (const tag of tags) {
    switch (tag.name) {
      case "":
        addSegment(tag);
        break;
      case "INF":
        // Some packagers print the duration with their locale's decimal comma.
        next.seconds = /^\d+,\d+,$/.test(tag.value)
          ? parseFloat(tag.value.replace(",", "."))
          : tag.number("the duration of EXTINF");
        if (next.seconds > LONGEST_SECONDS) throw tag.error("the duration of EXTINF is more than a week");
        break;
      case "BYTERANGE":
        next.range = rangeOf(tag, tag.value.replaceAll('"', ""), rangeEnd);
        break;
      case "GAP":
        next.gap = true;
        break;
      case "DISCONTINUITY":
        discontinuity++;
        break;
      case "DISCONTINUITY-SEQUENCE":
        discontinuity += Math.floor(tag.number("the discontinuity sequence"));
        break;
      case "MEDIA-SEQUENCE":
        if (segments.length === 0) number = Math.floor(tag.number("the media sequence"));
        break;
      case "TARGETDURATION":
        targetSeconds = tag.number("the target duration");
        break;
      case "PROGRAM-DATE-TIME":
        dateSeconds = dateSecondsOf(tag.value) || undefined;
        break;
      case "KEY":
        keys.add(tag);
        break;
      case "MAP": {
        const range = tag.get("BYTERANGE");
        const resource = resourceOf(tag, tag.need("URI"), range ? rangeOf(tag, range, 0) : undefined);
        init = { resource, key: keys.wholeKey(number) };
        break;
      }
      case "SERVER-CONTROL":
        holdBackSeconds = tag.positive("HOLD-BACK") ?? holdBackSeconds;
        break;
      case "PLAYLIST-TYPE":
        ended ||= tag.value.toUpperCase() === "VOD";
        break;
      case "ENDLIST":
        ended = true;
        break;
      case "STREAM-INF":
        throw tag.error("a playlist of variants may not be named by another");
    }
  }
  targetSeconds ||= segments.reduce((most, segment) => Math.max(most, segment.durationSeconds), 0) || 1;
  return { segments, ended, targetSeconds, holdBackSeconds };
}
