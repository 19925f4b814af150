import { av, CodecParameters, type Rational, type Stream } from "../ffmpeg/av.ts";
import { check, ratio, toSeconds } from "../ffmpeg/calls.ts";
import { type FormatHints, orientationOf } from "../ffmpeg/video-format.ts";
import type { StreamInfo } from "./info.ts";

/** The positions that belong to the title. What is decoded outside them only leads up to them, or trails off. */
export interface Window {
  readonly startSeconds: number;
  readonly endSeconds: number;
}

/** All that a decoder needs to know about packets. It outlives the container that it was read from. */
export class PacketFormat {
  readonly parameters: CodecParameters = new CodecParameters();
  readonly timeBase: Rational;
  readonly tickSeconds: number;
  readonly hints: FormatHints;
  /** Frames that start outside it are not shown, and sound is cut to it. */
  window: Window = { startSeconds: -Infinity, endSeconds: Infinity };

  /** `originSeconds` is the timestamp of the title's start. */
  constructor(stream: Stream, readonly info: StreamInfo, readonly originSeconds: number) {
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

  /** A format of its own for the same packets, which counts from another timestamp. */
  copy(originSeconds: number = this.originSeconds): PacketFormat {
    const parameters = new CodecParameters();
    parameters.alloc();
    check(this.parameters.copy(parameters), "copy a stream's description");
    return Object.assign(Object.create(PacketFormat.prototype), this, { parameters, originSeconds });
  }

  free(): void {
    this.parameters.free();
  }
}
