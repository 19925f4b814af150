import { av, type Packet as AvPacket } from "../ffmpeg/av.ts";
import type { Container } from "./container.ts";
import type { StreamInfo } from "./info.ts";
import { PacketFormat } from "./packet-format.ts";

/** The formats of a file's streams. They stay the same objects when the file is opened anew. */
export class StreamFormats {
  /** By stream, and by the set-up where that has been replaced. */
  readonly #all = new Map<number | string, PacketFormat>();
  /** The format that each stream has changed to. FFmpeg keeps to it across seeks. */
  readonly #changed = new Map<number, PacketFormat>();

  constructor(private readonly container: () => Container) {}

  /** The format that a stream starts with. */
  first(stream: StreamInfo): PacketFormat {
    const known = this.#all.get(stream.index);
    if (known) return known;
    const container = this.container();
    const native = container.streams[stream.index];
    const format = new PacketFormat(native, stream, container.originSecondsOf(stream.index));
    if (container.info.container === "mov") {
      // An edit list puts what it leaves out before zero. FFmpeg discards most of that, but not all.
      format.window = { startSeconds: -format.originSeconds, endSeconds: Infinity };
    }
    this.#all.set(stream.index, format);
    return format;
  }

  /** The format of a stream's latest packet. */
  current(stream: StreamInfo): PacketFormat {
    return this.#changed.get(stream.index) ?? this.first(stream);
  }

  /** A packet's format, given the one before. FFmpeg tells of a new set-up only once, and a seek may pass over that. */
  follow(native: AvPacket, before: PacketFormat): PacketFormat {
    const setUp = native.getSideData(av.AV_PKT_DATA_NEW_EXTRADATA);
    if (!setUp || before.parameters.extradata?.equals(setUp)) return before;
    const name = `${before.info.index} ${setUp.toString("base64")}`;
    let format = this.#all.get(name);
    if (!format) {
      this.#all.set(name, format = before.copy());
      format.parameters.extradata = setUp;
    }
    this.#changed.set(before.info.index, format);
    return format;
  }

  /** The file has been opened anew. */
  rewind(): void {
    this.#changed.clear();
  }

  free(): void {
    this.#all.forEach((format) => format.free());
  }
}
