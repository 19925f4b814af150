import type { PacketSource } from "../demux/packet-source.ts";
import { type Packet, releasePacket } from "../demux/packet.ts";
import type { StreamInfo } from "../demux/info.ts";
import { BioscopeError } from "../errors.ts";
import { Rational, type Stream } from "../ffmpeg/av.ts";
import { check, ratio } from "../ffmpeg/calls.ts";
import type { OutputFile } from "./output-file.ts";

const VIDEO_TICKS_PER_SECOND = 90_000;

/** One stream on its way into a file. */
export interface Feed {
  readonly stream: Stream;
  /** How far it has come, or Infinity at its end. */
  readonly seconds: number;
  /** Writes a little more. */
  step(): Promise<void>;
}

/** Copies a stream's packets as they are, on the title's timeline, so that they stay in step with encoded streams. */
export class CopyFeed implements Feed {
  readonly stream: Stream;
  seconds = 0;
  #lastTicks: number | undefined;

  constructor(private readonly source: PacketSource, info: StreamInfo, private readonly output: OutputFile) {
    source.select({ [info.type]: info });
    this.stream = output.context.newStream(null);
    check(source.formatOf(info).parameters.copy(this.stream.codecpar), "copy a stream");
    this.stream.codecpar.codecTag = 0;
    this.stream.timeBase = new Rational(1, info.sampleRate ?? VIDEO_TICKS_PER_SECOND);
  }

  async step(): Promise<void> {
    const packet = await this.source.read();
    if (!packet) return void (this.seconds = Infinity);
    try {
      if (packet.encryption) {
        throw new BioscopeError("input", "unsupported-format", `${this.source.name} is encrypted.`);
      }
      this.#retime(packet);
      this.output.write(packet.native);
      this.seconds = packet.orderSeconds;
    } finally {
      releasePacket(packet);
    }
  }

  /** MP4 needs rising decoding times. Matroska stores none, and FFmpeg cannot guess the first few. */
  #retime({ native, format, kind, seconds, orderSeconds, durationSeconds }: Packet): void {
    const ticks = (time: number): number => Math.round(time / ratio(this.stream.timeBase)!);
    const delaySeconds = format.parameters.videoDelay * durationSeconds;
    const guess = kind === "audio"
      ? ticks(orderSeconds)
      : this.#lastTicks === undefined
      ? ticks(orderSeconds - delaySeconds)
      : Math.min(this.#lastTicks + ticks(durationSeconds), ticks(orderSeconds));
    const stated = format.positionOf(native.dts);
    const dts = this.#lastTicks = Math.max(
      stated === undefined ? guess : ticks(stated),
      (this.#lastTicks ?? -Infinity) + 1,
    );
    Object.assign(native, {
      streamIndex: this.stream.index,
      dts: BigInt(dts),
      pts: BigInt(Math.max(dts, ticks(seconds ?? orderSeconds))),
      duration: BigInt(ticks(durationSeconds)),
    });
  }
}
