import { setImmediate } from "node:timers/promises";
import { BioscopeError } from "../errors.ts";
import type { Source } from "../source/source.ts";
import type { Work } from "../sync/clock.ts";
import { av, type Packet as AvPacket, type Stream } from "../ffmpeg/av.ts";
import { Container } from "../demux/container.ts";
import { check, packetPool, ratio, toSeconds } from "../ffmpeg/calls.ts";
import { OutputFile } from "./output-file.ts";

const PACKETS_BETWEEN_PAUSES = 500;
const MOST_REORDERED_FRAMES = 32;
/** Containers that are written again as what they were. Any other becomes Matroska, which takes nearly every codec. */
const KEPT_FORMATS = new Set(["mov", "avi"]);

/** One stream, with a demuxer of its own: however far apart the streams lie, nothing piles up in memory. */
class Lane implements Disposable {
  readonly input: Stream;
  readonly #waiting: AvPacket[] = [];
  #ended = false;
  #nextTicks = 0n;

  /** With `retime`, it makes up decoding times, which FFmpeg only guesses for containers that store none. */
  constructor(private readonly container: Container, index: number, private readonly retime: boolean) {
    this.input = container.streams[index];
    for (const stream of container.streams) if (stream.index !== index) stream.discard = av.AVDISCARD_ALL;
  }

  /** When its next packet is decoded, or Infinity at its end. */
  get seconds(): number {
    const [next] = this.#waiting;
    return next ? toSeconds(next.dts, ratio(this.input.timeBase) ?? 0) ?? 0 : Infinity;
  }

  /** Reads ahead. Call it first. */
  async fill(): Promise<void> {
    while (!this.#ended && this.#waiting.length <= MOST_REORDERED_FRAMES) await this.#read();
    const [next] = this.#waiting;
    if (next && this.retime) next.dts = this.#waiting.reduce((least, { pts }) => pts < least ? pts : least, next.pts);
  }

  async copyNext(output: OutputFile, stream: Stream): Promise<void> {
    const [packet] = this.#waiting;
    packet.rescaleTs(this.input.timeBase, stream.timeBase);
    packet.streamIndex = stream.index;
    output.write(packet);
    packetPool.give(this.#waiting.shift()!);
    await this.fill();
  }

  [Symbol.dispose](): void {
    for (const packet of this.#waiting) packetPool.give(packet);
    this.container.close();
  }

  async #read(): Promise<void> {
    const { container } = this;
    const packet = packetPool.take();
    this.#ended = await container.read(packet) < 0;
    if (this.#ended || packet.streamIndex !== this.input.index) packetPool.give(packet);
    else this.#accept(packet);
    if (container.failure) throw container.failure;
  }

  #accept(packet: AvPacket): void {
    this.#waiting.push(packet);
    if (packet.getSideData(av.AV_PKT_DATA_ENCRYPTION_INFO)) {
      throw new BioscopeError("input", "unsupported-format", `${this.container.name} is encrypted.`);
    }
    if (!this.retime) return;
    if (packet.pts === av.AV_NOPTS_VALUE) packet.pts = packet.dts === av.AV_NOPTS_VALUE ? this.#nextTicks : packet.dts;
    this.#nextTicks = packet.pts + packet.duration;
  }
}

function copyStream(from: Stream, output: OutputFile, keepTag: boolean): Stream {
  const stream = output.context.newStream(null);
  check(from.codecpar.copy(stream.codecpar), "copy a stream");
  if (!keepTag) stream.codecpar.codecTag = 0;
  const { timeBase, disposition, sampleAspectRatio, avgFrameRate, metadata } = from;
  return Object.assign(stream, { timeBase, disposition, sampleAspectRatio, avgFrameRate }, metadata && { metadata });
}

/**
 * Copies the packets of an open source's picture, sound and subtitles into a well interleaved file, and gives the
 * extension that the file should have, or undefined if it is of the same kind as the source.
 */
export async function remux(source: Source, path: string, work: Work): Promise<string | undefined> {
  using stack = new DisposableStack();
  const open = (): Promise<Container> => Container.open(source, work, { direct: true, thorough: true });
  const first = await open();
  first.close();
  const { container, streams } = first.info;
  const kept = KEPT_FORMATS.has(container);
  const isMp4 = container === "mov" && !/\.(mov|qt)$/i.test(source.name ?? "");
  const output = stack.use(new OutputFile(path, isMp4 ? "mp4" : kept ? container : "matroska"));
  const copies = new Map<Lane, Stream>();
  for (const { index, type } of streams) {
    if (type === "data" || type === "cover") continue;
    const lane = stack.use(new Lane(await open(), index, !kept));
    copies.set(lane, copyStream(lane.input, output, kept));
    await lane.fill();
  }
  output.start();
  for (let count = 1;; count++) {
    const [lane, stream] = copies.entries().reduce((a, b) => b[0].seconds < a[0].seconds ? b : a);
    if (lane.seconds === Infinity) break;
    await lane.copyNext(output, stream);
    if (count % PACKETS_BETWEEN_PAUSES === 0) await setImmediate(undefined, { signal: work.signal });
  }
  output.finish();
  return kept || container === "matroska" ? undefined : ".mkv";
}
