import { Queue } from "../util/queue.ts";
import type { StreamInfo } from "./info.ts";
import { type Packet, releasePacket } from "./packet.ts";
import { isReference, picturesToRecover } from "./recovery.ts";

/** Sound decoders need some packets to settle. */
const USUAL_RUN_UP_SECONDS = 0.25;
/**
 * MP3's bit reservoir spans many frames at a low bit rate, LATM repeats its set-up only now and then, and the others
 * keep adapting to what they have decoded.
 */
const LONG_RUN_UP_SECONDS = 1;
const LONG_RUN_UP = /^(mp3|aac_latm|opus|speex|amr_|wma|musepack|adpcm_g72|gsm)/;
const NO_RUN_UP = /^(pcm_|flac|alac|wavpack|tta)/;

/** How long before a position a stream's decoding must start, for its sound there to be that of straight play. */
export function runUpSeconds(stream: StreamInfo | undefined): number {
  if (stream?.type !== "audio" || NO_RUN_UP.test(stream.codec)) return 0;
  const lowRate = stream.codec !== "mp3" || (stream.bitRate ?? 0) < 64_000;
  return lowRate && LONG_RUN_UP.test(stream.codec) ? LONG_RUN_UP_SECONDS : USUAL_RUN_UP_SECONDS;
}

/** The packets of one stream, from the last place where decoding can start and still be right at a position. */
export class RunUp {
  readonly packets: Queue<Packet> = new Queue<Packet>();
  /** When the packet at that place is presented; undefined until there is one. */
  startSeconds: number | undefined;
  /** The picture is not whole at that place. */
  gradual = false;
  /** Key frames whose picture is not whole yet, and how many reference pictures each still needs. */
  #recovering: { key: Packet; left: number }[] = [];
  /** The last of them to have become whole. */
  #recovered: Packet | undefined;

  constructor(private readonly latestSeconds: number) {}

  add(packet: Packet, showSeconds: number): void {
    this.packets.push(packet);
    if (showSeconds > this.latestSeconds) return void (this.#recovering = []);
    if (this.#recovering.length > 0 && isReference(packet)) {
      const whole = this.#recovering.filter((one) => --one.left <= 0).at(-1);
      if (whole) {
        // x264's sweep can let some of the old picture through, so decoding starts one sweep earlier than is promised.
        const before = this.#recovered;
        if (before) this.#startAt(before, before.seconds ?? before.orderSeconds, true);
        this.#recovered = whole.key;
        this.#recovering = this.#recovering.slice(this.#recovering.indexOf(whole) + 1);
      }
    }
    if (!packet.key || !packet.timed || packet.counted) return;
    const left = packet.kind === "video" ? picturesToRecover(packet) : 0;
    if (left === 0) {
      this.#startAt(packet, showSeconds, false);
      [this.#recovering, this.#recovered] = [[], undefined];
    } else if (left < Infinity) this.#recovering.push({ key: packet, left });
  }

  #startAt(key: Packet, seconds: number, gradual: boolean): void {
    while (this.packets.first !== key) releasePacket(this.packets.shift()!);
    [this.startSeconds, this.gradual] = [seconds, gradual];
  }
}
