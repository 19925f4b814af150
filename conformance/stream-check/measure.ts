// Fetches, takes apart and decodes the segments of one rendition.
import { identityOf, type Segment } from "../../engine/adaptive/manifest/presentation.ts";
import type { Presentation } from "../../engine/adaptive/open.ts";
import { type Sample, type SegmentContent, SegmentDemuxer, unwrapped } from "../../engine/adaptive/segment/demux.ts";
import { loadSegment, resourceName } from "../../engine/adaptive/segment/load-segment.ts";
import { audioPackets, videoPackets } from "../../engine/adaptive/segment/packets.ts";
import { containerOf } from "../../engine/adaptive/segment/sniff.ts";
import type { StreamKeys } from "../../engine/adaptive/stream-keys.ts";
import { manifestText } from "../../engine/demux/manifest-kind.ts";
import type { PacketFormat } from "../../engine/demux/packet-format.ts";
import { KINDS, type Packet } from "../../engine/demux/packet.ts";
import { BioscopeError } from "../../engine/errors.ts";
import { packetPool } from "../../engine/ffmpeg/calls.ts";
import type { Work } from "../../engine/sync/clock.ts";
import { Decoding } from "./decoding.ts";
import type { Measured, MeasuredSegment, Span } from "./measured.ts";
import type { StreamCheckName } from "./result.ts";

/** Of a live stream the newest segments are checked, as the oldest may be gone before their turn. */
const LIVE_SECONDS = 60;
const WHOLE = { startSeconds: -Infinity, endSeconds: Infinity, seamless: false };

/** What all renditions are measured with. */
export interface MeasureContext {
  readonly presentation: Presentation;
  readonly keys: StreamKeys;
  readonly work: Work;
  /** HLS: a timestamp from after each discontinuity, by which those that wrap are told apart. */
  readonly stamps: Map<number, number>;
}

function spanOf(packets: readonly Packet[], { info, parameters: { profile, level } }: PacketFormat): Span {
  const shown = packets.toSorted((a, b) => a.seconds! - b.seconds!);
  const last = shown.at(-1)!;
  return {
    startSeconds: shown[0].seconds!,
    endSeconds: last.seconds! + last.durationSeconds,
    stepSeconds: shown.slice(1).reduce(
      (most, one, at) => Math.max(most, one.seconds! - shown[at].seconds!),
      last.durationSeconds,
    ),
    info,
    profile,
    level,
    startsWithKey: packets[0].key,
    keySeconds: info.type === "video" ? shown.filter(({ key }) => key).map(({ seconds }) => seconds!) : [],
  };
}

function checkOf({ kind, code }: BioscopeError): StreamCheckName {
  if (kind === "locked" || code === "unsupported-encryption") return "key";
  if (code === "unknown-codec") return "codec";
  return ["damaged-segment", "undecodable", "too-large"].includes(code) ? "damaged" : "missing";
}

function newest(segments: readonly Segment[]): readonly Segment[] {
  const fromSeconds = (segments.at(-1)?.startSeconds ?? 0) - LIVE_SECONDS;
  return segments.slice(segments.length > 2 ? 1 : 0).filter(({ startSeconds }) => startSeconds >= fromSeconds);
}

class Measurer implements Disposable {
  readonly #demuxer = new SegmentDemuxer();
  readonly #decoding: Decoding;
  /** What was wrong with the segment before. A wrong key or a lost header is told once, not for each segment. */
  #lastFailure: string | undefined;

  constructor(private readonly measured: Measured, private readonly context: MeasureContext) {
    this.#decoding = new Decoding(measured, context.keys, context.work);
  }

  async run(segments: readonly Segment[]): Promise<void> {
    const { measured, context: { presentation, work } } = this;
    const text = measured.track.kind === "text";
    const load = (segment: Segment | undefined): ReturnType<typeof loadSegment> | undefined => {
      const loading = segment && !segment.gap ? loadSegment(segment, presentation.fetcher, { text }) : undefined;
      loading?.catch(() => {});
      return loading;
    };
    let next = load(segments[0]);
    for (const [index, segment] of segments.entries()) {
      const loading = next;
      next = load(segments[index + 1]);
      const one: MeasuredSegment = { segment, name: resourceName(segment.resource), bytes: 0, mediaBytes: 0 };
      const before = measured.segments.at(-1);
      measured.segments.push(one);
      if (!loading || before?.segment.discontinuity !== segment.discontinuity) await this.#decoding.finish();
      try {
        if (!loading) measured.find("gap", one, "is marked as a gap, so there is nothing to play.", "warning");
        else if (text) this.#checkText(one, await loading);
        else await this.#measure(one, await loading);
        this.#lastFailure = undefined;
      } catch (error) {
        work.signal.throwIfAborted();
        if (!(error instanceof BioscopeError)) throw error;
        this.#tell(one, error);
        await this.#decoding.finish();
      }
    }
    await this.#decoding.finish();
    // A wrong key makes noise of a segment, which has been told.
    const told = new Set(measured.findings.map(({ segment }) => segment));
    for (
      const one of measured.segments.filter(({ name, video, audio }) =>
        (video?.damaged || audio?.damaged) && !told.has(name)
      )
    ) {
      measured.find("damaged", one, "is damaged: not all of it can be decoded.");
    }
  }

  [Symbol.dispose](): void {
    this.#decoding[Symbol.dispose]();
    this.#demuxer.free();
  }

  #tell(one: MeasuredSegment, error: BioscopeError): void {
    const [check, { message }] = [checkOf(error), error];
    const failure = check === "key" ? message.replace(one.name, "") : message;
    if (failure !== this.#lastFailure) {
      this.measured.find(check, one, message.startsWith(one.name) ? message : `cannot be played. ${message}`);
    }
    this.#lastFailure = failure;
  }

  #checkText(one: MeasuredSegment, { header, bytes }: { header?: Uint8Array; bytes: Uint8Array }): void {
    const isSound = header || bytes.length === 0 || containerOf(bytes) === "mov" ||
      /^\s*(WEBVTT|<(?!html|!doctype html))/i.test(manifestText(bytes.subarray(0, 256)));
    if (!isSound) this.measured.find("damaged", one, "is neither WebVTT nor TTML.");
  }

  async #measure(one: MeasuredSegment, loaded: Awaited<ReturnType<typeof loadSegment>>): Promise<void> {
    const { segment } = one;
    const family = `${segment.init && identityOf(segment.init.resource)} ${segment.discontinuity}`;
    const content = await this.#demuxer.demux({ ...loaded, family });
    try {
      one.bytes = loaded.bytes.length;
      const parts = this.#partsOf(one, content);
      if (parts.length === 0) return this.measured.find("damaged", one, "holds neither picture nor sound.");
      for (const [packets, span] of parts) await this.#decoding.decode(packets, span);
      parts[0][1].damaged ||= content.damaged;
    } finally {
      for (const { native } of content.samples) packetPool.give(native);
    }
  }

  /** The packets of a segment's picture and of its first sound, with their spans, which are noted in `one`. */
  #partsOf(one: MeasuredSegment, content: SegmentContent): [Packet[], Span][] {
    const { protection } = one.segment;
    const offsetSeconds = this.#offsetOf(one.segment, content);
    return KINDS.flatMap((kind) => {
      const { info, format } = content.streams.find(({ info }) => info.type === kind) ?? {};
      const samples: Sample[] = content.samples.filter(({ stream }) => stream === info?.index);
      if (!format || samples.length === 0) return [];
      const packets = [
        ...(kind === "video" ? videoPackets : audioPackets)(samples, format, offsetSeconds, WHOLE).values(),
      ];
      for (const { bytes, encryption } of packets) {
        one.mediaBytes += bytes;
        if (encryption && protection) encryption.keyId = this.context.keys.register(encryption.keyId, protection);
      }
      return [[packets, one[kind] = spanOf(packets, format)]];
    });
  }

  #offsetOf({ offsetSeconds, discontinuity, startSeconds }: Segment, { samples, wraps }: SegmentContent): number {
    if (offsetSeconds !== undefined || !wraps || samples.length === 0) return offsetSeconds ?? 0;
    const [{ seconds }, { stamps }] = [samples[0], this.context];
    if (!stamps.has(discontinuity)) stamps.set(discontinuity, seconds - startSeconds);
    return unwrapped(seconds, stamps.get(discontinuity)! + startSeconds) - seconds;
  }
}

/** Fills in what a rendition's segments hold, and finds those that are missing, damaged or locked. */
export async function measure(measured: Measured, context: MeasureContext): Promise<void> {
  const { manifest, fetcher } = context.presentation;
  const tell = (message: string): void =>
    void measured.findings.push({
      check: "missing",
      severity: "fault",
      segment: measured.name,
      positionSeconds: measured.period.startSeconds,
      message,
    });
  let segments: readonly Segment[];
  try {
    segments = await manifest.segments(measured.rendition);
  } catch (error) {
    context.work.signal.throwIfAborted();
    if (!(error instanceof BioscopeError)) throw error;
    return tell(error.message);
  }
  fetcher.live = manifest.live !== undefined;
  if (segments.length === 0 && !fetcher.live) tell(`${measured.name} has no segments.`);
  using measurer = new Measurer(measured, context);
  await measurer.run(fetcher.live && !manifest.isComplete(measured.rendition) ? newest(segments) : segments);
}
