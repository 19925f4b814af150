import { clockTime } from "../util/clock-time.ts";
import { BioscopeError } from "../errors.ts";
import type { StreamInfo } from "./info.ts";
import { Queue } from "../util/queue.ts";
import type { PacketSource } from "./packet-source.ts";
import { type Packet, releasePacket, SAME_MOMENT_SECONDS } from "./packet.ts";

/** Sound decoders need some packets to settle. */
const SOUND_RUN_UP_SECONDS = 0.25;
/** Once the other stream is this far past the target, the leading one has nothing more before it. */
const INTERLEAVE_SECONDS = 5;
const FIRST_STEP_BACK_SECONDS = 1;
const MOST_B_FRAMES = 16;
/** A key frame further from the target than this may come from an index that leaves some out. */
const TRUSTED_KEY_SECONDS = 10;

/** What an exact seek needs of a demuxer. */
export interface Seekable extends Pick<PacketSource, "name" | "seekable" | "formatOf" | "read"> {
  /** Nothing has been read since it was opened or rewound. */
  readonly atStart: boolean;
  /** Whether positions differ from the file's timestamps, so that only reading from the start can find one. */
  readonly jumped: boolean;
  /** Whether `seekNear` goes by an index. */
  readonly indexed: boolean;
  /** Goes to about the last key frame of a stream at or before a position. False when that is not possible. */
  seekNear(stream: StreamInfo, seconds: number): Promise<boolean>;
  rewind(): Promise<void>;
}

/** What is known of the place that a scan starts from. */
type Landing =
  /** It may be too late, or have key frames between it and the target. */
  | "guessed"
  /** It may be too late. If it is not, decoding can start while the scan goes on. */
  | "indexed"
  /** There is no earlier one. */
  | "start";

/**
 * Reads on to the target, and gives only what is needed to decode it. Gives nothing, and returns false, if an earlier
 * landing is needed.
 */
async function* scan(
  demuxer: Seekable,
  lead: StreamInfo,
  targetSeconds: number,
  landing: Landing,
  signal: AbortSignal,
): AsyncGenerator<Packet, boolean> {
  const video = lead.type === "video";
  const latestKeySeconds = targetSeconds + (video ? SAME_MOMENT_SECONDS : -SOUND_RUN_UP_SECONDS);
  // With no presentation time, a key frame shows after what the decoder holds back, and after the B-frames that follow.
  const delay = video ? demuxer.formatOf(lead).parameters.videoDelay : 0;
  const heldBack = video ? 1 + (delay > 0 ? delay + MOST_B_FRAMES : 0) : 0;
  const [leading, other] = [new Queue<Packet>(), new Queue<Packet>()];
  let [found, decoding] = [false, false];
  /** The latest picture so far that may be the one to show. */
  let showingSeconds = -Infinity;
  const marked = (packet: Packet): Packet => {
    packet.skippable = (packet.seconds ?? Infinity) < showingSeconds;
    return packet;
  };
  // What was read can still be played; the next read meets the same failure.
  const readOn = (): Promise<Packet | undefined> => found ? demuxer.read().catch(() => undefined) : demuxer.read();
  try {
    for (let packet; !signal.aborted && (packet = await readOn());) {
      if (packet.kind !== lead.type) {
        const needed = !packet.timed ||
          packet.orderSeconds + packet.durationSeconds >= targetSeconds - SOUND_RUN_UP_SECONDS;
        if (needed) other.push(packet);
        else releasePacket(packet);
        if (packet.orderSeconds > targetSeconds + INTERLEAVE_SECONDS) break;
        continue;
      }
      const showSeconds = packet.seconds ?? packet.orderSeconds + heldBack * packet.durationSeconds;
      if (!decoding && packet.key && packet.timed && showSeconds <= latestKeySeconds) {
        leading.clear().forEach(releasePacket);
        found = true;
        decoding = video && landing === "indexed" && showSeconds > targetSeconds - TRUSTED_KEY_SECONDS;
      }
      if (video && (packet.seconds ?? Infinity) <= latestKeySeconds) {
        showingSeconds = Math.max(showingSeconds, packet.seconds!);
      }
      leading.push(packet);
      if (packet.orderSeconds > targetSeconds || (!packet.timed && !found)) break;
      while (decoding && leading.first && leading.first.seconds !== showingSeconds) yield marked(leading.shift()!);
    }
    if (landing !== "start" && !decoding && !signal.aborted && (!found || demuxer.jumped)) return false;
    while (leading.length > 0) yield marked(leading.shift()!);
    while (other.length > 0) yield other.shift()!;
    return true;
  } finally {
    [...leading, ...other].forEach(releasePacket);
  }
}

/** Moves a demuxer to a position, and gives the first packets to decode: from the key frame before it. */
export async function* seekExactly(
  demuxer: Seekable,
  lead: StreamInfo,
  targetSeconds: number,
  signal: AbortSignal,
): AsyncGenerator<Packet, void> {
  if (demuxer.seekable) {
    const runUpSeconds = lead.type === "audio" ? SOUND_RUN_UP_SECONDS : 0;
    // FFmpeg can land after the target, or on something that is no key frame: step back until it has not.
    for (let back = runUpSeconds; back < targetSeconds; back = Math.max(FIRST_STEP_BACK_SECONDS, back * 3)) {
      if (demuxer.jumped || !await demuxer.seekNear(lead, targetSeconds - back + SAME_MOMENT_SECONDS)) break;
      const landing = back === 0 && demuxer.indexed ? "indexed" : "guessed";
      if (yield* scan(demuxer, lead, targetSeconds, landing, signal)) return;
    }
    if (!demuxer.atStart) await demuxer.rewind();
  } else if (!demuxer.atStart) {
    const message = `${demuxer.name} is a stream: it cannot seek to ${clockTime(targetSeconds)}.`;
    throw new BioscopeError("input", "not-seekable", message);
  }
  if (targetSeconds > 0) yield* scan(demuxer, lead, targetSeconds, "start", signal);
}
