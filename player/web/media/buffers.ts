/// <reference lib="dom" />
import { concatBytes } from "../../../engine/util/bytes.ts";
import { unplayable } from "./demux.ts";

/** An iPhone has only the managed kind. */
function sourceClass(): typeof MediaSource {
  const classes = globalThis as { MediaSource?: typeof MediaSource; ManagedMediaSource?: typeof MediaSource };
  const found = classes.MediaSource ?? classes.ManagedMediaSource;
  if (!found) throw unplayable("video from a page like this one");
  return found;
}

/** Whether this browser takes a type of media. */
export function isSupported(type: string): boolean {
  return sourceClass().isTypeSupported(type);
}

/** Resolves at the next of some events, and rejects when the signal is aborted. */
export function nextEvent(target: EventTarget, signal: AbortSignal | undefined, ...types: string[]): Promise<void> {
  const heard = new AbortController();
  return new Promise<void>((resolve, reject) => {
    signal?.throwIfAborted();
    signal?.addEventListener("abort", () => reject(signal.reason), { signal: heard.signal });
    for (const type of types) target.addEventListener(type, () => resolve(), { signal: heard.signal });
  }).finally(() => heard.abort());
}

/** A media element's `MediaSource`, with a buffer for each track. Make one call at a time. */
export class Buffers {
  private constructor(
    private readonly source: MediaSource,
    private readonly buffers: readonly SourceBuffer[],
    readonly types: readonly string[],
  ) {}

  static async attach(video: HTMLVideoElement, types: readonly string[], signal: AbortSignal): Promise<Buffers> {
    const source = new (sourceClass())();
    // The managed kind does not open without this.
    video.disableRemotePlayback = true;
    const url = video.src = URL.createObjectURL(source);
    await nextEvent(source, signal, "sourceopen").finally(() => URL.revokeObjectURL(url));
    return new Buffers(source, types.map((type) => source.addSourceBuffer(type)), types);
  }

  /** Empties them, and makes all of the title seekable again. */
  async reset(durationSeconds: number): Promise<void> {
    await this.remove(Infinity);
    // This also opens a source that has been ended.
    for (const buffer of this.buffers) buffer.timestampOffset = 0;
    for (const buffer of this.buffers) buffer.abort();
    this.source.duration = durationSeconds;
  }

  /** False when the browser has no room for it now. */
  async append(index: number, parts: readonly Uint8Array[], atSeconds?: number): Promise<boolean> {
    const buffer = this.buffers[index];
    try {
      if (atSeconds !== undefined) buffer.timestampOffset = atSeconds;
      buffer.appendBuffer(concatBytes(parts));
    } catch (error) {
      if ((error as DOMException).name === "QuotaExceededError") return false;
      throw error;
    }
    await nextEvent(buffer, undefined, "updateend");
    return true;
  }

  /** Drops all before a time. */
  async remove(endSeconds: number): Promise<void> {
    await Promise.all(
      this.buffers.filter(({ buffered }) => buffered.length > 0 && buffered.start(0) < endSeconds).map((buffer) => {
        buffer.remove(0, endSeconds);
        return nextEvent(buffer, undefined, "updateend");
      }),
    );
  }

  /** Where the longest of them ends. */
  get endSeconds(): number {
    return Math.max(0, ...this.buffers.map(({ buffered }) => buffered.length && buffered.end(buffered.length - 1)));
  }

  /** Lets the element play all that it has, to the last frame. The next `append` undoes it. */
  end(): void {
    if (this.source.readyState === "open") this.source.endOfStream();
  }
}
