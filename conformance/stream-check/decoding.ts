import { AudioDecoder } from "../../engine/decode/audio-decoder.ts";
import { FaultCounter } from "../../engine/decode/fault-counter.ts";
import type { NativeFrame } from "../../engine/decode/native-frame.ts";
import { isDamaged } from "../../engine/decode/decoder.ts";
import { VideoDecoder } from "../../engine/decode/video-decoder.ts";
import { Decrypter } from "../../engine/decrypt/decrypter.ts";
import type { KeyProvider } from "../../engine/decrypt/keys.ts";
import { type Packet, SAME_MOMENT_SECONDS } from "../../engine/demux/packet.ts";
import type { AudioFormat } from "../../engine/output/audio-output.ts";
import { naturalSize } from "../../engine/playback/natural-size.ts";
import type { Work } from "../../engine/sync/clock.ts";
import type { Measured, Span } from "./measured.ts";

/** Decrypts and decodes one rendition, segment after segment. */
export class Decoding implements Disposable {
  readonly #faults = new FaultCounter();
  readonly #decrypter: Decrypter;
  #video: VideoDecoder | undefined;
  #audio: AudioDecoder | undefined;
  /** The last two segments' pictures: a frame that is held back comes out with the next segment's packets. */
  #spans: Span[] = [];
  #lateFaults = 0;
  #soundFormat: AudioFormat | undefined;

  constructor(private readonly measured: Measured, keys: KeyProvider, work: Work) {
    this.#decrypter = new Decrypter({ name: measured.name, read: () => Promise.resolve(undefined) }, keys, work);
  }

  /** Decodes one kind of a segment's packets, and marks the span that is damaged. Throws for want of the right key. */
  async decode(packets: readonly Packet[], span: Span): Promise<void> {
    const [before, { name }] = [this.#faults.count, this.measured];
    let soundSeconds = 0;
    if (packets[0].kind === "video") this.#spans = [...this.#spans.slice(-1), span];
    this.#lateFaults = 0;
    for (const packet of packets) {
      // After a break, pictures before a key frame refer to some that never came.
      if (packet.kind === "video" && !this.#video && !packet.key) continue;
      await this.#decrypter.decrypt(packet);
      if (packet.kind === "video") await this.#decodePicture(packet, span);
      else soundSeconds += this.#decodeSound(packet);
    }
    const wrongKey = this.#faults.count > before && this.#faults.wrongKey(name);
    if (wrongKey) throw wrongKey;
    if (this.#faults.count > before + this.#lateFaults) span.damaged = true;
    else span.soundSeconds = soundSeconds;
  }

  /** Takes what the decoders still hold, and starts anew with the next packet. */
  async finish(): Promise<void> {
    this.#count(await this.#video?.drain(false) ?? []);
    this[Symbol.dispose]();
  }

  [Symbol.dispose](): void {
    this.#video?.close();
    this.#audio?.close();
    this.#video = this.#audio = undefined;
  }

  async #decodePicture(packet: Packet, span: Span): Promise<void> {
    // On several threads a fault would be told late, and blamed on the next segment.
    const options = { bitexact: false, threads: 1, direct: false, observe: this.#faults.observe };
    this.#video ??= new VideoDecoder(this.measured.name, packet.format, options);
    const frames = await this.#video.decode(packet, false);
    const format = frames.findLast(({ positionSeconds }) => positionSeconds >= span.startSeconds)?.format;
    if (format) {
      span.sizes ??= [[format.width, format.height], naturalSize(format), [
        format.width * format.pixelAspect,
        format.height,
      ]];
    }
    this.#count(frames);
  }

  #count(frames: readonly NativeFrame[]): void {
    this.measured.frames += frames.length;
    for (const frame of frames) {
      const span = isDamaged(frame.native) &&
        (this.#spans.findLast((one) => one.startSeconds <= frame.positionSeconds + SAME_MOMENT_SECONDS) ??
          this.#spans[0]);
      if (span) span.damaged = true;
      if (span && span !== this.#spans.at(-1)) this.#lateFaults++;
      frame.release();
    }
  }

  #decodeSound(packet: Packet): number {
    const options = { bitexact: false, observe: this.#faults.observe };
    const decoder = this.#audio ??= new AudioDecoder(this.measured.name, packet.format, options);
    let seconds = 0;
    for (decoder.send(packet); decoder.ready();) {
      seconds += decoder.take(this.#soundFormat ??= decoder.format)?.durationSeconds ?? 0;
    }
    this.measured.audioSeconds += seconds;
    return seconds;
  }
}
