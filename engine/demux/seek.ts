import { clockTime } from "../util/clock-time.ts";
import { BioscopeError } from "../errors.ts";
import type { StreamInfo } from "./info.ts";
import { RunUp, runUpSeconds } from "./run-up.ts";
import type { PacketSource } from "./packet-source.ts";
import { type Packet, releasePacket, SAME_MOMENT_SECONDS } from "./packet.ts";

/** How far apart picture and sound of one moment may lie in a file, as a rule. */
const SOUND_LEAD_SECONDS = 1;
/** Sound that cannot be found this far before the target is taken to be absent. */
const LONGEST_SOUND_PACKET_SECONDS = 10;
/** Once the other stream is this far past the target, the leading one has nothing more before it. */
const INTERLEAVE_SECONDS = 5;
const FIRST_STEP_BACK_SECONDS = 1;
const MOST_B_FRAMES = 16;
/** A key frame further from the target than this may come from an index that leaves some out. */
const TRUSTED_KEY_SECONDS = 10;

/** What an exact seek needs of a demuxer. */
export interface Seekable extends Pick<PacketSource, "name" | "seekable" | "selection" | "formatOf" | "read"> {
  /** Nothing has been read since it was opened or rewound. */
  readonly atStart: boolean;
  /** The last `seekNear` went by timestamps, which have turned out to differ from positions. */
  readonly lost: boolean;
  /** The longest packet of sound so far, or 0. */
  readonly longestSoundSeconds: number;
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
  const pictureSeconds = targetSeconds + SAME_MOMENT_SECONDS;
  const soundSeconds = targetSeconds - runUpSeconds(demuxer.selection.audio);
  // With no presentation time, a key frame shows after what the decoder holds back, and after the B-frames that follow.
  const delay = video ? demuxer.formatOf(lead).parameters.videoDelay : 0;
  const heldBack = video ? 1 + (delay > 0 ? delay + MOST_B_FRAMES : 0) : 0;
  const [pictures, sound] = [new RunUp(pictureSeconds), new RunUp(soundSeconds)];
  const leading = video ? pictures : sound;
  let landedSeconds: number | undefined;
  let [decoding, passed] = [false, false];
  /** The latest picture so far that may be the one to show. */
  let showingSeconds = -Infinity;
  const marked = (packet: Packet): Packet => {
    // FFmpeg's H.264 decoder does not recover if frames are left out.
    packet.skippable = !pictures.gradual && (packet.seconds ?? Infinity) < showingSeconds;
    return packet;
  };
  /** Whether the sound beside a picture starts early enough, or there is none to be had from an earlier landing. */
  const soundCovered = (): boolean => {
    if (!video || !demuxer.selection.audio || sound.startSeconds !== undefined) return true;
    const packetSeconds = demuxer.longestSoundSeconds || LONGEST_SOUND_PACKET_SECONDS;
    return landedSeconds! < soundSeconds - 2 * packetSeconds - SOUND_LEAD_SECONDS ||
      sound.packets.first?.timed === false;
  };
  // What was read can still be played; the next read meets the same failure.
  const readOn = (): Promise<Packet | undefined> =>
    leading.startSeconds === undefined ? demuxer.read() : demuxer.read().catch(() => undefined);
  try {
    for (let packet; !signal.aborted && (packet = await readOn());) {
      const { kind, seconds, orderSeconds, durationSeconds, timed } = packet;
      landedSeconds ??= orderSeconds;
      if (kind === "audio") sound.add(packet, seconds ?? orderSeconds);
      else if (decoding) pictures.packets.push(packet);
      else pictures.add(packet, seconds ?? orderSeconds + heldBack * durationSeconds);
      if (kind === "video" && (seconds ?? Infinity) <= pictureSeconds) {
        showingSeconds = Math.max(showingSeconds, seconds!);
      }
      if (orderSeconds > targetSeconds + INTERLEAVE_SECONDS) break;
      const found = leading.startSeconds !== undefined;
      passed ||= kind === lead.type && (orderSeconds > targetSeconds || (!timed && !found));
      const awaitsSound = found && landing !== "start" && sound.packets.length === 0 && !soundCovered();
      if (passed && !(awaitsSound && orderSeconds < targetSeconds + SOUND_LEAD_SECONDS)) break;
      decoding ||= landing === "indexed" && video && found && soundCovered() &&
        pictures.startSeconds! > targetSeconds - TRUSTED_KEY_SECONDS;
      const { packets } = pictures;
      while (decoding && packets.first && packets.first.seconds !== showingSeconds) yield marked(packets.shift()!);
    }
    const right = leading.startSeconds !== undefined && !demuxer.lost && soundCovered();
    if (landing !== "start" && !decoding && !signal.aborted && !right) return false;
    while (pictures.packets.length > 0) yield marked(pictures.packets.shift()!);
    while (sound.packets.length > 0) yield sound.packets.shift()!;
    return true;
  } finally {
    [...pictures.packets, ...sound.packets].forEach(releasePacket);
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
    // FFmpeg can land after the target, or on something that is no key frame: step back until it has not.
    for (let back = runUpSeconds(lead); back < targetSeconds; back = Math.max(FIRST_STEP_BACK_SECONDS, back * 3)) {
      if (!await demuxer.seekNear(lead, targetSeconds - back + SAME_MOMENT_SECONDS)) break;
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
