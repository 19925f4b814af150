import { BioscopeError } from "../errors.ts";
import { defaultStream } from "./info.ts";
import type { Source } from "../source/source.ts";
import type { Work } from "../sync/clock.ts";
import { packetsOf } from "./open.ts";
import type { FilePackets } from "./packet-source.ts";
import { releasePacket } from "./packet.ts";

/**
 * Demuxes as playback would, until a read is refused, and gives the latest time that can be shown of each default
 * stream, by its index. That is a decoding time, as decoders hold frames back. It is empty if the source does not open.
 */
export async function readableExtent(source: Source, work: Work): Promise<Map<number, number>> {
  const reached = new Map<number, number>();
  let demuxer: FilePackets | undefined;
  try {
    demuxer = await packetsOf({ source }, { direct: true, thorough: false }, work);
    const { streams } = demuxer.info;
    const selection = { video: defaultStream(streams, "video"), audio: defaultStream(streams, "audio") };
    demuxer.select(selection);
    for (let packet; (packet = await demuxer.read()); releasePacket(packet)) {
      const { index } = selection[packet.kind]!;
      reached.set(index, Math.max(reached.get(index) ?? 0, packet.orderSeconds));
    }
    for (const index of reached.keys()) reached.set(index, Infinity);
  } catch (error) {
    if (!(error instanceof BioscopeError)) throw error;
  } finally {
    demuxer?.free();
  }
  return reached;
}
