// A second look into a title, beside its playback, for what its subtitles need and playing does not read.
import { closedCaptionFinder } from "../decode/closed-captions.ts";
import { Container, type ContainerOptions } from "../demux/container.ts";
import { type Cue, defaultStream, type MediaInfo } from "../demux/info.ts";
import { packetsOf } from "../demux/open.ts";
import type { PacketSource } from "../demux/packet-source.ts";
import { type Packet, releasePacket } from "../demux/packet.ts";
import { av } from "../ffmpeg/av.ts";
import { openTitle, type TitleOptions } from "../reel/open-title.ts";
import type { Input } from "../source/source.ts";
import type { Work } from "../sync/clock.ts";

/** A container may store a subtitle this much after the pictures of its time. */
const INTERLEAVE_SECONDS = 1;

/** Make one call at a time. */
export class SubtitleReader {
  private constructor(
    private readonly packets: PacketSource,
    private readonly openContainer: () => Promise<Container>,
    private readonly work: Work,
  ) {}

  /** With `direct`, FFmpeg is called on this thread. */
  static async open(input: Input, options: TitleOptions, work: Work, direct: boolean): Promise<SubtitleReader> {
    const title = await openTitle(input, options, work);
    const how: ContainerOptions = { direct, thorough: false };
    try {
      return new SubtitleReader(await packetsOf(title, how, work), () => Container.open(title.source, work, how), work);
    } catch (error) {
      await title.source.close?.();
      throw error;
    }
  }

  get info(): MediaInfo {
    return this.packets.info;
  }

  /** The fonts that are attached to the media. */
  async fonts(): Promise<{ name: string; bytes: Uint8Array }[]> {
    if (!this.info.streams.some(({ type }) => type === "data")) return [];
    using stack = new DisposableStack();
    const { streams } = stack.adopt(await this.openContainer(), (container) => container.close());
    return streams.flatMap(({ codecpar, metadata }) => {
      if (codecpar.codecType !== av.AVMEDIA_TYPE_ATTACHMENT) return [];
      const name = metadata?.get("filename") ?? "";
      const isFont = /font|opentype/i.test(metadata?.get("mimetype") ?? "") || /\.(tt|ot)[fc]$/i.test(name);
      const bytes = isFont && codecpar.extradata;
      return bytes ? { name, bytes } : [];
    });
  }

  /** Gives `onCue` the cues that start between two positions, and tells how many bytes of media it passed over. */
  async read(fromSeconds: number, toSeconds: number, onCue: (cue: Cue) => void): Promise<number> {
    const { packets, work: { signal } } = this;
    const video = defaultStream(this.info.streams, "video");
    // With no stream to keep time by, FFmpeg would read on to the next subtitle, however far that is.
    packets.select({ onCue, ...video ? { video } : { audio: defaultStream(this.info.streams, "audio") } });
    const findCaptions = closedCaptionFinder(onCue);
    let [bytes, seconds] = [0, -Infinity];
    const take = (packet: Packet): void => {
      findCaptions(packet);
      [bytes, seconds] = [bytes + packet.bytes, packet.orderSeconds];
      releasePacket(packet);
    };
    for await (const packet of packets.seek(fromSeconds, signal)) take(packet);
    for (let packet; seconds < toSeconds + INTERLEAVE_SECONDS && !signal.aborted && (packet = await packets.read());) {
      take(packet);
    }
    return bytes;
  }

  close(): Promise<void> {
    return this.packets.close();
  }
}
