// CEA-608 closed captions: a terminal of 15 rows and 32 columns, driven by two bytes a frame.
import { type CaptionScreen, type CaptionsLogger, Cta608Parser, type Row } from "@svta/cml-608";
import type { CodedCue } from "../../../engine/demux/info.ts";
import type { Caption, CaptionReader, Span } from "./caption.ts";
import { COLORS } from "./srt.ts";

const [ROWS, COLUMNS] = [15, 32];
/** The share of each side of the picture that the grid covers. */
const SAFE_AREA = 0.8;
/** Further than the position moves between two looks at it, at any speed. */
const AHEAD_SECONDS = 1.5;
const RUN_UP_SECONDS = 30;

type Growing = Caption & { endSeconds: number };

function spansOf({ chars }: Row): { column: number; spans: Span[] } {
  const [column, last] = [chars.findIndex((one) => one.uchar !== " "), chars.findLastIndex((one) => one.uchar !== " ")];
  const spans: (Span & { text: string })[] = [];
  chars.slice(column, last + 1).forEach(({ uchar: text, penState: pen }, index) => {
    if (index > 0 && pen.equals(chars[column + index - 1].penState)) spans.at(-1)!.text += text;
    else spans.push({ text, italic: pen.italics, underline: pen.underline, color: COLORS.get(pen.foreground) });
  });
  return { column, spans };
}

/** One run of the decoder, from some packet on. */
class Decoding {
  captions: Growing[] = [];
  /** The time up to which packets have been given to it, and how many those were. */
  reachedSeconds: number;
  count = 0;
  readonly #parser: Cta608Parser;
  readonly #field: number;

  constructor(channel: number, readonly startSeconds: number, private readonly earlier: readonly Growing[]) {
    this.reachedSeconds = startSeconds;
    this.#field = (channel - 1) >> 1;
    const output = { newCue: this.#add.bind(this) };
    this.#parser = new Cta608Parser(this.#field ? 3 : 1, channel % 2 ? output : null, channel % 2 ? null : output);
    // It would print its complaints to standard output, and has no public switch for that.
    (this.#parser as unknown as { logger: CaptionsLogger }).logger.log = () => {};
  }

  /** Takes packets of triplets: a byte of flags with the field, and the pair. */
  feed(packets: readonly CodedCue[], untilSeconds: number): void {
    for (const { bytes, startSeconds } of packets) {
      const pairs = bytes.filter((_, at) => at % 3 > 0 && (bytes[at - at % 3] & 3) === this.#field);
      if (pairs.length > 0) this.#parser.addData(startSeconds, [...pairs]);
    }
    this.count += packets.length;
    // The parser tells of a screen only once that has gone, or when it is asked to cut it.
    this.#parser.cueSplitAtTime(this.reachedSeconds = untilSeconds);
  }

  #add(startSeconds: number, endSeconds: number, { rows }: CaptionScreen): void {
    const margin = (1 - SAFE_AREA) / 2;
    rows.forEach((row, index) => {
      const { column, spans } = spansOf(row);
      if (column < 0) return;
      const place = { x: margin + SAFE_AREA * Math.min(1, column / COLUMNS), y: margin + SAFE_AREA * index / ROWS };
      const look = JSON.stringify([spans, place]);
      const same = (caption: Caption): boolean => JSON.stringify([caption.spans, caption.place]) === look;
      const going = this.captions.findLast((one) => one.endSeconds >= startSeconds && same(one));
      if (going) return void (going.endSeconds = endSeconds);
      const caption = this.earlier.find((one) => one.startSeconds === startSeconds && same(one)) ??
        { startSeconds, endSeconds, spans, place, align: 7, lineHeight: SAFE_AREA / ROWS, boxed: true };
      caption.endSeconds = endSeconds;
      this.captions.push(caption);
    });
  }
}

/** Reads one channel, from 1 to 4, out of packets that are in the order of their times. */
export function closedCaptionReader(packets: () => readonly CodedCue[], channel: number): CaptionReader {
  let decoding: Decoding | undefined;
  let lastSeconds = -Infinity;
  return (seconds) => {
    const between = (from: number, to: number): CodedCue[] =>
      packets().filter(({ startSeconds }) => startSeconds >= from && startSeconds < to);
    // Packets come in the order of decoding, and after a seek the earlier ones come last.
    const inStep = decoding && seconds >= lastSeconds && seconds < decoding.reachedSeconds + RUN_UP_SECONDS &&
      between(decoding.startSeconds, decoding.reachedSeconds).length === decoding.count;
    if (!inStep) decoding = new Decoding(channel, seconds - RUN_UP_SECONDS, decoding?.captions ?? []);
    lastSeconds = seconds;
    decoding!.feed(between(decoding!.reachedSeconds, seconds + AHEAD_SECONDS), seconds + AHEAD_SECONDS);
    decoding!.captions = decoding!.captions.filter(({ endSeconds }) => endSeconds > seconds);
    return decoding!.captions.toSorted((a, b) => a.place!.y - b.place!.y);
  };
}
