import { setImmediate } from "node:timers/promises";
import { BioscopeError } from "../errors.ts";
import { defaultStream, type MediaInfo, USUAL_FRAME_RATE } from "./info.ts";
import { readFully, type Source } from "../source/source.ts";
import type { Work } from "../sync/clock.ts";
import { Continuity } from "./continuity.ts";
import { av, Codec } from "../ffmpeg/av.ts";
import { Container } from "./container.ts";
import { isUnplayable, type LinkBytes, LinkSource } from "./links/link-source.ts";
import { splitterFor } from "./links/open.ts";
import { sniff, SNIFF_BYTES } from "./links/sniff.ts";
import { MOST_ERRORS_IN_A_ROW, packetPool, ratio, toSeconds } from "../ffmpeg/calls.ts";

const PACKETS_BETWEEN_PAUSES = 2000;

/** Where each packet of picture, sound and subtitles starts, and when it is presented, in the order of the file. */
export interface PacketMap {
  info: MediaInfo;
  /** Where the last packet of picture or sound ends. */
  endSeconds: number;
  offsets: number[];
  seconds: number[];
  streams: number[];
}

function checkDecodable({ name, info, streams }: Container): void {
  const stream = defaultStream(info.streams, "video") ?? defaultStream(info.streams, "audio")!;
  if (Codec.findDecoder(streams[stream.index].codecpar.codecId)) return;
  throw new BioscopeError("input", "unknown-codec", `${name} is in a codec that cannot be decoded: ${stream.codec}.`);
}

function inFileOrder(map: PacketMap): PacketMap {
  const { offsets } = map;
  if (offsets.every((offset, index) => index === 0 || offsets[index - 1] <= offset)) return map;
  const order = Array.from(offsets.keys()).sort((a, b) => offsets[a] - offsets[b]);
  const sorted = (values: number[]): number[] => order.map((index) => values[index]);
  return { ...map, offsets: sorted(offsets), seconds: sorted(map.seconds), streams: sorted(map.streams) };
}

async function readPackets(
  container: Container,
  { signal }: Work,
  onOffset: (offset: number) => void,
): Promise<PacketMap> {
  const { info, discontinuous } = container;
  const map: PacketMap = { info, endSeconds: 0, offsets: [], seconds: [], streams: [] };
  const continuity = new Continuity({ discontinuous, durationSeconds: info.durationSeconds, fromStart: true });
  const tracks = info.streams.map(({ index, type, frameRate }) => ({
    type,
    tickSeconds: ratio(container.streams[index].timeBase) ?? 0,
    usualSeconds: type === "video" ? 1 / (frameRate ?? USUAL_FRAME_RATE) : 0,
    nextSeconds: 0,
    offset: 0,
  }));
  const packet = packetPool.take();
  for (let errors = 0, count = 1; errors < MOST_ERRORS_IN_A_ROW && !signal.aborted; count++) {
    if (count % PACKETS_BETWEEN_PAUSES === 0) {
      onOffset(map.offsets.at(-1) ?? 0);
      // Signal handlers need a turn of the event loop.
      await setImmediate();
    }
    packet.unref();
    const result = await container.read(packet);
    if (result === av.AVERROR_EOF || container.failure) break;
    errors = result < 0 ? errors + 1 : 0;
    const stream = packet.streamIndex;
    const track = tracks[stream];
    if (result < 0 || !track || track.type === "data" || track.type === "cover") continue;

    const pts = toSeconds(packet.pts, track.tickSeconds);
    const stamp = toSeconds(packet.dts, track.tickSeconds) ?? pts;
    const lengthSeconds = Math.max(0, Number(packet.duration) * track.tickSeconds) || track.usualSeconds;
    const played = track.type !== "subtitle";
    if (!played && discontinuous) continue;
    let seconds = track.nextSeconds;
    if (stamp !== undefined) {
      const jumpSeconds = played ? continuity.offsetFor(stream, stamp - container.startSeconds, lengthSeconds) : 0;
      seconds = (pts ?? stamp) + jumpSeconds - container.startSeconds;
    }
    track.nextSeconds = seconds + lengthSeconds;
    if (played) map.endSeconds = Math.max(map.endSeconds, track.nextSeconds);
    // A frame that a parser split off has no place of its own: it lies in the container's packet before.
    track.offset = packet.pos < 0n ? track.offset : Number(packet.pos);
    map.offsets.push(track.offset);
    map.seconds.push(Math.max(0, seconds));
    map.streams.push(stream);
  }
  packetPool.give(packet);
  signal.throwIfAborted();
  if (container.failure) throw container.failure;
  return map;
}

/** Adds the packets of a later link. Its default streams carry on the title's. */
function append(map: PacketMap, more: PacketMap, link: LinkBytes): void {
  const streams = more.info.streams.map((stream) =>
    stream === defaultStream(more.info.streams, stream.type)
      ? defaultStream(map.info.streams, stream.type)?.index ?? -1
      : -1
  );
  more.offsets.forEach((offset, at) => {
    map.offsets.push(link.start + Math.max(0, offset - link.prefix.length));
    map.seconds.push(map.endSeconds + more.seconds[at]);
    map.streams.push(streams[more.streams[at]]);
  });
  map.endSeconds += more.endSeconds;
  map.info = { ...map.info, durationSeconds: null };
}

async function mapFile(source: Source, work: Work, onOffset: (offset: number) => void): Promise<PacketMap> {
  const container = await Container.open(source, work, { direct: true, thorough: false });
  try {
    checkDecodable(container);
    return await readPackets(container, work, onOffset);
  } finally {
    container.close();
  }
}

/** Demuxes all of an open source, without decoding. It refuses what the engine could not play. */
export async function mapPackets(source: Source, work: Work, onOffset: (offset: number) => void): Promise<PacketMap> {
  const format = sniff(await readFully(source, 0, SNIFF_BYTES, work));
  let map: PacketMap | undefined;
  for (let link: LinkBytes | undefined = { start: 0, prefix: new Uint8Array() }; link;) {
    const { start } = link;
    const chained = format && format !== "matroska-with-chapters";
    const bytes = chained ? new LinkSource(source, link, splitterFor(format), !map) : source;
    const more = await mapFile(bytes, work, (offset) => onOffset(start + offset)).catch(async (error) => {
      if (!map || !(bytes instanceof LinkSource) || !isUnplayable(error)) throw error;
      return void await bytes.skipToEnd(work);
    });
    if (map && more) append(map, more, link);
    map ??= more;
    link = link.end && { start: link.end.offset, prefix: link.end.prefix };
  }
  if (map!.offsets.length > 0) return inFileOrder(map!);
  throw new BioscopeError("input", "no-streams", `${source.name ?? "The input"} holds no picture or sound.`);
}
