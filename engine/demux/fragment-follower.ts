import { av, type Packet as AvPacket } from "../ffmpeg/av.ts";
import type { Source } from "../source/source.ts";
import type { Work } from "../sync/clock.ts";

/** What following a file needs of its container. */
export interface Followed {
  read(packet: AvPacket): Promise<number>;
  /** Opens the file anew, and goes to a key frame at or before all of these decoding times, by stream. */
  reopen(ticks: ReadonlyMap<number, bigint>): Promise<boolean>;
}

/**
 * Plays on in a fragmented MP4 file that grows. FFmpeg lists the fragments once, so at their end the file is opened
 * again, and the packets that have been given are passed over.
 */
export class FragmentFollower {
  /** The decoding time of each stream's last packet. */
  readonly #given = new Map<number, bigint>();
  #catchingUp = false;

  /** `listedBytes` is the file's size from before its fragments were listed. */
  constructor(private readonly source: Source, private readonly work: Work, private listedBytes: number) {}

  /** Forgets the place, for a seek. */
  reset(): void {
    this.#given.clear();
    this.#catchingUp = false;
  }

  /** Reads the next packet, and gives FFmpeg's result. */
  async read(container: Followed, packet: AvPacket): Promise<number> {
    while (true) {
      const result = await container.read(packet);
      if (result === av.AVERROR_EOF && await this.#hasGrown() && await container.reopen(this.#given)) {
        this.#catchingUp = true;
        continue;
      }
      if (result < 0) return result;
      const { streamIndex, dts } = packet;
      if (!this.#catchingUp || dts > (this.#given.get(streamIndex) ?? -Infinity)) {
        this.#given.set(streamIndex, dts);
        return result;
      }
      packet.unref();
    }
  }

  /** A read at the end waits for as long as more may come. */
  async #hasGrown(): Promise<boolean> {
    if (this.#given.size === 0) return false;
    const more = await this.source.read(this.listedBytes, 1, this.work).catch(() => undefined);
    this.listedBytes = this.source.size!;
    return !!more?.length;
  }
}
