import type { Limit } from "../source/title.ts";
import type { Work } from "../sync/clock.ts";
import { Queue } from "../util/queue.ts";
import { BoundedFile } from "./containers/chapter-marks.ts";
import { orderedSpans, type Span } from "./containers/matroska-chapters.ts";
import type { Demuxer } from "./demuxer.ts";
import { type Cue, type MediaInfo, moveCue, type StreamInfo } from "./info.ts";
import type { PacketFormat } from "./packet-format.ts";
import type { FilePackets, Selection } from "./packet-source.ts";
import { type Kind, KINDS, movePacket, type Packet, releasePacket, SAME_MOMENT_SECONDS } from "./packet.ts";

/** Once one stream is this far past a part's end, the other has nothing more in it. */
const INTERLEAVE_SECONDS = 2;

/** A stretch of the file, at its place in the title. */
interface Part {
  startSeconds: number;
  endSeconds: number;
  /** What is added to the file's positions. */
  shiftSeconds: number;
  /** For each of the file's formats, the part's. */
  formats: Map<PacketFormat, PacketFormat>;
}

/** Plays stretches of a file one after another, as Matroska's ordered chapters ask (RFC 9559 section 20.1.3). */
class OrderedEdition implements FilePackets {
  readonly info: MediaInfo;
  readonly seekable = true;
  readonly certainEndSeconds: number;
  selection: Selection = {};
  /** The index of the part being read. */
  #index = 0;
  /** What the seek into it gave. */
  readonly #landed = new Queue<Packet>();
  /** The kinds that have not reached its end. */
  #open = new Set<Kind>();
  #signal: AbortSignal | undefined;

  constructor(private readonly file: Demuxer, private readonly parts: Part[]) {
    this.certainEndSeconds = parts.at(-1)!.endSeconds;
    this.info = { ...file.info, durationSeconds: this.certainEndSeconds };
  }

  get name(): string {
    return this.file.name;
  }

  get damage(): FilePackets["damage"] {
    return this.file.damage;
  }

  limit(): Limit | undefined {
    return this.file.limit();
  }

  formatOf(stream: StreamInfo): PacketFormat {
    return this.#partFormat(this.parts[0], this.file.formatOf(stream));
  }

  select(selection: Selection): void {
    this.selection = selection;
    this.file.select({ ...selection, onCue: selection.onCue && ((cue) => this.#cue(cue)) });
  }

  // deno-lint-ignore require-yield -- `read` gives the packets.
  async *seek(targetSeconds: number, signal: AbortSignal): AsyncGenerator<Packet, void> {
    this.#signal = signal;
    const index = this.parts.findLastIndex(({ startSeconds }) => startSeconds <= targetSeconds + SAME_MOMENT_SECONDS);
    await this.#enter(Math.max(0, index), targetSeconds);
  }

  async read(): Promise<Packet | undefined> {
    if (!this.#signal) await this.seek(0, new AbortController().signal).next();
    while (!this.#signal!.aborted) {
      const part = this.parts[this.#index];
      const packet = this.#landed.shift() ?? (this.#open.size > 0 ? await this.file.read() : undefined);
      if (!packet) {
        if (this.#index + 1 === this.parts.length) break;
        await this.#enter(this.#index + 1, part.endSeconds);
        continue;
      }
      const pastSeconds = packet.orderSeconds + part.shiftSeconds - part.endSeconds;
      if (pastSeconds >= 0) this.#open.delete(packet.kind);
      if (pastSeconds >= INTERLEAVE_SECONDS && this.#landed.length === 0) this.#open.clear();
      if (this.#open.has(packet.kind)) {
        const moved = movePacket(packet, part.shiftSeconds, this.#partFormat(part, packet.format));
        // What only leads up to the part takes no time in the title.
        return { ...moved, orderSeconds: Math.max(moved.orderSeconds, part.startSeconds) };
      }
      releasePacket(packet);
    }
  }

  async close(): Promise<void> {
    this.#freeOwn();
    await this.file.close();
  }

  free(): void {
    this.#freeOwn();
    this.file.free();
  }

  #freeOwn(): void {
    this.#landed.clear().forEach(releasePacket);
    for (const { formats } of this.parts) formats.forEach((format) => format.free());
  }

  async #enter(index: number, targetSeconds: number): Promise<void> {
    this.#landed.clear().forEach(releasePacket);
    this.#index = index;
    this.#open = new Set(KINDS.filter((kind) => this.selection[kind]));
    const { endSeconds, shiftSeconds } = this.parts[index];
    // The frame that shows at the very end is the last one before it.
    const seconds = Math.min(targetSeconds, endSeconds - 3 * SAME_MOMENT_SECONDS) - shiftSeconds;
    for await (const packet of this.file.seek(seconds, this.#signal!)) this.#landed.push(packet);
  }

  #partFormat({ startSeconds, endSeconds, shiftSeconds, formats }: Part, own: PacketFormat): PacketFormat {
    if (!formats.has(own)) {
      formats.set(
        own,
        Object.assign(own.copy(own.originSeconds - shiftSeconds), { window: { startSeconds, endSeconds } }),
      );
    }
    return formats.get(own)!;
  }

  #cue(own: Cue): void {
    const part = this.parts[this.#index];
    const cue = moveCue(own, part.shiftSeconds);
    const startSeconds = Math.max(cue.startSeconds, part.startSeconds);
    const endSeconds = Math.min(cue.endSeconds, part.endSeconds);
    if (endSeconds > startSeconds) this.selection.onCue!({ ...cue, startSeconds, endSeconds });
  }
}

/** Lays spans end to end. Those that follow one another in the file too become one part, and play with no seek. */
function partsOf(spans: Span[], originSeconds: number, fileSeconds: number): Part[] {
  const parts: Part[] = [];
  for (const span of spans) {
    const [from, to] = [span.startSeconds, span.endSeconds].map((seconds) =>
      Math.max(0, Math.min(seconds - originSeconds, fileSeconds))
    );
    if (to <= from) continue;
    const last = parts.at(-1);
    const startSeconds = last?.endSeconds ?? 0;
    const [endSeconds, shiftSeconds] = [startSeconds + to - from, startSeconds - from];
    if (last && Math.abs(last.shiftSeconds - shiftSeconds) < SAME_MOMENT_SECONDS) last.endSeconds = endSeconds;
    else parts.push({ startSeconds, endSeconds, shiftSeconds, formats: new Map() });
  }
  return parts;
}

/** A Matroska file as its default edition orders it; the file itself if that is not ordered. */
export async function withEdition(file: Demuxer, work: Work): Promise<FilePackets> {
  const spans = await orderedSpans(new BoundedFile(file.title.source, work)).catch(() => {
    // A source that really fails will fail the demuxer too.
    work.signal.throwIfAborted();
    return [];
  });
  const parts = partsOf(spans, file.container.startSeconds, file.info.durationSeconds ?? Infinity);
  return parts.length > 0 ? new OrderedEdition(file, parts) : file;
}
