import { asBioscopeError } from "../errors.ts";
import type { HttpOptions, Input } from "../source/source.ts";
import { toSource } from "../source/to-source.ts";
import { realWork } from "../sync/real-clock.ts";
import { ReelReader } from "./reader.ts";
import { ReelFile } from "./reel-file.ts";

/** How to open a reel. */
export interface ReelOptions extends HttpOptions {
  /** The fingerprint of the only publisher to accept. Without it, a signature proves nothing about who signed. */
  publisher?: string;
  /** Gives up opening. */
  signal?: AbortSignal;
}

/**
 * A signed package of titles. Opening checks the signature and reads little else. Keys that unlock it stay with this
 * object, in memory, and serve every playback of its titles, also one that has already stopped with `locked`.
 *
 * @example
 * ```ts
 * import { Playback, Reel, VirtualClock } from "bioscope";
 *
 * await using reel = await Reel.open("lesson.reel");
 * const [title] = reel.titles;
 * if (!reel.isUnlocked(title.number)) await reel.unlock(prompt(`Your code for ${title.name}:`) ?? "");
 * await using playback = await Playback.open(reel.source(title.number), { clock: new VirtualClock() });
 * await playback.play();
 * console.log((await playback.finished).outcome); // "ended"
 * ```
 */
export class Reel extends ReelReader {
  private constructor(file: ReelFile) {
    super(file);
  }

  /** Opens a reel. Something else is refused with `not-a-reel`, and a changed or foreign one with kind `damaged`. */
  static async open(input: Input, options: ReelOptions = {}): Promise<Reel> {
    const { publisher, signal } = options;
    const source = toSource(input, options);
    const work = realWork(signal);
    try {
      await source.open?.(work);
      return new Reel(await ReelFile.open(source, work, publisher));
    } catch (error) {
      await source.close?.();
      signal?.throwIfAborted();
      throw asBioscopeError(error, "input", "unreadable", `${source.name ?? "The reel"} cannot be read`);
    }
  }
}
