import { BioscopeError } from "../errors.ts";
import type { Frame as AvFrame } from "../ffmpeg/av.ts";
import { FilterChain } from "./filter-chain.ts";

/** Filters for pictures, which are set up anew when they or the kind of picture change. */
export class PictureChain implements Disposable {
  #chain: FilterChain | undefined;
  #key = "";

  /** Gets ready for frames like this one. Tells whether that took a fresh start. */
  configure(filters: string, { width, height, format, colorSpace, colorRange }: AvFrame): boolean {
    const input = `video_size=${width}x${height}:pix_fmt=${format}:time_base=1/1000` +
      `:colorspace=${colorSpace}:range=${colorRange}`;
    if (this.#key === input + filters) return false;
    this[Symbol.dispose]();
    this.#chain = new FilterChain("video", filters, input);
    this.#key = input + filters;
    return true;
  }

  /** Adds a frame, which stays the caller's. */
  push(frame: AvFrame): void {
    this.#chain!.push(frame);
  }

  /** The next frame, from the pool. */
  async pull(): Promise<AvFrame> {
    const output = await this.#chain!.pull();
    if (output) return output;
    throw new BioscopeError("failed", "ffmpeg", `Could not convert a picture (${this.#key}).`);
  }

  [Symbol.dispose](): void {
    this.#chain?.[Symbol.dispose]();
    this.#chain = undefined;
    this.#key = "";
  }
}
