import { BioscopeError } from "../errors.ts";
import { av } from "../ffmpeg/av.ts";
import { packetPool, ratio, toSeconds } from "../ffmpeg/calls.ts";
import { readFully, type Source } from "../source/source.ts";
import type { GuardedSource } from "../source/title.ts";
import type { Work } from "../sync/clock.ts";
import { Container, type ContainerOptions } from "./container.ts";
import { segmentEnd } from "./containers/matroska-elements.ts";
import { Demuxer } from "./demuxer.ts";
import { defaultProgram, defaultStream, streamsOf } from "./info.ts";
import type { PacketSource } from "./packet-source.ts";
import { KINDS, releasePacket } from "./packet.ts";

const PLAYED = new Set<number>([av.AVMEDIA_TYPE_VIDEO, av.AVMEDIA_TYPE_AUDIO]);
const MATROSKA_MAGIC = [0x1a, 0x45, 0xdf, 0xa3];
const MIB = 1024 * 1024;
/** A file up to this size is looked at whole, and a larger one in a few places. */
const SMALL_BYTES = MIB;
const PLACES = { local: 16, remote: 3 };
/** The most that is read through at opening, to measure a title. */
const MEASURED_BYTES = { remote: 4 * MIB, local: 32 * MIB, thorough: 256 * MIB };
/** The same where `probe` would otherwise tell a duration that is estimated from the bit rate. */
const PROBED_BYTES = 16 * MIB;
const NEAR_BYTES = 128 * 1024;
const TAIL_BYTES = 64 * 1024;
/** Long enough to meet a broadcast's tables. */
const LOOK_SECONDS = 0.15;
const MOST_PACKETS_IN_A_LOOK = 300;
const BACKWARD_JUMP_SECONDS = 0.1;
const FORWARD_JUMP_SECONDS = 10;
/** No change of bit rate makes one part of a file last this many times as long as a usual one. */
const MOST_STRETCH = 20;

/** Whether a source can be looked over without harm. In a reel, that could cost the viewer a play. */
export function canSurvey(source: Source): boolean {
  return source.seekable !== false && source.size !== undefined && !(source as GuardedSource).partlyLocked;
}

/** Reads a moment, or up to a byte, and gives each stream's first and last timestamp. Undefined if they jump. */
async function look(container: Container, untilByte?: number): Promise<Map<number, [number, number]> | undefined> {
  const spans = new Map<number, [number, number]>();
  const packet = packetPool.take();
  const whole = untilByte !== undefined;
  try {
    for (let count = 0; whole || count < MOST_PACKETS_IN_A_LOOK; count++) {
      packet.unref();
      if (await container.read(packet) < 0 || container.failure || packet.pos > (untilByte ?? Infinity)) break;
      const index = packet.streamIndex;
      if (index >= container.streams.length) container.refresh();
      // Without probing, what a stream holds may be known only once it is read.
      const type = container.streams[index].codecpar.codecType;
      const seconds = toSeconds(packet.dts, ratio(container.streams[index].timeBase) ?? 0);
      if (seconds === undefined || packet.pos < 0n || !PLAYED.has(type)) continue;
      const [first, last] = spans.get(index) ?? [seconds, seconds];
      if (seconds < last - BACKWARD_JUMP_SECONDS || seconds > last + FORWARD_JUMP_SECONDS) return undefined;
      spans.set(index, [first, seconds]);
      if (!whole && seconds > first + LOOK_SECONDS) break;
    }
    return spans;
  } finally {
    packetPool.give(packet);
  }
}

/** A stream's first timestamp after a byte. */
interface Sighting {
  byte: number;
  seconds: number;
}

/** Whether a stream's clock runs on through sightings that lie equally far apart. */
async function runsOn(container: Container, index: number, sightings: Sighting[], closely: boolean): Promise<boolean> {
  const lasts = ([from, to]: Sighting[]): number => to.seconds - from.seconds;
  const steps = sightings.slice(1).map((to, at) => [sightings[at], to]).sort((a, b) => lasts(a) - lasts(b));
  if (steps.length === 0) return true;
  let longest = steps.at(-1)!;
  const mostSeconds = FORWARD_JUMP_SECONDS + MOST_STRETCH * lasts(steps[(steps.length - 1) >> 1]);
  if (lasts(steps[0]) < -BACKWARD_JUMP_SECONDS || lasts(longest) > mostSeconds) return false;
  // A smaller jump would as a rule lie in the step that lasts longest, and in the half of it that does.
  while (closely && lasts(longest) > FORWARD_JUMP_SECONDS) {
    const [from, to] = longest;
    const near = to.byte - from.byte < NEAR_BYTES;
    const byte = near ? from.byte : Math.floor((from.byte + to.byte) / 2);
    await container.seekToByte(byte);
    const spans = await look(container, near ? to.byte + NEAR_BYTES : undefined);
    if (near || !spans?.has(index)) return spans !== undefined;
    const middle = { byte, seconds: spans.get(index)![0] };
    longest = lasts([from, middle]) > lasts([middle, to]) ? [from, middle] : [middle, to];
  }
  return true;
}

/** Whether a file's timestamps run on from its start to its end, as far as a quick look tells. */
export async function timestampsRunOn(source: Source, options: ContainerOptions, work: Work): Promise<boolean> {
  const size = source.size!;
  const local = source.readSync !== undefined;
  let container: Container | undefined;
  try {
    container = await Container.open(source, work, { ...options, direct: local, headerOnly: true });
    if (size <= SMALL_BYTES) return await look(container, Infinity) !== undefined;
    const places = local || options.thorough ? PLACES.local : PLACES.remote;
    const firsts = new Map<number, Sighting[]>();
    for (let place = 0; place <= places && !container.failure; place++) {
      const byte = Math.floor((size - TAIL_BYTES) * place / places);
      if (place > 0) await container.seekToByte(byte);
      const spans = await look(container, place === places ? Infinity : undefined);
      if (!spans) return false;
      for (const [index, [seconds]] of spans) firsts.set(index, [...firsts.get(index) ?? [], { byte, seconds }]);
    }
    // A new link of Ogg starts its clock anew, which needs no closer look.
    const closely = local && container.info.container !== "ogg";
    for (const [index, sightings] of firsts) if (!await runsOn(container, index, sightings, closely)) return false;
    return true;
  } catch (error) {
    // Whatever is wrong with it is told when it is opened for good.
    if (error instanceof BioscopeError) return true;
    throw error;
  } finally {
    container?.close();
  }
}

/** Whether a source is small enough to be read through at opening. */
export function canMeasure(source: Source, { thorough }: ContainerOptions): boolean {
  return source.size! <= MEASURED_BYTES[!source.readSync ? "remote" : thorough ? "thorough" : "local"];
}

/** Reads a title to its end without decoding, which tells it its streams and duration. */
export async function measure(title: PacketSource, { signal }: Work): Promise<void> {
  const streams = streamsOf(title.info, defaultProgram(title.info));
  title.select({ video: defaultStream(streams, "video"), audio: defaultStream(streams, "audio"), awaited: KINDS });
  try {
    for (let packet; !signal.aborted && (packet = await title.read());) releasePacket(packet);
  } catch (error) {
    // Playback meets the same failure, if it gets that far.
    if (!(error instanceof BioscopeError)) throw error;
  }
  signal.throwIfAborted();
  title.select({});
}

/** Finds out how long a file really is, where its container only guesses, and whether it can be searched by time. */
export async function survey(demuxer: Demuxer, options: ContainerOptions, work: Work): Promise<void> {
  const { source, durationSeconds: stated } = demuxer.title;
  if (!canSurvey(source)) return;
  const { container, durationSeconds } = demuxer.info;
  const stamped = container === "mpeg" || container === "flv" || container === "matroska";
  if (container === "matroska") {
    demuxer.suspect =
      (await readFully(source, segmentEnd(options.head!)!, 4, work).catch(() => [])).join() === MATROSKA_MAGIC.join();
  } else if (container === "mpeg" || (stamped && source.size! <= SMALL_BYTES)) {
    demuxer.suspect = !await timestampsRunOn(source, options, work);
  }
  if (stated !== undefined) return;
  if (demuxer.suspect) demuxer.info = { ...demuxer.info, durationSeconds: null };
  const local = source.readSync !== undefined;
  // FLAC states its length in samples, which a change of rate belies.
  const guessed = !stamped && (container === "flac" || !demuxer.container.statesDuration) &&
    source.size! <= (options.strict && local && container !== "flac" ? PROBED_BYTES : SMALL_BYTES);
  const unknown = demuxer.suspect || (!stamped && durationSeconds === null);
  if (!guessed && !(unknown && canMeasure(source, options))) return;
  const reader = await Demuxer.open(demuxer.title, work, { ...options, direct: local });
  try {
    Object.assign(reader, { info: demuxer.info, suspect: demuxer.suspect });
    await measure(reader, work);
    demuxer.learnFrom(reader);
  } finally {
    reader.free();
  }
}
