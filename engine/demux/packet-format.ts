import { av, CodecParameters, type Rational, type Stream } from "../ffmpeg/av.ts";
import { check, ratio, toSeconds } from "../ffmpeg/calls.ts";
import { type FormatHints, orientationOf } from "../ffmpeg/video-format.ts";
import type { StreamInfo } from "./info.ts";

/** All that a decoder needs to know about packets. It outlives the container that it was read from. */
export class PacketFormat {
  readonly parameters: CodecParameters = new CodecParameters();
  readonly timeBase: Rational;
  readonly tickSeconds: number;
  readonly hints: FormatHints;

  /** `originSeconds` is the timestamp of the title's start. */
  constructor(stream: Stream, readonly info: StreamInfo, private readonly originSeconds: number) {
    this.parameters.alloc();
    check(stream.codecpar.copy(this.parameters), "copy a stream's description");
    this.timeBase = stream.timeBase;
    this.tickSeconds = ratio(this.timeBase) ?? 0;
    this.hints = {
      pixelAspect: ratio(stream.sampleAspectRatio),
      cropped: info.crop && info,
      orientation: orientationOf(this.parameters.getCodedSideData(av.AV_PKT_DATA_DISPLAYMATRIX)),
    };
  }

  /** The position in the title of a packet's or a frame's timestamp, or undefined where there is none. */
  positionOf(ticks: bigint): number | undefined {
    const seconds = toSeconds(ticks, this.tickSeconds);
    return seconds === undefined ? undefined : seconds - this.originSeconds;
  }

  free(): void {
    this.parameters.free();
  }
}
