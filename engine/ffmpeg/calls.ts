import { BioscopeError } from "../errors.ts";
import { av, FFmpegError, Frame as AvFrame, Log, Packet as AvPacket } from "./av.ts";

/** FFmpeg can often go on after an error. After this many in a row, it is not asked again. */
export const MOST_ERRORS_IN_A_ROW = 64;

/** Stops FFmpeg from printing. Call it before the first use of anything that may log. */
export function silenceFfmpeg(): void {
  Log.setLevel(av.AV_LOG_QUIET);
}

/** Throws for one of FFmpeg's negative results, where bad media cannot be the cause. */
export function check(result: number, doing: string): void {
  if (result < 0) throw new BioscopeError("failed", "ffmpeg", `Could not ${doing}: ${FFmpegError.strerror(result)}.`);
}

/** A timestamp in seconds, or undefined where there is none. */
export function toSeconds(ticks: bigint, tickSeconds: number): number | undefined {
  return ticks === av.AV_NOPTS_VALUE ? undefined : Number(ticks) * tickSeconds;
}

/** A ratio's value, or undefined for FFmpeg's ways of saying "unknown". */
export function ratio({ num, den }: { num: number; den: number }): number | undefined {
  return num > 0 && den > 0 ? num / den : undefined;
}

/** Keeps node-av's wrappers for reuse: making one costs more than demuxing a small packet. */
class Pool<T extends { alloc(): void; unref(): void; free(): void }> {
  readonly #spare: T[] = [];

  constructor(private readonly Wrapper: new () => T, private readonly mostSpare: number) {}

  take(): T {
    const spare = this.#spare.pop();
    if (spare) return spare;
    const made = new this.Wrapper();
    made.alloc();
    return made;
  }

  give(item: T): void {
    if (this.#spare.length >= this.mostSpare) return item.free();
    item.unref();
    this.#spare.push(item);
  }
}

/** Empty native frames. */
export const framePool: Pool<AvFrame> = new Pool(AvFrame, 32);

/** Empty native packets. */
export const packetPool: Pool<AvPacket> = new Pool(AvPacket, 1024);
